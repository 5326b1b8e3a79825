"""Calls an R peer. It returns its fitted law as a small table, since writing many draws would outweigh some fits."""

from functools import cache

from distshrink.arrays import Array
from distshrink.experiments.comparison import clock
from distshrink.experiments.comparison.command import Command, command_for
from distshrink.experiments.comparison.r_packages import R_PEERS, SCRIPTS, how_to_install, installed


def fitted_law(peer: str, y: Array, errors: float | Array) -> Array:
    with clock.not_charged():
        command = _command(peer)
    return command.answer(y, errors)


@cache
def _command(peer: str) -> Command:
    package, script, _ = R_PEERS[peer]
    if (found := installed(package)) is None:
        raise ImportError(f"{peer} needs the R package {package}: {how_to_install(peer)}")
    return command_for(found.rscript, str(SCRIPTS / "serve.R"), str(script))
