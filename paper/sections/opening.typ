#import "stored.typ": *

#pad(x: 1.1cm, y: 0.5em, text(size: 9.5pt)[
  *Abstract.* Noise of size $sigma$ widens a distribution. Tweedie's formula gives the best guess at each noisy measurement, but the guesses together are too
  narrow. Liang proposes two maps that aim at the distribution instead. The first takes half of Tweedie's step, and the second adds a correction; their errors are proved to fall as $sigma^4$ and $sigma^6$.
  Both need only $sigma$ and the score of the noisy data, the gradient of their log density, which a neural network learns. We reimplemented them from the text.
  *#theorems:* with exact scores, the errors that we compute #if theorems-hold [fall] else [do not all fall] at the proved rates.
  #if holds("With a learned score, `first` and `second` beat") [The experiments replicate in their ranking, with both maps ahead of Tweedie's formula.]
  #if stored("training_length") and not holds("`second` still") [
    *The second map needs a score whose derivatives are accurate.* If the network is trained for longer than in the paper, that map becomes worse than doing
    nothing.#if holds("With weight decay") and holds("With early stopping") [ Weight decay or early stopping cures this.]
  ]
  #if studied("column") and by-eta != () [
    *Whether the maps help depends on the signal's shape and the noise's size.* On columns of real data with Gaussian noise added, the second map has
    #factor(real-contrast("column", "linear").value) times the Wasserstein error of linear rescaling, which corrects only the covariance, and
    #factor(real-contrast("column", "single_peer").value) times that of the deconvolution method that is best overall. On synthetic signals of variance near 2, its error over that of rescaling rises from
    #factor(by-eta.first().value) to #factor(by-eta.last().value) as $sigma^2$ goes from #(2 * float(by-eta.first().group)) to #(2 * float(by-eta.last().group)).
  ]
  #if has-dimensions and won(hidden("axes")) != () [
    For independent coordinates under an unknown rotation, and a network suited to them, the map improves on rescaling #reach(hidden("axes")) if we measure along those hidden axes. From #many dimensions on, it has
    #ratios(hidden("random")) times the error of rescaling along random directions, and a classifier tells its output from clean data with an accuracy of #hidden-accuracy("conditioned", "second"),
    against #hidden-accuracy("none", "linear") for rescaling.
  ]
  #if stored("pretrained") [
    #let ratios = rows("pretrained", experiment: "sampler", measure: "flow").filter(row => row.method in ("first", "second")).map(row => row.ratio)
    *In a pretrained diffusion model of images,* the maps are worse samplers than the standard one, DDIM: even with their noise levels tuned, they end #span(ratios, format: tenths) times as far from the images that an accurate solver gives.
  ]
  In the project's repository, `snakemake --cores all` rebuilds this article, and `snakemake --cores all figure4` that figure alone.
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

The sections that follow each answer one question. @claims gives every claim with its criterion and verdict: of the paper's
#rows("claims", origin: "paper").len() claims, #tally("paper").
