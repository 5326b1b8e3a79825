#import "stored.typ": *

#if studied("comparison") [
  = Do they improve on simpler methods? <grid-section>

  #let shaped = contrast("grid_shaped", "gaussian", "second", "linear")
  That depends on the size of the noise. We ran the maps, with the paper's network, on a grid of #distinct("comparison", "signal").len() synthetic signals of variance near 2, under
  #distinct("comparison", "noise").len() noise laws (@grid-results). The error of `second` over that of linear rescaling is #listing(by-eta.map(row => [#factor(row.value) at $eta$ = #row.group])).
  This is what an expansion in $eta$ would suggest. Those averages include the Gaussian signal, for which rescaling is exact under Gaussian noise.
  #if shaped != none [For the other signals under Gaussian noise, the ratio is #ratio(shaped).]
  Against the paper's own rival, Tweedie's formula, it is #ratio(contrast("comparison", "all", "second", "tweedie")).

  Deconvolution methods, which we call _peers_, assume the noise's law as well as its size. The _best single peer_ is the one with the least error over a set of cells, among those that enter them all: it is what a
  well-advised user would run. Over the whole grid it is #single-peer("comparison", "all"), and `second` has #ratio(contrast("comparison", "all", "second", "single_peer")) times its error. _Each cell's best peer_ is picked afresh in
  every cell, after the fact, which no user can do. @maps-table has both by noise law. Of the #peers("comparison").len() peers, #our-peers("comparison").len() are our own implementations, so a better-tuned one may do better.
  #let better(group) = contrast("comparison", group, "second_mixture", "linear")
  #if better("gaussian") != none [
    Part of the shortfall is the network's: with the score of a fitted Gaussian mixture, `second` has #ratio(better("gaussian")) times the error of rescaling under Gaussian noise.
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
