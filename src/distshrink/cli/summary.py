"""The few lines printed after denoising."""

import numpy as np

from distshrink.arrays import Array
from distshrink.cli.measurements import Data
from distshrink.fit import Fit
from distshrink.observations.observe import MAX_FULL_DIMENSION

_QUANTILES = [0.05, 0.5, 0.95]
_SHOWN_OF_MANY = 3


def summary(data: Data, fit: Fit) -> list[str]:
    report = fit.diagnostics if fit.has_diagnostics else None
    method, weights = fit.map.method, fit.observations.weights
    rows, fate = ("units", "left out") if data.options.unit else ("rows", "kept and left empty")
    lines = [
        f"Denoised {len(fit.denoised):,} {rows} with the `{method}` map"
        + (f"; {data.missing:,} row(s) with missing values are {fate}." if data.missing else ".")
    ]
    shown = data.names if len(data.names) <= MAX_FULL_DIMENSION else data.names[:_SHOWN_OF_MANY]
    for index, name in enumerate(shown):
        lines += ["", name, " " * 12 + "".join(f"{title:>11}" for title in ("mean", "sd", "5%", "median", "95%"))]
        present = ~data.extras["empty"][:, index] if "empty" in data.extras else slice(None)
        for label, points in (("measured", fit.observations.points), ("denoised", fit.denoised)):
            figures = _figures(points[present, index], None if weights is None else weights[present])
            lines.append(f"  {label:<10}" + "".join(f"{each:>11.5g}" for each in figures))
        if report:
            lines.append(
                f"  noise is {report.noise_share[index]:.0%} of the variance; achieved variance "
                f"{report.achieved_variance[index]:.4g}, implied {report.implied_variance[index]:.4g}"
            )
    if shown != data.names:
        lines += ["", f"… and {len(data.names) - len(shown):,} more columns"]
    lines.append("")
    if weights is not None:
        lines.append("These figures are weighted, and the denoised values need the same weights.")
    if report and report.fold_share:
        lines.append(f"The map folds at {report.fold_share:.1%} of the rows.")
    if fit.settings.method == "tweedie":
        return [*lines, "These are best guesses for each row; together they are too narrow for the distribution."]
    each = "use the _mean columns" if data.options.individuals else "add --individuals"
    return [*lines, f"The denoised values describe the distribution. For the best guess at each row, {each}."]


def _figures(column: Array, weights: Array | None) -> list[float]:
    if weights is None:
        return [column.mean(), column.std(ddof=len(column) > 1), *np.quantile(column, _QUANTILES)]
    quantiles = np.quantile(column, _QUANTILES, weights=weights, method="inverted_cdf")
    return [np.average(column, weights=weights), float(np.sqrt(np.cov(column, aweights=weights))), *quantiles]
