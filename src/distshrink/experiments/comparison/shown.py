"""Which methods a figure singles out, and in which colours."""

from collections.abc import Sequence

import pandas as pd

from distshrink.experiments.common.style import COLOURS, PEER

SINGLED_OUT = "#d55e00"  # no method of ours or of the paper's has this colour


def rows_named(table: pd.DataFrame, names: Sequence[str]) -> list[str]:
    """The table's methods among `names`, in their order."""
    present = set(table["method"])
    return [name for name in dict.fromkeys(names) if name in present]


def colour_of(method: str, shown: Sequence[str]) -> str:
    """A variant, such as `recover_kurtosis`, takes the colour of its method."""
    if method in shown and method not in COLOURS:
        return SINGLED_OUT
    return COLOURS.get(method, COLOURS.get(method.split("_")[0], PEER))
