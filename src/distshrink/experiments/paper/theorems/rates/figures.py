"""The rates, their universality, and where they fail."""

import textwrap

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from distshrink.experiments.common.style import COLOURS, LINES, MARKERS, eta_axis, legend_below, new_figure

_QUANTITIES = {"moment": "error in smooth moments", "monge_ampere": "Monge–Ampère residual"}
_DENOISERS = ("identity", "tweedie", "first", "second", "second_kurtosis")


def _curves(axes: Axes, rows: pd.DataFrame, denoisers: tuple[str, ...] = _DENOISERS) -> None:
    for name in denoisers:
        curve = rows[rows["denoiser"] == name]
        axes.loglog(curve["eta"], curve["error"], label=name, **LINES[name])


def rates_figure(rate_curves: pd.DataFrame) -> Figure:
    """Errors against η by quadrature, for a smooth two-dimensional signal under three noise laws.

    Under Gaussian noise `second_kurtosis` is `second`, and is not drawn.
    """
    figure, grid = new_figure(2, 3, 2.7, sharex=True, sharey="row")
    plane = rate_curves.query("signal == 'bumps' and dimension == 2 and sigma_factor == 1")
    for column, noise in zip(grid.T, ("gaussian", "laplace", "dependent"), strict=True):
        for axes, quantity in zip(column, _QUANTITIES, strict=True):
            rows = plane[(plane["quantity"] == quantity) & (plane["noise"] == noise)]
            _curves(axes, rows, _DENOISERS[:4] if noise == "gaussian" else _DENOISERS)
            axes.margins(y=0.08)
        column[0].set_title(f"{noise} noise")
        eta_axis(column[-1], plane["eta"])
    for axes, label in zip(grid[:, 0], _QUANTITIES.values(), strict=True):
        axes.set_ylabel(textwrap.fill(label, 15))
    legend_below(figure)
    return figure


def universality_figure(rates: pd.DataFrame) -> Figure:
    """The fitted slopes under every noise law; one mark for each dimension."""
    figure, grid = new_figure(1, 2, 3.6, sharey=True, sharex=True)
    smooth = rates.query("signal == 'bumps'")
    noises = list(smooth.query("dimension == 2")["noise"].unique())
    for axes, (quantity, label) in zip(grid[0], _QUANTITIES.items(), strict=True):
        for index, name in enumerate(_DENOISERS):
            rows = smooth[(smooth["quantity"] == quantity) & (smooth["denoiser"] == name)]
            heights = rows["noise"].map(noises.index) + 0.18 * (index - 2)
            axes.plot(rows["slope"], heights, MARKERS[name], color=COLOURS[name], markersize=3, alpha=0.8, label=name)
        for index in range(0, len(noises), 2):
            axes.axhspan(index - 0.5, index + 0.5, color="0.95", zorder=0)
        axes.grid(axis="x", color="0.85")
        axes.set(title=label, xlabel=r"slope of log error in log $\eta$")
    grid[0, 0].set_yticks(range(len(noises)), noises)
    grid[0, 0].set(ylim=(len(noises) - 0.5, -0.5), ylabel="noise law")
    legend_below(figure)
    return figure


def limits_figure(rate_curves: pd.DataFrame) -> Figure:
    """Three ways to lose the rates: skewed noise, a signal with edges, and a wrong σ."""
    figure, grid = new_figure(1, 3, 2.2, sharey=True)
    skewed, square, wrong = grid[0]
    plane = rate_curves.query("dimension == 2 and quantity == 'moment'")
    _curves(skewed, plane.query("noise == 'skewed'"), _DENOISERS[:4])
    _curves(square, plane.query("signal == 'square'"), _DENOISERS[:4])
    gaussian = plane.query("signal == 'bumps' and noise == 'gaussian' and eta == eta.max()").sort_values("sigma_factor")
    for name in _DENOISERS[:4]:
        rows = gaussian[gaussian["denoiser"] == name]
        wrong.plot(rows["sigma_factor"], rows["error"], **LINES[name])
    eta_axis(skewed, plane["eta"])
    eta_axis(square, plane["eta"])
    wrong.set_xticks(gaussian["sigma_factor"].unique())
    skewed.set(title="skewed noise", ylabel=_QUANTITIES["moment"])
    square.set_title("the square")
    wrong.set(
        title=rf"a wrong $\sigma$, at $\eta$ = {plane['eta'].max():g}", xlabel=r"assumed $\sigma$ / true $\sigma$"
    )
    legend_below(figure)
    return figure
