#import "results.typ": *

= Do the theorems hold? <rates-section>

#if theorems-hold [They do, wherever their assumptions are met.] else [Not all, in this run.] The theorems bound two errors of a map $T$. The _moment error_ is $|E[m(T(Y))] - E[m(X)]|$ for a smooth test function $m$; we take the largest over four.
The other compares densities. If $T$ carried the law of $Y$ exactly onto that of $X$, whose density is $p$, a change of variables would give
#box($q = p(T) det nabla T$). The _Monge–Ampère residual_ is the largest gap between these two sides, here on a cube around the origin.

We measure both by quadrature, without sampling error. The signal is a mixture of three unequal Gaussian bumps in
$d$ = #listing(config.rates.dimensions.map(str)), under #covered.map(row => row.noise).dedup().len() symmetric noise laws. A _rate_ is the slope of log error in $log eta$, for $eta$ from
#span(config.rates.etas, format: str). Over the #covered.len() curves for which theory gives a rate, no gap from it exceeds #slope-gap (@rates).

#picture("rates")[
  The maps' errors fall at the predicted rates, here in two dimensions. `second` needs the fourth-moment term under Laplace noise; no kurtosis
  alone corrects noise whose coordinates share a random scale (right).
]

#let slope(denoiser, ..keys) = span(column("rates", "slope", denoiser: denoiser, ..keys))
#block(breakable: false)[
  *The fourth-moment term.* `second` assumes Gaussian fourth moments, and under Laplace noise its rate is #slope("second", noise: "laplace"). For independent
  coordinates with $E[Z_i^4] = kappa$, the paper sketches a repair "of the form $(3 - kappa) partial_i^3 q$". Its constant follows from
  expanding $q(y) = E[p(y - sigma Z)]$. Odd terms vanish by symmetry, $sigma^4 \/ 4! = eta^2 \/ 6$, and
  #box($E[(Z dot nabla)^4] = 3 Delta^2 + (kappa - 3) sum_i partial_i^4$), so
  $ q = p + eta Delta p + eta^2 / 2 Delta^2 p + eta^2 (kappa - 3) / 6 sum_i partial_i^4 p + O(eta^3). $
]
#block(breakable: false)[
  `second` undoes the two terms in $Delta$, and leaves the next. Adding $eta^2 u(y)$ to a map changes the density of its output by
  $-eta^2 nabla dot (q u) + O(eta^3)$. Since $q = p + O(eta)$, the leftover term cancels if
  $ nabla dot (q u) = (kappa - 3) / 6 sum_i partial_i^4 q, quad "which holds for" quad u_i = (kappa - 3) / 6 dot (partial_i^3 q) / q. $
  In the paper's equation for $q nabla g$, the factor is thus $(kappa - 3) \/ 3$. We call the corrected map `second_kurtosis`. Under Laplace
  noise its rate is #slope("second_kurtosis", noise: "laplace").
]

#let folded = rows("folds").filter(row => row.fold_eta != none and row.denoiser != "tweedie")
*Outside the assumptions.* The paper claims only that its assumptions suffice; we asked whether they are needed (@assumptions). In moments, the rate of `second` is
#slope("second", noise: "skewed", quantity: "moment") under skewed noise, and #slope("second", signal: "square", quantity: "moment") on the square,
whose density is not smooth. The theory also needs a map without a _fold_, a place where it reverses the order of neighbouring points, so that two
inputs share an output.
#if folded == () [We found none.] else [In our search the first fold of a new map appears at $eta$ = #hundredths(calc.min(..folded.map(row => row.fold_eta))).]

*As diffusion steps.* The paper proposes its maps for the backward steps of a diffusion model, with "higher-order accuracy".
#if finding("A new map can replace").verdict == "holds with caveat" [That holds only with exact scores.] With those, `second` is a step of order
#order("second", "exact"), and the usual stochastic step one of order #order("stochastic", "exact"). With a learned score, the order of `second` is #order("second", "learned"), and over many steps the score's own error
dominates. Heun's method has order #order("heun", "exact") with no derivative, from two scores a step (@diffusion-section).
