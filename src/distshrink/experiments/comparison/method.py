"""A method from the config, ready to be called on what a study offers."""

from collections.abc import Callable
from functools import partial
from pkgutil import resolve_name
from typing import Any

from distshrink.pipeline.entries import ARGUMENTS, Entry, load_entry
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Row

# Found by name: importing it would load torch for every method, and rerun them all when the training changes.
_PAPER_SCORE = "distshrink.experiments.comparison.ours.network:paper_score"


class Method:
    def __init__(self, name: str, entry: Entry, offered: tuple[str, ...] = ARGUMENTS) -> None:
        self.name = name
        self._function, self.wanted = load_entry(entry, offered)
        self._train = resolve_name(_PAPER_SCORE) if "score" in self.wanted else None

    def fit_to(self, offered: Row, stream: tuple[Any, ...]) -> Callable[[], Any]:
        """The call to time. `stream` names the data set, and with it the method's random numbers."""
        return partial(self._call, offered | {"rng": rng_for(*stream, self.name)}, stream)

    def _call(self, offered: Row, stream: tuple[Any, ...]) -> Any:
        if self._train:  # the very network of the paper's maps, whose training is part of their time too
            offered = offered | {"score": self._train(offered["y"], rng_for(*stream, "paper_maps"))}
        return self._function(**{key: offered[key] for key in self.wanted})
