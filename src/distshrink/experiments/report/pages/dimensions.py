"""The study's tables in results/reference/dimensions.md."""

from pathlib import Path

import pandas as pd

from distshrink.experiments.common.intervals import Interval, ratio_of
from distshrink.experiments.common.markdown import table_of
from distshrink.experiments.report.claims.verdict import span

Method = tuple[str, str]  # a score and a map

LINEAR, FLOW, AUTO = ("none", "linear"), ("mixture", "flow"), ("none", "auto")
TWEEDIE, FIRST, SECOND = (("conditioned", name) for name in ("tweedie", "first", "second"))
_HEADS = {
    LINEAR: "Linear",
    FLOW: "Mixture",
    TWEEDIE: "`tweedie`",
    FIRST: "`first`",
    SECOND: "`second`",
    AUTO: "`auto`",
}
_SHOWN = [
    ("hidden_axes", 8, 10_000),
    ("hidden_axes", 64, 2000),
    ("hidden_axes", 64, 50_000),
    ("hidden_axes", 256, 50_000),
    ("chain", 64, 10_000),
    ("patches", 64, 20_000),
    ("digits", 64, 2000),
]
_SCORES = {"paper": "the paper's network", "conditioned": "our network", "exact": "the exact score"}


class Errors:
    """The table of seeds, by setting."""

    def __init__(self, folder: Path) -> None:
        self.rows = pd.read_csv(folder / "dimensions_seeds.csv")

    def of(self, signal: str, noise: str = "gaussian", measure: str = "axes") -> dict[tuple[int, int], pd.DataFrame]:
        """By dimension and n, in rising order: a row for each seed, and a column for each method."""
        rows = self.rows[(self.rows[["signal", "noise", "measure"]] == [signal, noise, measure]).all(axis=1)]
        return {
            setting: cell.pivot(index="seed", columns=["score", "method"], values="error")
            for setting, cell in rows.groupby(["dimension", "n"])
        }

    def ratios(
        self, signal: str, above: Method, below: Method, noise: str = "gaussian", measure: str = "axes"
    ) -> dict[tuple[int, int], Interval]:
        """In each setting that has both methods."""
        cells = self.of(signal, noise, measure)
        return {key: ratio_of(cell[above], cell[below]) for key, cell in cells.items() if {above, below} <= set(cell)}


def with_most_rows(ratios: dict[tuple[int, int], Interval]) -> dict[int, Interval]:
    return {dimension: ratio for (dimension, _), ratio in sorted(ratios.items())}


def results(folder: Path) -> str:
    errors = Errors(folder)
    lead = "On the hidden axes, with the most rows tried, `second` has this share of the error of linear rescaling:"
    return "\n\n".join([_table(errors), lead, _by_score(errors), _on_the_papers_signals(errors)])


def _table(errors: Errors) -> str:
    along_axes = errors.rows.query("measure == 'axes' and noise == 'gaussian'")
    floors = along_axes.groupby(["signal", "dimension", "n"])["floor"].mean()
    rows = []
    for signal, dimension, n in _SHOWN:
        means = [*errors.of(signal)[dimension, n][list(_HEADS)].mean(), floors[signal, dimension, n]]
        rows.append([signal.replace("_", " "), str(dimension), f"{n:,}", *(f"{mean:.3f}" for mean in means)])
    return table_of(["Signal", "d", "Rows", *_HEADS.values(), "Clean sample"], rows)


def _by_score(errors: Errors) -> str:
    ratios = {score: with_most_rows(errors.ratios("hidden_axes", (score, "second"), LINEAR)) for score in _SCORES}
    dimensions = sorted(set().union(*ratios.values()))
    rows = [
        [_SCORES[score], *(f"{found[each].value:.2f}" if each in found else "–" for each in dimensions)]
        for score, found in ratios.items()
    ]
    return table_of(["With", *(f"d = {each}" for each in dimensions)], rows)


def _on_the_papers_signals(errors: Errors) -> str:
    def gains(score: str) -> str:
        ratios = (
            errors.ratios(signal, (score, "first"), (score, "second"), measure="random")
            for signal in ("gaussian", "mixture", "square", "torus")
        )
        return span(ratio.value for each in ratios for ratio in each.values())

    scores = _SCORES | {"paper_longer": "the paper's network, trained for longer"}
    heads = ["On the signals of Figures 4 and 5, with", "Error of `first` over that of `second`"]
    return table_of(heads, [(name, gains(score)) for score, name in scores.items()])
