"""Coverage and width in each setting."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from distshrink.experiments.common.style import COLOURS, legend_below, new_figure, plain_log_ticks


def calibration_figure(calibration: pd.DataFrame) -> Figure:
    """How often the 95% intervals of `recover` hold the truth, and their width over 3.92 times the estimate's RMSE.

    The grey band is where an exact interval's coverage falls by chance 19 times in 20. Marks below it are named.
    """
    names = (
        calibration["signal"].str.replace("_", " ")
        + ", "
        + calibration["noise"].str.replace("_", " ")
        + calibration["n"].map(", n = {:,}".format)
    )
    places, settings = pd.factorize(names)
    figure, grid = new_figure(1, 2, 0.7 + 0.17 * len(settings), sharey=True, width_ratios=[3, 2])
    coverage, width = grid[0]
    chance = 1.96 * np.sqrt(0.95 * 0.05 / calibration["seeds"].min())
    coverage.axvspan(0.95 - chance, min(0.95 + chance, 1), color="0.92", linewidth=0, label="within chance of 95%")
    table = calibration.assign(place=places, excess=calibration["width"] / (3.92 * calibration["rmse"]))
    is_row = table["quantity"] == "individuals"
    summaries, individuals = table[~is_row], table[is_row]
    for axes, measure in ((coverage, "coverage"), (width, "excess")):
        spans = summaries.groupby("place")[measure].agg(["min", "max"])
        axes.hlines(spans.index, spans["min"], spans["max"], color=COLOURS["recover"], linewidth=0.7)
        axes.plot(summaries[measure], summaries["place"], "o", color=COLOURS["recover"], ms=2.5, label="summaries")
        axes.plot(individuals[measure], individuals["place"], "D", color="black", mfc="none", ms=5, label="individuals")
    for place, rows in table[table["coverage"] < 0.95 - chance].sort_values("coverage").groupby("place"):
        missed = ", ".join(rows["quantity"]).replace("_", " ")
        coverage.text(rows["coverage"].min(), place - 0.15, missed, va="bottom", clip_on=True)
    for axes, ideal in ((coverage, 0.95), (width, 1)):
        axes.axvline(ideal, color="0.3", linewidth=0.7, zorder=1)
        axes.grid(axis="y", color="0.9", linewidth=0.5)
    coverage.set(xlabel="coverage", yticks=range(len(settings)), yticklabels=settings, ylim=(len(settings) - 0.5, -0.5))
    coverage.xaxis.set_major_locator(MultipleLocator(0.05))
    coverage.xaxis.set_major_formatter("{x:.0%}")
    width.set(xlabel="width / (3.92 × RMSE)", xscale="log")
    plain_log_ticks(width.xaxis)
    legend_below(figure)
    return figure
