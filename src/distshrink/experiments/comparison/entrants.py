"""Which methods enter the comparison: those of `compare`, the user's denoisers, and the R peers if R has them."""

import copy
from typing import Any

from distshrink.experiments.comparison.grids import functions_named
from distshrink.experiments.comparison.r_packages import R_PEERS, how_to_install, installed
from distshrink.experiments.comparison.registry import is_builtin, r_peer_of, reference
from distshrink.pipeline.entries import function_of

Section = dict[str, Any]


class Entrants:
    def __init__(self, config: Section, conda_installs_r: bool = False) -> None:
        self.compare: Section = copy.deepcopy(config["compare"])  # with every entrant, and no other
        self.absent: dict[str, str] = {}  # each R peer that is left out, and how to install it
        self._add_denoisers(config.get("denoisers") or {})
        if not conda_installs_r:
            self._drop_absent_r_peers()

    def shown(self) -> list[str]:
        """The methods that the figures single out in place of ours: those that the config names, or else the user's."""
        entries = (entry for methods in self._lists() for entry in functions_named("methods", methods).items())
        return self.compare["show"] or list(dict.fromkeys(name for name, entry in entries if not is_builtin(entry)))

    def _lists(self) -> list[Section]:
        sections = (self.compare, self.compare["line"], self.compare["real"])
        return [section["methods"] for section in sections if section]

    def _add_denoisers(self, denoisers: Section) -> None:
        """The built-in ones are there already, as `identity` and `paper_maps`."""
        methods = self.compare["methods"]
        for name, entry in denoisers.items():
            if not entry or function_of(entry) == "builtin":
                continue
            listed = methods.setdefault(name, entry)
            if listed and reference("methods", name, listed) != reference("methods", name, entry):
                raise ValueError(f"denoisers.{name}: `compare.methods` has another method of that name; choose another")

    def _drop_absent_r_peers(self) -> None:
        for methods in self._lists():
            for name, entry in functions_named("methods", methods).items():
                if (peer := r_peer_of(entry)) and not installed(R_PEERS[peer].package):
                    methods[name] = None
                    self.absent[name] = how_to_install(peer)
