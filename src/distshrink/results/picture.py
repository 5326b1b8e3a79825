"""The data beside the recovered law, and the model check."""

import io
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import ndtr

from distshrink.arrays import Array
from distshrink.laws.grid import summaries
from distshrink.results import estimates
from distshrink.results.column import Column
from distshrink.results.histogram import bin_edges

_COLOUR = "#0b5fa5"
_POINTS = 300
_BLUR = 0.25  # of the noise
_TALLEST = 3.5  # times the histogram; a spike would flatten everything else
_HEADROOM, _LABEL_HEIGHT = 1.05, 0.11  # times the curve: the panel's height, and what each threshold's label adds


class _Picture(Figure):
    def _repr_png_(self) -> bytes:
        """Shows in a notebook that has not imported pyplot."""
        self.savefig(buffer := io.BytesIO(), format="png")
        return buffer.getvalue()


def draw(fits: Sequence[tuple[str, Column]], below: Sequence[float], above: Sequence[float], level: float) -> Figure:
    figure = _Picture(figsize=(8.4, 0.4 + 3 * len(fits)), dpi=110, layout="constrained")
    panels = figure.subplots(len(fits), 2, squeeze=False, width_ratios=[2.1, 1])
    for (name, fit), (left, right) in zip(fits, panels, strict=True):
        _law_panel(left, fit, [*below, *above], level)
        _thresholds(left, fit, below, above, level)
        _check_panel(right, fit)
        left.set_xlabel(name, parse_math=False)
        for axes in (left, right):
            axes.spines[["top", "right"]].set_visible(False)
            axes.tick_params(labelsize=9)
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper left", ncols=3, frameon=False)
    return figure


def _law_panel(axes: Axes, fit: Column, thresholds: Sequence[float], level: float) -> None:
    if (raw := fit.measured) is None:
        raise ValueError("a saved result holds none of the rows, so it cannot be drawn beside them; use density(x)")
    grid, law, values = fit.posterior.grid, fit.posterior.central_masses, raw.values
    largest_error = 5 * np.median(raw.errors) + 2 * np.ptp(np.quantile(values, [0.25, 0.75]))
    edges = bin_edges(values[raw.errors <= largest_error])  # imprecise rows must not set the range
    weights = np.ones(len(values)) if raw.weights is None else raw.weights
    heights = np.histogram(values, edges, weights=weights)[0] / weights.sum() / np.diff(edges)
    axes.stairs(heights, edges, fill=True, color="0.82", label="as measured")

    shown = np.r_[edges[[0, -1]], summaries.values_at(grid, law, np.array([0.005, 0.995])), thresholds]
    x = np.linspace(max(shown.min(), grid.bounds[0]), min(shown.max(), grid.bounds[1]), _POINTS)
    # Nothing much narrower than the noise can be seen, and the band of a density without a scale has no top.
    blur = np.clip(_BLUR * np.quantile(raw.errors, 0.25), x[1] - x[0], np.ptp(x) / 25)
    line = _blurred_density(fit, law[None], x, blur)[0]
    band = np.quantile(_blurred_density(fit, fit.posterior.draws, x, blur), [0.5 - level / 2, 0.5 + level / 2], axis=0)
    axes.plot(x, line, color=_COLOUR, linewidth=1.6, label="true values, recovered")
    axes.fill_between(x, *band, color=_COLOUR, alpha=0.25, linewidth=0, label=f"{100 * level:g}% band, point by point")

    top = min(max(heights.max(), line.max(), min(band[1].max(), 1.5 * line.max())), _TALLEST * heights.max())
    if line.max() > top:
        axes.annotate(f"  peak: {line.max():.3g}", (x[line.argmax()], top), fontsize=8, color=_COLOUR, va="top")
    if grid.atom is not None:
        spike = grid.edges[grid.atom]
        axes.annotate("", (spike, top), (spike, 0), arrowprops={"arrowstyle": "-|>", "color": _COLOUR, "linewidth": 2})
        axes.annotate(f"  {law[grid.atom]:.1%} at exactly {spike:g}", (spike, 0.9 * top), fontsize=9, color=_COLOUR)
    axes.set(ylabel="density", ylim=(0, (_HEADROOM + _LABEL_HEIGHT * len(thresholds)) * top))


def _blurred_density(fit: Column, masses: Array, x: Array, blur: float) -> Array:
    """(laws, len(x)): each density, convolved with a normal of sd `blur`, within the bounds and without the spike."""
    grid = fit.posterior.grid
    weights = np.diff(ndtr((grid.edges[:, None] - x) / blur), axis=0)
    return masses / np.where(grid.widths > 0, grid.widths, 1) @ weights / np.maximum(weights.sum(0), 1e-3)


def _thresholds(axes: Axes, fit: Column, below: Sequence[float], above: Sequence[float], level: float) -> None:
    marks = [(t, "below", estimates.share(fit.posterior, t, level, above=False)) for t in below]
    marks += [(t, "above", estimates.share(fit.posterior, t, level, above=True)) for t in above]
    for index, (threshold, side, share) in enumerate(marks):
        height = 1 - _LABEL_HEIGHT * index / (_HEADROOM + _LABEL_HEIGHT * len(marks))
        axes.axvline(threshold, ymax=height, color="0.2", linestyle="--", linewidth=0.9)
        leftwards = threshold > np.mean(axes.get_xlim())
        axes.annotate(
            f"{share.value:.1%} {side} {threshold:.12g} ({share.low:.1%} to {share.high:.1%})",
            (threshold, height),
            xycoords=("data", "axes fraction"),
            xytext=(-4 if leftwards else 4, 0),
            textcoords="offset points",
            ha="right" if leftwards else "left",
            va="top",
            fontsize=8.5,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.5},
        )


def _check_panel(axes: Axes, fit: Column) -> None:
    expected, observed = fit.check.expected_quantiles, fit.check.observed_quantiles
    axes.axline((expected[0], expected[0]), slope=1, color="0.5", linewidth=0.8)
    axes.plot(expected, observed, "o", color=_COLOUR if fit.check.passed else "#b2182b", markersize=3)
    axes.set(xlabel="quantiles, recovered + noise", ylabel="quantiles, as measured")
    axes.set_title(f"model check: {'passed' if fit.check.passed else 'failed'}", fontsize=10)
