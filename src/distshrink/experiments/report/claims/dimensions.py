"""What the maps do in many dimensions, and with a better score."""

from collections.abc import Iterator

import pandas as pd

from distshrink.experiments.common.intervals import Interval, greatest, least, ratio_of
from distshrink.experiments.report.claims.verdict import claim
from distshrink.pipeline.storage import Row

Method = tuple[str, str]  # a score and a map

_SOURCE = "Section 6 (stored study)"
_LINEAR, _AUTO, _FLOW = ("none", "linear"), ("none", "auto"), ("mixture", "flow")
_TWEEDIE, _FIRST, _SECOND = (("conditioned", name) for name in ("tweedie", "first", "second"))


def _cells(rows: pd.DataFrame, query: str, measure: str = "axes") -> list[pd.DataFrame]:
    """For each setting, the errors with a row for each seed and a column for each method."""
    chosen = rows[rows["measure"] == measure].query(query).groupby(["signal", "dimension", "n", "noise"])
    return [cell.pivot(index="seed", columns=["score", "method"], values="error") for _, cell in chosen]


def _ratios(cells: list[pd.DataFrame], above: list[Method], below: list[Method]) -> list[Interval]:
    return [ratio_of(cell[a], cell[b]) for cell in cells for a in above for b in below if a in cell and b in cell]


def slice_claims(rows: pd.DataFrame) -> Iterator[Row]:
    gain = least(_ratios(_cells(rows, "n > 0"), [_LINEAR, _FLOW], [_FIRST, _SECOND]))
    signal, dimension, n = rows.iloc[0][["signal", "dimension", "n"]]
    yield claim(
        "With many non-Gaussian directions, the learned maps beat linear rescaling and the mixture",
        "Section 6",
        f"on {signal.replace('_', ' ')} at d = {dimension} and n = {n:,}, `first` and `second` both beat both",
        f"least gain {gain:.2f}",
        gain.at_least(1),
        interval=gain,
        origin="ours",
    )


def stored_claims(rows: pd.DataFrame, criteria: Row) -> Iterator[Row]:
    """From the full study. Errors are along the hidden or principal axes, and the score is the conditioned one."""
    yield from _map_claims(rows)
    yield _rescue_claim(rows)
    yield from _default_claims(rows, criteria)


def _everywhere(text: str, criterion: str, gains: list[Interval]) -> Row:
    return claim(
        text,
        _SOURCE,
        f"{criterion}, in every setting",
        f"{sum(gain.low >= 1 for gain in gains)} of {len(gains)} intervals above 1; "
        f"gains from {least(gains):.2f} to {greatest(gains):.2f}",
        least(gains).at_least(1),
        interval=least(gains),
        origin="ours",
        revised="a caveat for holding in only some settings was withdrawn, as too kind",
    )


def _map_claims(rows: pd.DataFrame) -> Iterator[Row]:
    yield _everywhere(
        "The learned maps keep their gain on linear rescaling up to 256 dimensions",
        "on the hidden axes and the chain from d = 32, `second` has the lower error",
        _ratios(_cells(rows, "signal in ('hidden_axes', 'chain') and dimension >= 32"), [_LINEAR], [_SECOND]),
    )
    yield _everywhere(
        "On images, the half step beats Tweedie's",
        "on patches and digits, `second` has a lower error than `tweedie`",
        _ratios(_cells(rows, "signal in ('patches', 'digits')"), [_TWEEDIE], [_SECOND]),
    )
    yield _everywhere(
        "The fourth-moment term helps with a learned score",
        "under Laplace noise up to d = 8, it lowers the error of `second` with either network",
        [
            gain
            for score in ("conditioned", "paper")
            for gain in _ratios(_cells(rows, "noise == 'laplace'"), [(score, "second")], [(score, "second_kurtosis")])
        ],
    )


def _rescue_claim(rows: pd.DataFrame) -> Row:
    cells = _cells(rows, "signal in ('gaussian', 'mixture', 'square', 'torus')", "random")
    paper, longer, conditioned = (
        least(_ratios(cells, [(score, "first")], [(score, "second")]))
        for score in ("paper", "paper_longer", "conditioned")
    )
    better = greatest([longer, conditioned])
    return claim(
        "A better-trained score rescues `second` in Figures 4 and 5",
        _SOURCE,
        "from as many points, but trained for longer or conditioned on the noise, `second` has a lower sliced W₁ "
        "than `first` for all four signals",
        f"least gain {paper:.2f} as published, {longer:.2f} for longer, {conditioned:.2f} conditioned",
        better.at_least(1),
        interval=better,
        origin="ours",
    )


def _default_claims(rows: pd.DataFrame, criteria: Row) -> Iterator[Row]:
    for signal, key in (("hidden_axes", "hidden_share"), ("patches", "patch_share")):
        cells = _cells(rows, f"signal == '{signal}' and dimension == 64 and noise == 'gaussian'")
        share = _ratios(cells, [_AUTO], [_LINEAR])[-1]
        yield claim(
            f"On {signal.replace('_', ' ')} in 64 dimensions, `auto` is well ahead of linear rescaling",
            _SOURCE,
            f"at the largest n, at most {criteria[key]}× its error",
            f"{share:.2f}",
            share.at_most(criteria[key]),
            interval=share,
            origin="ours",
        )
    ratios, limit = [], criteria["near_best"]
    for cell in _cells(rows, "n > 0"):
        rivals = [method for method in cell if method != _AUTO and method[0] != "exact"]
        ratios.append(ratio_of(cell[_AUTO], cell[cell[rivals].mean().idxmin()]))
    yield claim(
        "`auto` is near the best method in every setting",
        _SOURCE,
        f"within {limit}× the best that has no exact score; caveat if no interval lies wholly above that",
        f"above it in {sum(each.value > limit for each in ratios)} of {len(ratios)} settings, "
        f"{sum(each.low > limit for each in ratios)} beyond sampling error; greatest ratio {greatest(ratios):.2f}",
        greatest(ratios).value <= limit,
        greatest(ratios).low <= limit,
        greatest(ratios),
        origin="ours",
    )
