#import "stored.typ": *

#pad(x: 0.6cm, y: 0.2em, text(size: 9.5pt)[
  #set par(spacing: 0.9em)
  *Abstract.* Noise of size $sigma$ widens a distribution. Tweedie's formula gives the best guess at each noisy measurement, but the guesses together are too
  narrow. Liang proposes two maps that aim at the distribution instead: the first takes half of Tweedie's step, and the second adds a correction. As $sigma$ shrinks, their errors in distribution are proved to fall as
  $sigma^4$ and $sigma^6$, where Tweedie's falls as $sigma^2$. Both need only $sigma$ and the score of the noisy data, the gradient of their log density, which a neural network learns.
  We reimplemented them from the text.

  *#theorems.* With exact scores, the errors that we compute #if theorems-hold [fall] else [do not all fall] at the proved rates.
  #if ranking-holds [With learned ones, both maps still do better than Tweedie's formula.]

  #if stored("training_length") and not holds("`second` still") [
    *The second map needs a score whose derivatives are accurate.* If the network is trained for much longer than in the paper, that map becomes worse than doing
    nothing.#if remedies-cure [ Weight decay or early stopping cures this.]
  ]

  #if studied("column") and by-eta != () [
    *The maps help where the signal is not Gaussian and the noise is not large.* Our baseline only rescales the data to remove the noise's variance. On columns of real data with Gaussian noise added, the
    second map averages #factor(real-contrast("column", "linear").value) times its Wasserstein error#if real-contrast("column", "single_peer").outcome == "loses" [, though deconvolution does better still].
    On synthetic signals the ratio rises from #factor(by-eta.first().value) to #factor(by-eta.last().value) as the noise grows.
    #if studied("real_noise") and real-contrast("real_noise", "linear").outcome == "loses" [Both maps fail under the real noise of repeated measurements, which can be skewed or depend on the signal.]
  ]

  #if has-dimensions and won(hidden("axes")) != () [
    *In many dimensions, the gain depends on where we look.* For independent components under a hidden rotation, and a network suited to them, the second map improves on rescaling #reach(hidden("axes")) along
    the true components. From #many dimensions on, it has #ratios(hidden("random")) times the error along random directions, and a classifier tells its output from clean data with an accuracy of
    #hidden-accuracy("conditioned", "second"), against #hidden-accuracy("none", "linear") after rescaling; one half would be ideal.
  ]

  #if behind-ddim [
    *In a pretrained diffusion model, the maps are worse samplers than the standard one,* DDIM. They extrapolate in $sigma^2$, whereas an image being sampled changes almost linearly in $sigma$.
  ]

  In our repository, `snakemake --cores all` rebuilds this article; add `figure4` for that figure alone.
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
    (`second`, $y + eta s - (eta^2 \/ 2) nabla J$, [order $eta^3$, if $Z$ has Gaussian fourth moments]),
  ),
  size: 9.5pt,
)))

Under Gaussian noise there is a perfect map, the _probability flow_ @song2021. It takes the noise away gradually: as the level falls from $eta$
to zero, each point moves with the score of the current level as its velocity. `first` and `second` are the first terms of that flow's Taylor
series in $eta$. At the other extreme, _linear rescaling_ needs no score. It is the affine map that gives the data the signal's covariance,
$"Cov" Y - sigma^2 I$, and it is perfect when signal and noise are Gaussian.

The sections that follow each answer one question. @claims gives every claim with its criterion and verdict: of the paper's
#rows("claims", origin: "paper").len() claims, #tally("paper").
