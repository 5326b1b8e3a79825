#import "stored.typ": *

#if stored("pretrained") [
  = Do the maps work in a real diffusion model? <pretrained-section>

  #let found(experiment, measure, ..keys) = rows("pretrained", experiment: experiment, measure: measure, ..keys)
  #let usual(method) = found("usual_spacing", "flow", method: method).first()
  #let new-maps(found) = found.filter(row => row.method in ("first", "second"))
  #let budgets = distinct("pretrained", "passes", experiment: "sampler")
  #let images = usual("first").images
  #if behind-ddim [They work less well than the standard samplers, because they step in the wrong variable.]
  The paper's stated application is diffusion, which it does not try. @diffusion-section does so in two dimensions. Here we use #raw(usual("first").model) @ho2020, and draw #images images with
  #span(budgets, format: count) passes through its network. The rivals are the stochastic step, DDIM @song2020ddim and DPM-Solver++ @lu2022. `second` takes $nabla J$ from the heat equation, and
  is charged only two passes a step. Every sampler ends with Tweedie's step, and gets its own range and spacing of noise levels, chosen on other starts. An accurate solver of the flow
  gives the _converged image_ for each start. We measure the distance to it, and sliced $W_1$ between small patches of the images and of other converged ones (@pretrained).

  #picture("pretrained")[
    The maps with a pretrained model, as samplers (left and middle) and as one step under Gaussian noise (right). Bars are #level jackknife intervals over #images images, whose pixels run from −1 to 1, and the series are shifted sideways.
    The floors are the distance to the flow in half its passes, that between two sets of converged images, and that between two draws of the noise.
  ]

  #let tuned(measure) = new-maps(found("sampler", measure))
  *As samplers.* With the usual spacing @karras2022 and #usual("first").passes passes, the maps' images are still noisy: `first` ends #factor(usual("first").ratio) times as far from the converged image as DDIM, and
  `second` #factor(usual("second").ratio) times. Each method's best spacing narrows that to #span(tuned("flow").map(row => row.ratio), format: tenths) times, but partly by avoiding the maps. Their best levels
  stop at $sigma$ = #span(tuned("flow").map(row => row.bottom), format: str) and leave the rest to Tweedie's step, which blurs: the images keep #span(tuned("detail").map(row => row.error), format: percent) of their finest detail.
  Only the patches can compare the maps with the stochastic step, and with so few images that measure is too near its floor to rank them.

  *The cause.* Across a thin signal, the flow is a straight line in $sigma$, and so a square root in $eta$, which a Taylor step follows badly. DDIM is `first` taken in $sigma$. On the usual levels,
  stepping in $sigma$ divides the error of `first` by #factor(usual("first").error / usual("ddim").error), and that of `second` by #factor(usual("second").error / usual("second_in_sigma").error).

  #let sigmas = distinct("pretrained", "sigma", experiment: "one_step")
  #let stepped(method, measure) = found("one_step", measure, method: method, noise: "gaussian", sigma: calc.max(..sigmas)).first()
  *As one denoising step,* on the model's own images, the more noise there is, the more the maps leave behind. At $sigma$ = #calc.max(..sigmas), `second` has #tenths(stepped("second", "patches").ratio) times the error of
  `tweedie` on patches. The two err in opposite ways: `tweedie` blurs, and keeps #percent(stepped("tweedie", "detail").error) of the finest detail, while leftover noise gives `second`
  #tenths(stepped("second", "detail").error) times the true amount. Laplace noise gives much the same figures, but the model's score is that for Gaussian noise, so this is no test of the theorems.

  So few images can show blur, leftover noise and the distance to the flow. They cannot show diversity or fine differences in quality, or that another model behaves alike.
]
