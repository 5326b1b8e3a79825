#import "stored.typ": *

#if stored("pretrained") [
  = Do they work in a real diffusion model? <pretrained-section>

  #let found(experiment, measure, ..keys) = rows("pretrained", experiment: experiment, measure: measure, ..keys)
  #let usual(method) = found("usual_spacing", "flow", method: method).first()
  #let over-rival(found) = span(found.map(row => row.ratio), format: factor)
  #let new-maps(found) = found.filter(row => row.method in ("first", "second"))
  #let budgets = distinct("pretrained", "passes", experiment: "sampler")
  #let images = usual("first").images
  #if finding("On images, `second` is a better sampler than DDIM").verdict == "does not hold" [Less well than the standard samplers.]
  The paper's stated application is diffusion, which it does not try. @diffusion-section does so in two dimensions. Here we use #raw(usual("first").model) @ho2020, and draw #images images with
  #span(budgets, format: count) passes through its network. The rivals are the stochastic step, DDIM @song2020ddim and DPM-Solver++ @lu2022. `second` takes $nabla J$ from the heat equation, and
  is charged only two passes a step. Every sampler ends with Tweedie's step, and gets its own range and spacing of noise levels, chosen on other starts. We measure each image's distance to the end of the
  converged flow from its start, and sliced $W_1$ between small patches of the images and of other converged ones (@pretrained).

  #picture("pretrained")[
    The maps with a pretrained model, as samplers (left and middle) and as one step under Gaussian noise (right). Bars are #level jackknife intervals over #images images, whose pixels run from −1 to 1, and the series are shifted sideways.
    The floors are the distance to the flow in half its passes, that between two sets of converged images, and that between two draws of the noise.
  ]

  #let sampled(method, measure) = found("sampler", measure, method: method)
  *As samplers.* With the usual spacing @karras2022 and #usual("first").passes passes, `first` ends #factor(usual("first").ratio) times as far from the flow as DDIM, and `second` #factor(usual("second").ratio) times.
  With each method's best spacing, those ratios are #over-rival(sampled("first", "flow")) and #over-rival(sampled("second", "flow")) over all budgets, and that of DPM-Solver++ is #over-rival(sampled("dpm_solver", "flow")). The maps' best levels
  stop at $sigma$ = #span(new-maps(found("sampler", "flow")).map(row => row.bottom), format: str), and leave the rest to Tweedie's step. The finest detail is then
  #span(sampled("first", "detail").map(row => row.error)) times that of the converged images for `first`, and #span(sampled("second", "detail").map(row => row.error)) times for `second`.
  On patches, the maps have #over-rival(new-maps(found("sampler", "patches"))) times the error of the stochastic step, but with so few images that measure is too near its floor to rank them.

  *The choice of variable.* Across a thin signal, the flow is a straight line in $sigma$, and so a square root in $eta$, which a Taylor step follows badly. DDIM is `first` taken in $sigma$. On the usual levels,
  stepping in $sigma$ divides the error of `first` by #factor(usual("first").error / usual("ddim").error), and that of `second` by #factor(usual("second").error / usual("second_in_sigma").error).

  #let stepped(method, measure) = found("one_step", measure, method: method)
  #let detail(method) = span(stepped(method, "detail").map(row => row.error), format: factor)
  *As one step.* We added Gaussian and Laplace noise of $sigma$ = #span(distinct("pretrained", "sigma", experiment: "one_step"), format: str) to the model's own images. On patches, `first` has
  #over-rival(stepped("first", "patches")) times the error of `tweedie`, and `second` #over-rival(stepped("second", "patches")) times: the more noise there is, the more a half step leaves behind. The finest detail is #detail("tweedie") times that of the clean images after `tweedie`,
  #detail("first") times after `first`, and #detail("second") times after `second`. The score is that for Gaussian noise in both cases, where the theorems ask for that of the data at hand.

  So few images can show blur, leftover noise and the distance to the flow. They cannot show diversity or fine differences in quality, or that another model behaves alike.
]
