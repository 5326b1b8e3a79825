"""The README's findings. Its verdicts, and the heading that each stands under, follow from the tables too."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from distshrink.experiments.common.intervals import Interval
from distshrink.experiments.common.markdown import bullets, listing, paragraph, table_of, with_ends
from distshrink.experiments.common.outcomes import TIE_MARGIN, verb, wins
from distshrink.experiments.report.article.contrasts import contrasts
from distshrink.experiments.report.claims.verdict import span
from distshrink.experiments.report.pages.dimensions import LINEAR, SECOND, Errors, with_most_rows

_THEOREMS = [
    "`first` matches smooth moments",
    "`second` matches smooth moments",
    "`first` matches the Monge–Ampère",
    "`second` matches the Monge–Ampère",
]
_VERDICTS = {
    "holds": "Hold",
    "holds with caveat": "Hold with a caveat",
    "does not hold": "Do not hold",
    "too close to call": "Too close to call",
    "erratum": "Misprinted",
}
_ORIGINS = {"paper": "the paper's", "ours": "our own, which go beyond it"}
_YARDSTICK = (
    "The yardstick is linear rescaling, which corrects only the covariance. Figures are ratios of W₁ errors, "
    "with 95% intervals over the signals or data sets."
)
_Z_LIMIT = 1.96


class Finding(NamedTuple):
    helps: bool  # whether the maps beat linear rescaling there
    text: str


def findings(folder: Path) -> str:
    claims = pd.read_csv(folder / "claims.csv")
    found = [*_by_dimension(Errors(folder)), *_on_the_benchmarks(folder)]
    sections = {
        f"**Where the maps help.** {_YARDSTICK}": [each.text for each in found if each.helps],
        "**Where something simpler does as well.**": [each.text for each in found if not each.helps],
        "**The paper's experiments.**": list(_experiments(folder)),
    }
    blocks = [paragraph(_theorems(claims, pd.read_csv(folder / "rates.csv")))]
    for heading, texts in sections.items():
        blocks += [paragraph(heading), bullets(texts or ["Nowhere that we tried."])]
    return "\n\n".join([*blocks, paragraph("**In practice.**"), bullets(_in_practice(folder)), _tally(claims)])


def _in_practice(folder: Path) -> Iterator[str]:
    table = pd.read_csv(folder / "training_length.csv").query("denoiser == 'second'")
    longest = table[table["epochs"] == table["epochs"].max()]
    ratios = (longest["error"] / longest["identity_error"]).groupby(longest["remedy"])
    yield (
        f"With the paper's network [trained for {table['epochs'].max()} epochs](docs/training.md) in place of 10, "
        f"`second` has {span(ratios.get_group('none'), '.0f')} times the error of doing nothing. With weight decay it "
        f"has {span(ratios.get_group('weight_decay'))} times, and with early stopping "
        f"{span(ratios.get_group('early_stopping'))}."
    )


def _theorems(claims: pd.DataFrame, rates: pd.DataFrame) -> str:
    verdicts = claims.loc[claims["claim"].str.startswith(tuple(_THEOREMS)), "verdict"]
    if len(verdicts) != len(_THEOREMS):
        raise ValueError(f"claims.csv should have one claim that starts with each of {listing(_THEOREMS)}")
    heading = "The paper's theorems hold" if set(verdicts) == {"holds"} else "Not all of the paper's theorems hold"
    slopes = rates.groupby(["denoiser", "expected_slope"])["slope"].mean().map("{:.1f}".format)
    return (
        f"**{heading}.** Without sampling error, and with η = σ²/2, the error of Tweedie's formula has order "
        f"{slopes['tweedie', 1]} in η. The paper's two maps, `first` and `second`, have orders {slopes['first', 2]} "
        f"and {slopes['second', 3]}. Unless the noise has Gaussian fourth moments, `second` has order "
        f"{slopes['second', 2]}, or {slopes['second_kurtosis', 3]} with a term that the paper sketches."
    )


def _by_dimension(errors: Errors) -> Iterator[Finding]:
    ours = with_most_rows(errors.ratios("hidden_axes", SECOND, LINEAR))
    papers = with_most_rows(errors.ratios("hidden_axes", ("paper", "second"), LINEAR))
    if won := {dimension: ratio.value for dimension, ratio in ours.items() if wins(ratio)}:
        reach = max((dimension for dimension, ratio in papers.items() if wins(ratio)), default=None)
        yield Finding(
            True,
            f"On independent, non-Gaussian coordinates in {listing(won)} dimensions, given enough rows, `second` has "
            f"{span(won.values())} times the error of linear rescaling. That is with "
            "[a score network of ours](docs/dimensions.md) made for such signals. The paper's network, used for the "
            f"real data and the grid, gains {f'up to {reach} dimensions' if reach else 'nothing'}.",
        )
    if others := {dimension: ratio for dimension, ratio in ours.items() if not wins(ratio)}:
        standings = (
            f"{verb(ratio)} linear rescaling in {d} dimensions ({ratio.value:.2f})" for d, ratio in others.items()
        )
        yield Finding(False, f"On independent coordinates, `second` with our network {listing(standings)}.")


def _on_the_benchmarks(folder: Path) -> Iterator[Finding]:
    stored = {name: pd.read_csv(folder / f"{name}.csv") for name in ("comparison", "real_laws", "real_noise")}
    found = contrasts(stored, TIE_MARGIN).set_index(["study", "group", "method", "rival"]).sort_index()

    grid = found.loc["comparison", "all"]
    helps, standing = _both_maps(grid)
    yield Finding(helps, f"Over the {_count(grid)} signals of [our synthetic grid](docs/choosing.md), {standing}.")

    for shape in ("column", "table"):
        added = found.loc[shape, "gaussian"]
        linear, single, best = (_ratio(added, "second", rival) for rival in ("linear", "single_peer", "best_peer"))
        yield Finding(
            wins(linear),
            f"On {_count(added)} [real {shape}s](docs/real_data.md) with Gaussian noise added, `second` "
            f"{verb(linear)} linear rescaling: {with_ends(linear)}. It {verb(single)} the best single peer, "
            f"`{added['single_peer'].iloc[0]}`: {with_ends(single)}. It {verb(best)} the best peer picked afresh for "
            f"each data set and size: {with_ends(best)}.",
        )

    two_readings = found.loc["real_noise", "2"]
    helps, standing = _both_maps(two_readings)
    where = f"Under the real noise of {_count(two_readings)} data sets, which breaks the paper's assumptions"
    yield Finding(helps, f"{where}, {standing}.")


def _both_maps(setting: pd.DataFrame) -> Finding:
    first, second = (_ratio(setting, method, "linear") for method in ("first", "second"))
    standing = f"`first` {verb(first)} linear rescaling, and `second` {verb(second)} it"
    if verb(first) == verb(second):
        standing = f"`first` and `second` {verb(first, plural=True)} linear rescaling"
    return Finding(wins(first) or wins(second), f"{standing}: {with_ends(first)} and {with_ends(second)}")


def _ratio(setting: pd.DataFrame, method: str, rival: str) -> Interval:
    return Interval(*setting.loc[(method, rival), ["value", "low", "high"]])


def _count(setting: pd.DataFrame) -> int:
    return setting["data_sets"].max()


def _experiments(folder: Path) -> Iterator[str]:
    distances = pd.read_csv(folder / "wasserstein.csv")
    matches = (distances["z"].abs() < _Z_LIMIT).groupby(distances["convention"]).agg(["sum", "size"])
    on_the_line = matches.loc[["first_coordinate", "pooled", "coordinate_mean"], "sum"].max()
    in_the_plane, printed = matches.loc["exact"]
    yield (
        f"Of its {printed} printed Wasserstein values, {in_the_plane or 'none'} fit the distance in the plane, "
        f"and {on_the_line} fit one on the line, which we tried after seeing them."
    )
    in_figure_4 = distances[distances["signal"].isin(["gaussian", "mixture"])]
    errors = in_figure_4.pivot(index=["signal", "convention"], columns="denoiser", values=["mean", "published"])
    ours, theirs = (span(errors[each, "tweedie"] / errors[each, "second"], ".1f") for each in ("mean", "published"))
    yield (
        f"For its Figure 4, we find that Tweedie's formula has {ours} times the error of `second`. Its own values "
        f"give {theirs}, which it calls an order of magnitude."
    )


def _tally(claims: pd.DataFrame) -> str:
    counts = claims.groupby(["origin", "verdict"]).size()
    if unknown := set(counts.index) - {(origin, verdict) for origin in _ORIGINS for verdict in _VERDICTS}:
        raise ValueError(f"the README has no place for claims with the origin and verdict {listing(unknown)}")
    rows = [[name, *(str(counts.get((origin, each), 0)) for each in _VERDICTS)] for origin, name in _ORIGINS.items()]
    return table_of(["[Claims tested](results/reference/claims.csv)", *_VERDICTS.values()], rows)
