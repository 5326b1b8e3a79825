#import "stored.typ": *

#if has-dimensions [
  = Do the maps help in many dimensions? <dimensions-section>

  They can, if the signal has a shape that the network can learn, but only some measures show it. The maps need only a score, so they should matter most where deconvolution is hardest.
  Our best case for them is the _hidden axes_: independent non-Gaussian coordinates under a rotation. The _chain_ is smooth but no product, and the images are patches of a photograph and
  handwritten digits. The noise is #config.dimensions.sigma times the signal's standard deviation.

  The paper's network needs a pass for each dimension, and improves on linear rescaling #reach(synthetic("paper second", "none linear")). We therefore also trained a _conditioned_ score, by denoising score
  matching @vincent2011 on the noisy rows with Gaussian noise of variance $v$ added. Then #box($nabla J = 2 partial_v s - (nabla s) s$) is one
  Jacobian-vector product at any $d$. This network corrects the score of a fitted Gaussian along directions that it learns, which suits the hidden axes.

  *The measure decides the result* (@dimensions and @by-measure). With that score and enough rows, `second` improves on rescaling #reach(hidden("axes")), when we measure along the true hidden axes.
  But a random direction mixes many axes, so the signal looks Gaussian there, and rescaling leaves nothing to gain: from $d$ = #many, `second` has #ratios(hidden("random")) times its error.
  A classifier that tries to tell denoised rows from clean ones is given no axes, and so is a third judge. On the hidden axes it finds `second` closer to clean than rescaling, by a gap that narrows as $d$ grows.

  *Images* lie near a thin set, where half a step removes only half of the noise across it (@narrowing-section). There `second` has
  #ratios(settings("conditioned second", "mixture flow").filter(is-image)) times the error of the probability flow of a fitted Gaussian mixture.

  #let accuracy(keys, score, method) = accuracies(rows("dimensions", measure: "classifier", score: score, method: method, ..keys))
  #figure(
    ruled(
      ("Signal", $d$, "Settings", "Along its axes", "Random directions", "Classifier: rescaling", [Classifier: `second`]),
      settings("conditioned second", "none linear").filter(row => row.dimension >= many).map(row => (signal: row.signal, dimension: row.dimension)).dedup().map(keys => {
        let found(measure) = settings("conditioned second", "none linear", measure: measure, ..keys)
        (
          plain(keys.signal), str(keys.dimension), str(found("axes").len()), ratios(found("axes")), ratios(found("random")),
          accuracy(keys, "none", "linear"), accuracy(keys, "conditioned", "second"),
        )
      }),
    ),
    caption: [
      Three measures of `second` with the conditioned score: its $W_1$ over that of linear rescaling, along the hidden or principal axes and along random directions; and the classifier's accuracy,
      where one half is perfect denoising. Ranges are over the numbers of rows and the noise laws, which @dimension-errors lists.
    ],
  ) <by-measure>

  #picture("dimensions")[
    How far `second` improves on linear rescaling depends on its score, and on where we look: along the signal's own axes, except at the lower left. Gaussian noise; bars are #level intervals over
    seeds, and the series are shifted sideways so that equal values show.
  ]
]
