#import "stored.typ": *

#if studied("comparison") [
  = Do the maps improve on simpler methods? <grid-section>

  #let shaped = contrast("grid_shaped", "gaussian", "second", "linear")
  That depends on the size of the noise. We ran the maps, with the paper's network, on a grid of #distinct("comparison", "signal").len() synthetic signals of variance near 2, under
  #distinct("comparison", "noise").len() noise laws (@grid-results). The error of `second` over that of linear rescaling is #listing(by-eta.map(row => [#factor(row.value) at $eta$ = #row.group])).
  The maps are the first terms of a series in $eta$, so what they leave out grows with the noise, whereas rescaling gets the covariance right at any level.

  It also depends on the signal's shape. Those averages include the Gaussian signal, for which rescaling is exact under Gaussian noise.
  #if shaped != none [For the other signals under that noise, the ratio is #ratio(shaped).]
  Against the paper's own rival, Tweedie's formula, it is #ratio(contrast("comparison", "all", "second", "tweedie")) over the whole grid.

  *Deconvolution* is a harder rival, since it uses a law for the noise as well as its size. We call such methods _peers_, and use them in two ways (@maps-table). The _best single peer_ has the least
  error overall, among those that apply everywhere: it is what a well-advised user would run. _Each cell's best peer_ is picked for every signal and noise after the fact, which no user can do.
  On the grid, `second` has #ratio(contrast("comparison", "all", "second", "single_peer")) times the error of the former. We wrote most of the peers (@grid-results), so a better-tuned one may do better.
  #let better(group) = contrast("comparison", group, "second_mixture", "linear")
  #if better("gaussian") != none [
    Part of the shortfall is the network's. With the score of a fitted Gaussian mixture, the error of `second` over that of rescaling, under Gaussian noise, goes from
    #factor(contrast("comparison", "gaussian", "second", "linear").value) to #factor(better("gaussian").value).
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
      data sets, with a #level interval over those. Bold marks where the map #verbs.wins its rival.#if studied("real_noise") [ On real records a few sets decide the means, so @real-section gives the medians.]
    ],
  ) <maps-table>
]
