"""The file of a result, which keeps all of a fit but its rows."""

from dataclasses import dataclass

from distshrink import archive
from distshrink.checks.diagnostics import Diagnostics
from distshrink.files import PathLike
from distshrink.fit import Fit
from distshrink.laws.protocols import Law
from distshrink.noise import binomial, poisson, proportional  # noqa: F401  (a file may name their laws)
from distshrink.noise.replicates import kind  # noqa: F401
from distshrink.observations.observations import Layout
from distshrink.results.column import SavedColumn
from distshrink.results.correlation import Moments
from distshrink.results.whole_rows import SavedRows

VERSION = 1


@archive.storable("result")
@dataclass(frozen=True, eq=False)
class SavedResult:
    layout: Layout
    diagnostics: Diagnostics
    columns: list[SavedColumn]
    joint: Law | None  # None for one column
    pairs: dict[tuple[int, int], Moments]
    whole_rows: SavedRows | None = None  # None for one column, and in files of 0.3.0

    @property
    def fit(self) -> Fit:
        raise ValueError("a saved result holds none of the rows; pass them to predict(y, noise)")

    @property
    def law(self) -> Law:
        return self.joint or self.columns[0].posterior

    def column(self, index: int) -> SavedColumn:
        return self.columns[index]

    def moments(self, a: int, b: int) -> Moments:
        return self.pairs[a, b]

    def saved(self) -> "SavedResult":
        return self


def save(path: PathLike, saved: SavedResult) -> None:
    archive.write(path, "result", VERSION, {"result": saved})


def load(path: PathLike) -> SavedResult:
    return archive.read(path, "result", VERSION, lambda contents: contents["result"])
