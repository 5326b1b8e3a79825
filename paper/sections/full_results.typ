#import "stored.typ": *

#if has-dimensions [
  = Many dimensions in full

  #let errors = rows("dimensions", measure: "axes")
  #let methods = (
    ("none", "linear"), ("mixture", "flow"), ("conditioned", "tweedie"), ("conditioned", "first"), ("conditioned", "second"),
    ("paper", "second"), ("exact", "second"), ("none", "auto"),
  )
  @dimension-errors has the errors behind @dimensions-section, and `dimensions.csv` their intervals. The mixture is Gaussian; in five to nine dimensions, it is a mixture
  for each axis if the rows prove independent along some axes. With few rows the conditioned score gains nothing, and the column for the exact score shows how much is lost in learning it. Our default, `auto`, chooses a method without being told
  the noise's law. It #record(settings("none auto", "none linear"), "linear rescaling"). The photograph is by danielbuechele (CC BY 2.0), and the digits are by Alpaydin and
  Kaynak (CC BY 4.0); both come with scikit-learn.

  #figure(
    ruled(
      ("Signal", "Noise", $d$, $n$, "Linear", "Mixture", `tweedie`, `first`, `second`, [Paper's], "Exact", `auto`, "Clean"),
      errors.filter(row => row.method == "auto").map(cell => {
        let own = errors.filter(row => ("signal", "dimension", "n", "noise").all(key => row.at(key) == cell.at(key)))
        let found = methods.map(pair => own.find(row => (row.score, row.method) == pair))
        (
          plain(cell.signal), plain(cell.noise), str(cell.dimension), count(cell.n),
          ..found.map(row => fixed(if row != none { row.error })), fixed(cell.floor),
        )
      }),
      inset: (x: 3.5pt, y: 2.8pt),
    ),
    caption: [
      Mean $W_1$ along the hidden or principal axes, in units of $sigma$. The three maps use the conditioned score. "Paper's" and "Exact" are `second` with
      the paper's network and with the exact score. "Clean" is the error of the true values behind the rows.
    ],
  ) <dimension-errors>
]

#let descriptions = (
  peer_linear: [linear rescaling],
  peer_xd: [extreme deconvolution @bovy2011, by the package pygmmis, with its number of components chosen by BIC],
  peer_npmle: [the NPMLE, a set of spikes that $W_1$ punishes],
  peer_variance_matched: [the NPMLE's posterior means, mapped to the signal's covariance @jaffe2025],
  peer_transported: [the same means, transported onto the NPMLE @garcia2023 @jaffe2025],
  peer_smooth_npmle: [the NPMLE with atoms that share a Gaussian blur @kim2026, averaged over blurs],
  peer_logspline: [Efron's log-spline model @efron2016, averaged over degrees of freedom; one column],
  peer_unimodal: [a point mass and uniforms about one mode, after Stephens @stephens2017; one column],
  peer_normal: [the normal-normal model, fitted by moments; real data only],
  peer_ash: [Stephens' ash @stephens2017, by the grid and optimiser of the package ashrink; real data of one column only],
  peer_ashr: [Stephens' ash @stephens2017, by the R package ashr, with half-uniform components about an estimated mode; one column],
  peer_deconvolver: [Efron's log-spline model @efron2016, by the R package deconvolveR, as in its example for normal noise; one column],
  peer_mashr: [multivariate ash, by the R package mashr, with canonical and data-driven covariances; real tables only],
)
#let compared = ("comparison", "comparison_line", "real_laws", "real_noise").filter(stored)
#let summarised(name) = stored(name) and stored(name + "_summary")
#let ranking(name, title) = {
  let single(method, group) = rows("contrasts", study: name, group: group, method: method, rival: "single_peer").map(row => row.value).at(0, default: none)
  let ranked = rows(name + "_summary").filter(row => row.ratio != none).sorted(key: row => (single(row.method, "all"), row.ratio).find(value => value != none))
  let failures = ranked.first().at("failed_peers", default: none)
  figure(
    ruled(
      ("Method", "All", ..groups(name).map(plain), "Over cell’s best", "Worst cell", "Cells won", "Seconds"),
      ranked.map(row => (
        raw(row.method), ("all", ..groups(name)).map(group => hundredths(single(row.method, group))),
        interval(row.ratio, row.at("ratio_low", default: none), row.at("ratio_high", default: none)),
        hundredths(row.worst_ratio), [#row.cells_won of #row.cells], hundredths(row.cpu_seconds),
      )),
    ),
    caption: [
      Ratios of sliced $W_1$ on #title, in geometric mean over the cells that a method enters. The first columns are over the best single peer's: in all cells
      (#single-peer(name, "all")), and under each noise law. The rest are over each cell's best peer's, with a #level interval over seeds alone. A cell is won by
      an error no larger than its best peer's. Seconds are processor time for one fit, and methods that share a fit share its time.
      #if failures not in (none, "none") [Some peers' fits failed, which favours the other methods: #failures.replace("peer_", "").]
    ],
  )
}

#if compared != () [
  = The comparisons in full <grid-results>

  #if studied("comparison") [
    #let values(field, format: str) = listing(distinct("comparison", field).map(format))
    Our grid has #cells("comparison") cells. Its #distinct("comparison", "signal").len() signals, each of variance near 2, are
    #values("signal", format: name => (
      photo_colours: "a photograph’s colours", skewed: "a gamma", heavy_tailed: "Student’s\u{a0}t", gaussian: "the Gaussian", mixture: "the mixture",
      square: "the square", torus: "the torus",
    ).at(name, default: plain(name))). The noise is #distinct("comparison", "noise").map(plain).join(", ", last: " or "), at $eta$ =
    #values("eta"), and each cell has #values("n", format: count) rows and #calc.max(..column("comparison", "seeds")) seeds. The error is sliced $W_1$ to a large clean sample. Every method is told $sigma$,
    and the maps use the paper's network.

    Its peers are linear rescaling; extreme deconvolution @bovy2011; the nonparametric maximum-likelihood estimate (NPMLE), with two corrections
    after Jaffe et al. @jaffe2025; the smooth NPMLE of Magder and Zeger (1996),#footnote[We could not consult their paper, and follow the attribution in the code of Jaffe et al.]
    studied by Kim and Sen @kim2026; and in one column Efron's log-spline model
    @efron2016 and a unimodal mixture after Stephens @stephens2017.
    #if ("peer_ashr", "peer_deconvolver").all(name => name in peers("comparison")) [
      The last two enter twice: in our versions, and by their authors' R packages, deconvolveR and ashr.
    ]
    All but linear rescaling assume Gaussian noise. Scoring an estimated law on many draws favours the peers, since a map has only its rows.
  ]

  @peer-list describes the peers. We chose their settings on development signals that share no law or seed with the grids; those of the R packages follow their
  own documentation, and their times leave out the start of R. In the tables that follow, the paper's maps
  use its network, except that `second_mixture` takes the score of a fitted mixture. Rows ending in `_kurtosis` are also told the noise's kurtosis.
  #if stored("comparison_line") [
    #let line(field) = distinct("comparison_line", field)
    The one-column grid has #cells("comparison_line") cells, and leaves out the paper's maps. Its signals are #listing(line("signal").map(name => name.replace("_", "-"))). Its noise is
    #line("noise").map(name => if name == "by_row" { "Gaussian with a size for each row" } else { plain(name) }).sorted().join(", ", last: " or "), at $eta$ from #span(line("eta"), format: str), on #span(line("n"), format: count) rows.
  ]

  #figure(
    ruled(
      ("Peer", "Code", "Method"),
      compared.map(peers).flatten().dedup().map(name => (raw(name), if name in packaged [a package] else [ours], descriptions.at(name, default: []))),
      columns: (auto, auto, 1fr),
    ),
    caption: [The peers, and whose implementation we ran.],
  ) <peer-list>

  #if summarised("comparison") { ranking("comparison", "the grid") }
  #if summarised("comparison_line") { ranking("comparison_line", "the one-column grid") }

  #if stored("real_laws") [
    #let failed = rows("real_laws", part: "reported").filter(row => row.status != "ok")
    @real_laws shows every method on the real columns and tables, where #peers("real_laws").len() peers enter, of which #our-peers("real_laws").len() are our implementations.
    #if failed != () [
      A fit that failed or ran out of time is left out of its method's mean. That happened to
      #listing(failed.map(row => row.method).dedup().map(name => [#raw(name) in #counted(failed.filter(row => row.method == name).len(), "cell")])).
    ]
    Many real columns have repeated values, and an interval that stops just short of one misses a quantile that sits on it.

    #picture("real_laws")[Every method against the best single peer on real data with added noise. A dot beyond an axis stays at its edge.]
  ]
  #if stored("real_noise") [
    @real_noise sets `recover` beside the textbook model for repeated readings. Readings are drawn with replacement, so they are independent by construction: drift and
    bias are not tested.

    #picture("real_noise")[`recover` and the normal-normal model under real noise.]
  ]
]
