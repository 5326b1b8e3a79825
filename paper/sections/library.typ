#import "stored.typ": *

#let with-ours = ("comparison", "comparison_line", "column", "table", "real_noise").filter(study => rows("contrasts", study: study, method: "recover") != ())
#let covered-by(study, group, measure, method: "recover") = if study == "real_noise" {
  summary("real_noise", method, measure, readings: int(group))
} else if study in ("column", "table") {
  summary("real_laws", method, measure, shape: study, noise: group)
}
#let against-peers(study, group, rival: "single_peer") = contrast(study, group, "recover", rival)

#if with-ours != () [
  = Our library's own methods <library>

  The library that comes with this article has two methods that are not the paper's, and they are no evidence for or against it (@library-table). `recover` estimates the
  distribution itself, with intervals, by averaging families of laws. `auto` moves the rows, by a fitted law, a linear map or a learned score, as the data suggest.
  #if "comparison" in with-ours [
    On the grid, `recover` has #factor(against-peers("comparison", "all").value) times the best single peer's error overall, and
    #listing(groups("comparison").map(group => [#factor(against-peers("comparison", group).value) under #plain(group) noise])). Only the Gaussian meets the peers' assumption.
    Against each cell's best peer it has #factor(against-peers("comparison", "all", rival: "best_peer").value) overall.
  ]
  #if "comparison_line" in with-ours [The one-column grid (@grid-results) flatters `recover`, whose families contain most of its laws exactly.]
  #if "column" in with-ours [
    #let (single, best) = ("single_peer", "best_peer").map(rival => against-peers("column", "gaussian", rival: rival))
    On real columns with Gaussian noise, it #versus-peers("column", "gaussian", "recover"). It is behind the former on #single.above_one of the
    #best.data_sets columns, and the latter on #best.above_one.
  ]

  #figure(
    ruled(
      ("Data", "Noise", "Method", "Over single peer", "Over cell’s best", "Summaries covered", "Rows covered"),
      study-rows(with-ours.filter(study => study != "comparison_line"), (study, group) => {
        let both(entry) = ("recover", "auto").map(entry).join(linebreak())
        (
          both(raw),
          ("single_peer", "best_peer").map(rival => both(method => marked(contrast(study, group, method, rival)))),
          ("coverage", "row_coverage").map(measure => coverage(covered-by(study, group, measure))),
        )
      }),
      inset: (x: 4pt, y: 2.8pt),
    ),
    caption: [
      Our methods, as ratios of $W_1$ to that of the best single peer and of each cell's best; bold where they are clearly ahead. The last two columns say how often the #level intervals of `recover` hold the
      truth, for summaries of the distribution (mean, standard deviation, quantiles and a share) and for single rows.
    ],
  ) <library-table>

  #let real(measure, ..method) = covered-by("real_noise", fewest-readings, measure, ..method)
  #if studied("real_noise") and real("coverage") != none and real("coverage", method: "peer_normal") != none [
    Under real noise, only `recover` and the normal-normal model see the separate readings, which favours them. With #fewest-readings readings, `recover` has
    #ratio(real("over_normal_or_raw")) times the $W_1$ of that model or of the raw means, whichever is better.
    #if real("coverage").high < nominal [*Its intervals for summaries miss too often:* they cover] else [Its intervals for summaries cover]
    #coverage(real("coverage")) on average and #percent(real("coverage").worst) in the worst set; by summary, #percent(real("coverage_sd").value) of the standard deviations,
    #percent(real("coverage_share").value) of the shares and #percent(real("coverage_quantiles").value) of the quantiles. They are #factor(real("width_over_normal").value) times as wide as the
    normal-normal model's, which cover #percent(real("coverage", method: "peer_normal").value). `auto`, which gets only the means,
    #versus-peers("real_noise", fewest-readings, "auto").
  ]
]
