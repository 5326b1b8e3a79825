#import "results.typ": *

= Choices that the paper leaves open <choices>

The mixtures of Figure 1 are ours. Figure 3 uses the same $X$ and $Z$ at all
#config.sweep.etas.len() values of $eta$. Linear layers lead into and out of the network's residual ones, with PyTorch's default
initialisation and batches of #config.training.batch_size, and its divergence is exact. A learned score need not be a gradient, so we take
$nabla 1/2 norm(s)^2 = (nabla s)^top s$. We read the variance of the torus as that of each coordinate. The clean sample is
the $X$ behind $Y$, not an independent draw. Theorem 4 is printed as an equality; we read it as a bound, as its proof does. Where the paper's Section 1
prints $log q$ in the mean squared error of Tweedie's formula, we read its gradient.

#let disagreement(convention) = power-above(calc.max(..rows("energy_check").map(row => calc.abs(row.at(convention) / row.dcor - 1))))
Our exact $W_1$ is tested against POT @flamary2021. The energy distance @szekely2013 is not rooted. In the plane it equals $pi \/ 2$ times its mean over
directions, which lets us compute it for large samples. On the samples of Figures 2, 4 and 5, the pairwise and the sliced
value agree with dcor @ramos2023 to relative errors below #disagreement("exact") and #disagreement("sliced").

#figure(
  ruled(
    ("Signal", "", ..conventions.map(raw)),
    signals.map(signal => (
      plain(signal), [clean against clean], conventions.map(name => fixed(distance(signal, "second", name).floor)),
      "", [seeds with `second` ahead], conventions.map(name => percent(distance(signal, "second", name).second_beats_first)),
    )),
  ),
  caption: [
    The $W_1$ between two independent clean samples, and the share of seeds in which `second` has a lower error than `first`. A map that is
    measured against its own $X$ can fall below the first of these.
  ],
) <floors>
#figure(distance-table(("coordinate_mean", "sliced")), caption: [As @distances, for the other two conventions.]) <other-distances>

= The assumptions of the theorems <assumptions>

@universality gives the rates under every noise law. A finer quadrature grid, at both ends of the range of $eta$, changes no moment error by more than
#hundredths(100 * calc.max(..column("rates", "quadrature_share", quantity: "moment")))%, and no residual by more than
#tenths(100 * calc.max(..column("rates", "quadrature_share", quantity: "monge_ampere")))%. Theorems 1 and 2 say that their constant depends only on the test function. It
must also depend on the signal and the noise, as the paper's Lemma 1 shows; the rates are not affected.

#picture("universality")[
  The rate of `first` does not depend on which symmetric law the noise has, and that of `second` does. There is one mark for each dimension. `three_point` is a discrete law with
  $kappa = 3$, and the coordinates of `dependent` share a random scale.
]

#let largest = calc.max(..config.rates.etas)
#let error(denoiser, scale) = one(
  "rate_curves", signal: "bumps", dimension: 2, noise: "gaussian", quantity: "moment", eta: largest,
  denoiser: denoiser, sigma_factor: scale,
).error
@limits breaks one assumption at a time. At the edge of the square, the residual of `second` has rate
#span(column("rates", "slope", denoiser: "second", signal: "square", quantity: "monge_ampere")). A wrong $sigma$ leaves an error of order $eta$. As a share of the error of
doing nothing, `second` then keeps
#listing(config.rates.sigma_factors.map(scale => [#percent(error("second", scale) / error("identity", 1)) with #box[#scale$sigma$]])).

#picture("limits")[Skewed noise, edges and a wrong $sigma$ each slow the fall of the moment error. Two dimensions.]

#let folded = rows("folds").filter(row => row.fold_eta != none)
Under Gaussian noise $nabla^2 log q succ.eq -I \/ sigma^2$, so `tweedie` and
`first` never fold. We checked all three maps at #count(config.folds.points) draws of $Y$, for $eta$ up to #config.folds.high, on the four
signals and on one-dimensional bumps under #rows("folds", signal: "bumps", denoiser: "first").len() noise laws.
#if folded == () [None folded.] else [
  Folds appeared under #listing(folded.map(row => plain(row.noise)).dedup()) noise, and no earlier than
  #listing(folded.map(row => row.denoiser).dedup().map(name => (
    [$eta$ = #hundredths(calc.min(..folded.filter(row => row.denoiser == name).map(row => row.fold_eta))) for #raw(name)]
  ))).
]
The maps commute with rescaling, so what counts is the noise relative to the signal's spread, not whether $eta < 1/2$.
