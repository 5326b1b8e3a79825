"""The study's table and findings in docs/dimensions.md."""

from pathlib import Path

import pandas as pd

from distshrink.experiments.common.intervals import Interval, ratio_of
from distshrink.experiments.common.markdown import bullets, listing, table_of, with_ends
from distshrink.experiments.common.outcomes import verb, wins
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
_CLEAR_ADVANTAGE = 0.1  # of a classifier: accuracy above ½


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
    findings = [each(errors) for each in (_rows_needed, _patches, _fourth_moments, _papers_figures, _worst_choice)]
    lead = "On the hidden axes, with the most rows tried, `second` has this share of the error of linear rescaling:"
    return "\n\n".join([_table(errors), lead, _by_score(errors), bullets(findings)])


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


def _rows_needed(errors: Errors) -> str:
    ours = errors.ratios("hidden_axes", SECOND, LINEAR)
    needs = []
    for dimension in with_most_rows(ours):
        tried = {n: wins(ratio) for (d, n), ratio in ours.items() if d == dimension}
        fewest = min((n for n in tried if tried[n]), default=None)
        if len(tried) > 1:
            rows = f"{fewest:,}" if fewest else f"none up to {max(tried):,}"
            needs.append(f"{rows} at d = {dimension}")
    lead = "Of the sizes tried, the fewest with which `second` beats linear rescaling there are"
    return f"**The network needs rows.** {lead} {listing(needs)}."


def _patches(errors: Errors) -> str:
    against = {"Tweedie's formula": TWEEDIE, "the mixture": FLOW}
    ratios = {name: with_most_rows(errors.ratios("patches", SECOND, rival))[64] for name, rival in against.items()}
    standing = listing(f"{verb(ratio)} {name}" for name, ratio in ratios.items())
    least = min(cell.mean().min() for cell in errors.of("patches", measure="classifier").values())
    told = "every method's patches" if least > _CLEAR_ADVANTAGE else "not every method's patches"
    return (
        f"**On patches** at d = 64, `second` {standing}, with {listing(map(with_ends, ratios.values()))} times "
        "their errors. "
        f"A classifier tells {told} from clean ones: its accuracy is {0.5 + least:.0%} or more."
    )


def _fourth_moments(errors: Errors) -> str:
    gains = with_most_rows(errors.ratios("hidden_axes", SECOND, ("conditioned", "second_kurtosis"), "laplace"))
    factors = listing(f"{with_ends(gain)} at d = {dimension}" for dimension, gain in gains.items())
    return f"**The fourth-moment term** divides the error of `second` under Laplace noise by {factors}."


def _papers_figures(errors: Errors) -> str:
    def gains(score: str) -> str:
        ratios = (
            errors.ratios(signal, (score, "first"), (score, "second"), measure="random")
            for signal in ("gaussian", "mixture", "square", "torus")
        )
        return span(ratio.value for each in ratios for ratio in each.values())

    scores = _SCORES | {"paper_longer": "the paper's network trained for longer"}
    return (
        "**In the paper's Figures 4 and 5,** the error of `first` over that of `second` is "
        f"{listing(f'{gains(score)} with {name}' for score, name in scores.items())}."
    )


def _worst_choice(errors: Errors) -> str:
    ratios = {}
    for (signal, noise), _ in errors.rows.groupby(["signal", "noise"]):
        for (dimension, n), cell in errors.of(signal, noise).items():
            if AUTO in cell:
                rivals = cell[[method for method in cell if method != AUTO and method[0] != "exact"]]
                name = f"{signal.replace('_', ' ')} at d = {dimension} with {n:,} rows"
                ratios[name, noise] = ratio_of(cell[AUTO], rivals[rivals.mean().idxmin()])
    ranked = sorted(ratios, key=lambda setting: -ratios[setting].value)
    return (
        f"**`auto` is farthest from the best method** on the {ranked[0][0]}, where it has "
        f"{with_ends(ratios[ranked[0]])} times that method's error. "
        f"In the other {len(ranked) - 1} settings it has at most {ratios[ranked[1]].value:.2f}."
    )
