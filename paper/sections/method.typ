#import "stored.typ": *

= Method <method>

We replicate version 4 of the paper, of 24 March 2026; we identified our copy by its abstract, which that version rewrote. We had its text
without the images, and found no code by the author. One workflow computes every figure and number here (@provenance).

*Scores.* The paper's signals in the plane are a Gaussian, a mixture of two, a uniform square and a blurred ring, which it calls the torus. All
four noisy densities have closed forms, which give the _exact_ score. A _learned_ score minimises the mean of $J$
@hyvarinen2005. _The paper's network_ has three residual tanh layers of width 64. #if own-network [
  *In this run, the studies in the plane use another network,* #raw(config.training.network), so their verdicts do not test the paper's.
] #if own-training [*This run does not train as the paper does.* It uses] else [We train as the paper does, with]
#if weight-decay > 0 [AdamW and a weight decay of #weight-decay,] else [Adam] at a rate of #config.training.learning_rate for #config.training.epochs epochs, and in its experiments on
#count(config.learned.train_size) points.#if added != () [ This run also shows #listing(added.map(raw)) in its figures; the text and the verdicts leave additions out.]

*Code.* Every network is trained in PyTorch. In Figures 4 and 5, the divergence, the gradient in the weights and $nabla J$ all come from automatic
differentiation, as in the paper. For the paper's network, our larger studies (@learning, and those of dimensions and of other methods) compute the same
quantities in closed form, and so does the study of diffusion for $nabla J$; tests hold that to automatic differentiation. POT and dcor compute the distances printed in Figures 2, 4 and 5.
Our own, faster code computes the rest, and the run fails if it disagrees with them on those samples.

*Distances.* The paper reports an "average" Wasserstein distance, and does not define it. We compute $W_1$ under five conventions: `exact` transport in the
plane; on the line, for the `first_coordinate` or for all coordinates `pooled`; the `coordinate_mean`; and `sliced`, a mean
over directions. A _sampling floor_ is the distance that would remain, at a given sample size, if the map were perfect.

*Verdicts.* Each is computed from a stated criterion. A _caveat_ means that the main point stands under a narrower reading, and an
_erratum_ that a formula is right once a misprint is corrected. Brackets hold #level intervals, and a verdict is _too close to call_ when the
interval spans the criterion. One method _#verbs.ties;_ another if their errors are within #percent(config.claims.tie_margin) on average.
Beyond that, it _#verbs.wins;_ or _#verbs.loses;_ the other if the interval for their ratio excludes 1, and otherwise _#verbs.unclear;_ it.
