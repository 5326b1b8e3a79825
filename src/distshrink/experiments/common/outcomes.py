"""Whether a method wins, ties or loses, and the words for that in the README and the docs."""

from distshrink.experiments.common.intervals import Interval

TIE_MARGIN = 0.05  # the default of claims.tie_margin, which the stored article uses
_VERBS = {"wins": "beats", "loses": "loses to", "ties": "ties", "unclear": "cannot be told from"}


def outcome(ratio: Interval, tie_margin: float) -> str:
    """A difference within the margin is a tie, however sure. A larger one counts only if its interval excludes 1."""
    if max(ratio.value, 1 / ratio.value) <= 1 + tie_margin:
        return "ties"
    return "wins" if ratio.high < 1 else "loses" if ratio.low > 1 else "unclear"


def verb(ratio: Interval) -> str:
    """How a method stands to a rival, from the ratio of their errors."""
    return _VERBS[outcome(ratio, TIE_MARGIN)]
