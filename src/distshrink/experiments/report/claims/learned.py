"""What the paper reads from Figures 4 and 5. Every verdict here rests on seeds, and so on an interval."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from distshrink.experiments.common.intervals import LEVEL, Interval, greatest, least, ratio_of, share_of
from distshrink.experiments.paper.figures_4_5.published import PUBLISHED
from distshrink.experiments.report.claims.verdict import INTERVAL_ADDED, claim, span
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Row

_RESAMPLES = 2000
_PUBLISHED_ETA = 0.5
_FIGURE_4 = ("gaussian", "mixture")


class Distances:
    def __init__(self, table: pd.DataFrame) -> None:
        self.by_seed = table.pivot(index="seed", columns=["convention", "signal", "denoiser"], values="distance")
        self.conventions = list(table["convention"].unique())

    def pairs(self, above: str, below: str, *signals: str, convention: str = "") -> Iterator[list[pd.Series]]:
        """Two denoisers' distances, for each signal and convention, or for those named."""
        for name in [convention] if convention else self.conventions:
            for signal in signals or PUBLISHED:
                yield [self.by_seed[name, signal, denoiser] for denoiser in (above, below)]

    def ratios(self, above: str, below: str, *signals: str, convention: str = "") -> list[Interval]:
        return [ratio_of(*pair) for pair in self.pairs(above, below, *signals, convention=convention)]

    def matches(self, convention: str, z_limit: float) -> Interval:
        """How many published values lie within the limit, with a bootstrap interval over seeds."""
        keys = [(convention, signal, denoiser) for signal in PUBLISHED for denoiser in PUBLISHED[signal]]
        gaps = np.log(self.by_seed[keys].to_numpy() / [PUBLISHED[signal][denoiser] for _, signal, denoiser in keys])
        samples = np.concatenate([gaps[None], rng_for("matches").choice(gaps, (_RESAMPLES, len(gaps)))])
        found, *resampled = (np.abs(samples.mean(1)) < z_limit * samples.std(1, ddof=1)).sum(1)
        low, high = np.quantile(resampled, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], method="nearest")
        return Interval(int(found), int(min(low, found)), int(max(high, found)))

    def smaller_gain(self, convention: str) -> Interval:
        """The lesser gain of `second` on the Gaussian and the mixture, over the greater on the square and the torus."""
        first, second = (self.by_seed[convention].xs(name, axis=1, level="denoiser") for name in ("first", "second"))
        # Each signal's gain, made linear in the seeds, so that two gains compare as two means.
        gains = first.mean() / second.mean() * (1 + first / first.mean() - second / second.mean())
        return least(ratio_of(gains[a], gains[b]) for a in _FIGURE_4 for b in ("square", "torus"))


def learned_score_claims(table: pd.DataFrame, sweep: pd.DataFrame, criteria: Row) -> Iterator[Row]:
    distances = Distances(table)
    yield _printed_values(distances, criteria)
    yield _ranking(distances)
    yield _order_of_magnitude(distances, sweep, criteria["order_of_magnitude"])
    yield _margin(distances)
    yield _square(distances, 1 - criteria["share_of_seeds"])
    yield _smaller_gain(distances)


def _printed_values(distances: Distances, criteria: Row) -> Row:
    matches = {name: distances.matches(name, criteria["z_limit"]) for name in distances.conventions}
    best, needed = greatest(matches.values()), criteria["published_matches"]
    fitting = ", ".join(f"{count:d} for `{name}`" for name, count in matches.items() if count.value == best.value)
    return claim(
        "The sixteen printed values are Wasserstein distances of these experiments",
        "Figures 4 and 5",
        f"{needed} of them within |z| < {criteria['z_limit']} for exact W₁; caveat if for a convention chosen later",
        f"{matches['exact']:d} for exact; {fitting}",
        matches["exact"].at_least(needed),
        best.at_least(needed),
        matches["exact"],
        origin="paper",
        revised=INTERVAL_ADDED,
    )


def _ranking(distances: Distances) -> Row:
    gain = least(
        ratio for old in ("identity", "tweedie") for new in ("first", "second") for ratio in distances.ratios(old, new)
    )
    return claim(
        "With a learned score, `first` and `second` beat both older maps",
        "Figures 4 and 5",
        "a lower mean for every signal and convention",
        f"least gain {gain:.2f}",
        gain.at_least(1),
        interval=gain,
        origin="paper",
        revised=INTERVAL_ADDED,
    )


def _swept_gain(sweep: pd.DataFrame, signal: str) -> Interval:
    """The gain of `second` on `tweedie`: that of `first` on `tweedie` times that of `second` on `first`, end by end."""
    rows = sweep[(sweep["score"] == "learned") & (sweep["metric"] == "wasserstein") & (sweep["signal"] == signal)]
    nearest = min(rows["eta"], key=lambda eta: abs(eta - _PUBLISHED_ETA))
    by_map = rows[rows["eta"] == nearest].set_index("denoiser")
    first, second = (Interval.read(by_map.loc[name], "gain") for name in ("first", "second"))
    return Interval(*np.multiply(first, second))


def _order_of_magnitude(distances: Distances, sweep: pd.DataFrame, needed: float) -> Row:
    gains = [distances.ratios("tweedie", "second", *_FIGURE_4, convention=name) for name in distances.conventions]
    gain = greatest(map(least, gains))
    swept = least(_swept_gain(sweep, signal) for signal in _FIGURE_4)
    return claim(
        "With a learned score, the gain on `tweedie` is an order of magnitude",
        "Figure 4",
        f"`second` gains {needed}× on `tweedie` for both signals under some convention; "
        f"caveat if only on {sweep['n'].max():,} test points",
        f"gains of {span((each.value for pair in gains for each in pair), '.1f')}; on both, at best {gain:.1f}; "
        f"on the larger sample, {swept:.1f}",
        gain.at_least(needed),
        swept.at_least(needed),
        gain,
        origin="paper",
        revised=f"{INTERVAL_ADDED}; the caveat is new, since the floor at the paper's test size caps any map's gain",
    )


def _margin(distances: Distances) -> Row:
    gains = [least(distances.ratios("first", "second", *_FIGURE_4, convention=name)) for name in distances.conventions]
    clear, gain = sum(each.low > 1 for each in gains), least(gains)
    is_mostly_clear = 2 * clear > len(gains)
    return claim(
        "`second` beats `first` by a margin",
        "Figure 4",
        "a clearly lower mean for both signals, under every convention; caveat if under most",
        f"clear under {clear} of {len(gains)} conventions; least gain {gain:.3f}",
        clear == len(gains),
        is_mostly_clear or (None if greatest(gains).high > 1 else False),
        gain,
        origin="paper",
        revised=f"{INTERVAL_ADDED}; later ones asked for a gain in nearly every seed, which the paper does not claim, "
        "and let one convention leave it open; the first two included Figure 5, for which the paper claims no margin",
    )


def _square(distances: Distances, usual_share: float) -> Row:
    """The paper reports one draw, so that is contradicted only if such draws are rare."""
    pairs = list(distances.pairs("tweedie", "identity", "square"))
    ratios = [ratio_of(*pair) for pair in pairs]
    shares = [share_of(tweedie > identity) for tweedie, identity in pairs]
    return claim(
        "On the square, `tweedie` is worse than doing nothing",
        "Figure 5 (one draw)",
        f"a higher mean under every convention; caveat if at least {usual_share:.0%} of the draws agree under each",
        f"ratio of errors from {least(ratios):.2f} to {greatest(ratios):.2f}; "
        f"worse in {span((share.value for share in shares), '.0%')} of the seeds",
        least(ratios).at_least(1),
        least(shares).value >= usual_share,
        least(ratios),
        origin="paper",
        revised=f"{INTERVAL_ADDED}; later ones judged the paper's one draw by our mean alone",
    )


def _smaller_gain(distances: Distances) -> Row:
    ratios = [distances.smaller_gain(name) for name in distances.conventions]
    best = greatest(ratios)
    return claim(
        "`second` gains less on the square and the torus",
        "Section 6",
        "a smaller gain than on both other signals under every convention; caveat if under some; "
        "fails if no estimate points that way",
        f"the others' gain over theirs from {least(ratios):.2f} to {best:.2f}",
        least(ratios).at_least(1),
        best.value >= 1 and best.at_least(1),
        least(ratios),
        origin="paper",
        revised=f"{INTERVAL_ADDED}; in the second, one wide interval left it open with every estimate against it",
    )
