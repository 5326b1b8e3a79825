#import "stored.typ": *

#let values(field, format: str) = listing(distinct("comparison", field).map(format))

#if studied("comparison") [
  = Against other methods <grid-section>

  Our grid has #cells("comparison") cells. Its #distinct("comparison", "signal").len() signals, each of variance near 2, are
  #values("signal", format: name => (
    photo_colours: "a photograph’s colours", skewed: "a gamma", heavy_tailed: "Student’s\u{a0}t", gaussian: "the Gaussian", mixture: "the mixture",
    square: "the square", torus: "the torus",
  ).at(name, default: plain(name))). The noise is #distinct("comparison", "noise").map(plain).join(", ", last: " or "), at $eta$ =
  #values("eta"), and each cell has #values("n", format: count) rows and #calc.max(..column("comparison", "seeds")) seeds. The error is sliced $W_1$ to a large clean sample. Every method is told $sigma$,
  and the maps use the paper's network.

  There are #peers("comparison").len() peers, and *#our-peers("comparison").len() of them are our own implementations*, so a better-tuned one may do better
  (@peer-list). They are linear rescaling; extreme deconvolution @bovy2011; the nonparametric maximum-likelihood estimate (NPMLE), with two corrections
  after Jaffe et al. @jaffe2025; the smooth NPMLE of Magder and Zeger (1996),#footnote[We could not consult their paper, and follow the attribution in the code of Jaffe et al.]
  studied by Kim and Sen @kim2026; and in one column Efron's log-spline model
  @efron2016 and a unimodal mixture after Stephens @stephens2017.
  #if ("peer_ashr", "peer_deconvolver").all(name => name in peers("comparison")) [
    The last two enter twice: in our versions, and by their authors' R packages, deconvolveR and ashr.
  ]
  All but linear rescaling assume Gaussian noise. Scoring an estimated law on many draws favours the peers, since a map has only its rows.

  We give two rankings. The _best single peer_ is the one with the least error over a set of cells, among those that enter them all: it is what a well-advised user would
  run. Over the whole grid it is #single-peer("comparison", "all"). _Each cell's best peer_ is picked afresh in every cell, after the fact, which no user can do.

  #let (first, second) = ("first", "second").map(method => contrast("comparison", "all", method, "linear"))
  @maps-table has the results by noise law, with intervals. Over the whole grid, `first` #versus(first) and `second` #versus(second). These are averages: `second` has the lower error on
  #(second.data_sets - second.above_one) of the #second.data_sets signals, and on its worst #tenths(second.worst) times that of linear rescaling. On average it
  #versus(contrast("comparison", "all", "second", "tweedie")), the paper's own rival. It #versus-peers("comparison", "all", "second").
  #let better(group) = contrast("comparison", group, "second_mixture", "linear")
  #if better("gaussian") != none [
    The network is not the only score. With that of a fitted Gaussian mixture, `second` #versus(better("all")) overall, and under Gaussian noise, which meets its
    assumptions, it #versus(better("gaussian")).
  ]
]

#if ("comparison", "column", "table", "real_noise").any(studied) [
  #figure(
    ruled(
      ("Data", "Noise", "Map", "Over linear", "Over single peer", "That peer", "Over cell’s best"),
      study-rows(("comparison", "column", "table", "real_noise").filter(studied), (study, group) => {
        let both(entry) = ("first", "second").map(entry).join(linebreak())
        let over(rival) = both(method => marked(contrast(study, group, method, rival)))
        (both(raw), over("linear"), over("single_peer"), single-peer(study, group), over("best_peer"))
      }),
    ),
    caption: [
      The paper's maps, with its network, against linear rescaling, the best single peer and each cell's best peer. Entries are ratios of $W_1$, in geometric mean over signals or
      data sets, with a #level interval over those. Bold marks where the map #verbs.wins its rival.
    ],
  ) <maps-table>
]
