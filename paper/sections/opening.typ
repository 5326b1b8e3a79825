#import "stored.typ": *

#let on-grid(method) = contrast("comparison", "all", method, "linear")
#let is-matched = (on-grid("second"), real-contrast("real_noise", "linear")).any(row => row != none and row.outcome != "wins")
#let elsewhere = if is-matched [Elsewhere something simpler does as well] else [Elsewhere]
#let grid-outcome = if verb(on-grid("first")) == verb(on-grid("second")) [each new map #verb(on-grid("second"))] else [
  the first map #verb(on-grid("first")) and the second #verb(on-grid("second"))]
#let shaped(score) = synthetic(score + " second", "none linear")

#pad(x: 1.1cm, y: 0.5em, text(size: 9.5pt)[
  *Abstract.* Tweedie's formula gives the best guess at each noisy measurement, but the guesses together are too
  narrow. Liang proposes two maps that aim at the signal's distribution instead, and need only the noise's size and the
  score of the data. We reimplemented them from the text. *#theorems:* all #covered.len() rates that we measure lie
  within #slope-gap of theory.
  #if has-dimensions or studied("column") or studied("table") [
    *Whether the maps help depends on the data and the score.* Our baseline is linear rescaling, which corrects only the covariance.
  ]
  #if has-dimensions [
    On non-Gaussian synthetic signals, the second map #verbs.wins it #reach(shaped("paper")) with the paper's
    score network, and #reach(shaped("conditioned")) with a better one.
  ]
  #for (study, noun) in (("column", "real column"), ("table", "real table")).filter(((study, _)) => studied(study)) [
    On #counted(data-sets(study), noun) with Gaussian noise added, it has #factor(real-contrast(study, "linear").value) times the
    baseline's error, and #verb(real-contrast(study, "single_peer")) the best one of the other methods.
  ]
  #if studied("comparison") or studied("real_noise") [*#elsewhere.*]
  #if studied("comparison") [On our grid of #cells("comparison") test problems, #grid-outcome linear rescaling on average.]
  #if studied("real_noise") [
    Under real measurement noise, which breaks the paper's assumptions, the second #verb(real-contrast("real_noise", "linear")) linear rescaling.
  ]
  Of the paper's #rows("claims", origin: "paper").len() claims that we tested, #tally("paper").
])

= The problem

A measurement is $Y = X + sigma Z$: a signal $X$ in $d$ dimensions, plus independent, symmetric noise of known size $sigma$.
Often the question is about the population and not the individual: how widely does $X$ vary, and what share of it lies
above a threshold? The data overstate that spread. Replacing each point by its posterior mean, which under Gaussian noise
is Tweedie's formula @efron2011, understates it. The usual remedies need the noise's whole law. They estimate the distribution of $X$ by
deconvolution @efron2016 @bovy2011 @stephens2017 @kim2026, or transport the posterior means onto it, as García Trillos and Sen @garcia2023
and Jaffe et al. @jaffe2025 do.

Half of Tweedie's step is a simpler remedy. Hyvärinen @hyvarinen2024 used it for sampling. Beyler and Bach @beyler2025 proved that, under
Gaussian noise, it recovers a smooth density better than the full step does, and a singular one worse.
Liang @liang2025one, whose work we call _the paper_, shows that the half step removes the leading error whatever the shape of the
noise, and that one further term removes the next. With $eta = sigma^2 \/ 2$, $q$ the density of $Y$, $s = nabla log q$ its
_score_, and $J = 1/2 norm(s)^2 + nabla dot s$, the four maps under study are:

#align(center, block(breakable: false, ruled(
  ("Name", "Map", "Error in distribution, according to the paper"),
  (
    (`identity`, $y$, [order $eta$]),
    (`tweedie`, $y + 2 eta s$, [order $eta$]),
    (`first`, $y + eta s$, [order $eta^2$]),
    (`second`, $y + eta s - 1/2 eta^2 nabla J$, [order $eta^3$, if $Z$ has Gaussian fourth moments]),
  ),
  size: 9.5pt,
)))

Under Gaussian noise there is a perfect map, the _probability flow_ @song2021. It takes the noise away gradually: as the level falls from $eta$
to zero, each point moves with the score of the current level as its velocity. `first` and `second` are the first terms of that flow's Taylor
series in $eta$. At the other extreme, _linear rescaling_ needs no score. It is the affine map that gives the data the signal's covariance,
$"Cov" Y - sigma^2 I$, and it is perfect when signal and noise are Gaussian.

= Main findings

#if rows("contrasts") != () [
  A number in parentheses is a ratio of errors, so below 1 is better. A _peer_ is any other deconvolution method that we ran.
]

#show enum.item: set block(breakable: false)
#enum(..(
  [
    *#theorems* where their assumptions are met. For noise with other fourth moments we derive the term that the paper
    sketches. See @rates-section.
  ],
  if stored("training_length") and not holds("`second` still") [
    *With the paper's network, `second` depends on stopping the training early.* Trained for #calc.max(..column("training_length", "epochs")) epochs, it has up to
    #factor(finding("`second` still").statistic) times the error of doing nothing.#if holds("With weight decay") and holds("With early stopping") [ Weight decay cures that, and so does stopping on held-out rows.] See @training-section.
  ],
  if has-dimensions [
    *In many dimensions, much depends on the score.* On non-Gaussian synthetic signals, and given a better network than the paper's, `second`
    #record(shaped("conditioned"), "linear rescaling"). It is ahead #reach(shaped("conditioned")), and with the paper's network
    #reach(shaped("paper")). On images it #record(settings("conditioned second", "mixture flow").filter(is-image), "a fitted Gaussian mixture").
    See @dimensions-section.
  ],
  if studied("column") and studied("table") [
    *On real data with Gaussian noise added,* `second` #versus(real-contrast("column", "linear")) and #versus(real-contrast("column", "single_peer"))
    in one column. In tables of several columns it #versus(real-contrast("table", "linear")) and #versus(real-contrast("table", "single_peer")).
    See @real-section.
  ],
  if studied("comparison") or studied("real_noise") [
    *#elsewhere.*
    #if studied("comparison") [
      On our grid of signals and noises, `first` #versus(on-grid("first")) and `second` #versus(on-grid("second")). See @grid-section.
    ]
    #if studied("real_noise") [
      Under real noise, `first` #versus(real-contrast("real_noise", "linear", method: "first")) and `second`
      #versus(real-contrast("real_noise", "linear")). See @real-section.
    ]
  ],
  [
    *In the paper's experiments with a learned score,* #if holds("With a learned score, `first` and `second` beat") [both new maps
    do better than both old ones, as it reports] else [we cannot confirm that both new maps do better than both old ones]. The gain on Tweedie's formula is a factor of
    #learned-gain, which the paper calls an order of magnitude. Transport in the plane matches #matching("exact") of its
    #rows("wasserstein", convention: "exact").len() printed distances, and a distance on the line matches #best-match. See @experiments.
  ],
).filter(item => item != none))

@claims gives every claim with its criterion and verdict. Of the paper's #rows("claims", origin: "paper").len() claims, #tally("paper").
We count apart #rows("claims", origin: "ours").len() statements of our own, which the paper does not make: #tally("ours").
