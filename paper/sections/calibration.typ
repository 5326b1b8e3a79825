#import "results.typ": *

#if stored("calibration") [
  = Coverage in simulations <calibration-section>

  #let normal-quantile = 1.96
  #let known = rows("calibration").filter(row => row.coverage != none)
  #let poor = 0.9
  #let weakest(found) = found.sorted(key: row => row.coverage).first()
  #let setting(row) = [#plain(row.signal), #plain(row.noise) noise, $n$ = #count(row.n)]
  #let (worst, seeds) = (weakest(known), known.map(row => row.seeds))
  The paper's maps come with no measure of uncertainty. The library's `recover` gives nominal #level intervals for summaries of the
  distribution of $X$, and for individuals. @calibration gives their coverage in
  #known.map(row => (row.signal, row.noise, row.n)).dedup().len() simulated settings of #span(seeds, format: str) seeds each. It averages
  #percent(mean(known.map(row => row.coverage))), and is below #percent(poor) for #known.filter(row => row.coverage < poor).len() of the #known.len()
  pairs of setting and quantity. The lowest is #percent(worst.coverage), for #raw(worst.quantity) (#setting(worst)). One coverage has a standard error of up to #tenths(100 * calc.sqrt(nominal * (1 - nominal) / calc.min(..seeds))) points even if the intervals are right.

  #figure(
    ruled(
      ("Quantity", "Mean coverage", "Width / RMSE", "Lowest", "Where"),
      known.map(row => row.quantity).dedup().map(quantity => {
        let found = known.filter(row => row.quantity == quantity)
        let widths = found.filter(row => row.width != none and row.rmse not in (none, 0)).map(row => row.width / row.rmse).sorted()
        (
          raw(quantity), percent(mean(found.map(row => row.coverage))), tenths(widths.at(calc.quo(widths.len(), 2), default: none)),
          percent(weakest(found).coverage), setting(weakest(found)),
        )
      }),
    ),
    caption: [
      Coverage of nominal #level intervals, from `calibration.csv`. Width over root-mean-square error is the median over settings;
      an exact interval for an unbiased, normal estimate has #tenths(2 * normal-quantile).
    ],
  ) <calibration>
]
