"""Finds the R packages behind the R peers. Each may be in another installation of R, as conda often needs."""

import os
import shutil
import subprocess
from functools import cache
from pathlib import Path
from typing import NamedTuple

SCRIPTS = Path(__file__).with_name("peers")


class RPeer(NamedTuple):
    package: str
    script: Path
    environment: str  # the conda file that has the package


class Installed(NamedTuple):
    rscript: str
    version: str


R_PEERS = {
    "peer_ashr": RPeer("ashr", SCRIPTS / "ashr.R", "workflow/envs/r.yaml"),
    "peer_deconvolver": RPeer("deconvolveR", SCRIPTS / "deconvolver.R", "workflow/envs/r.yaml"),
    "peer_mashr": RPeer("mashr", SCRIPTS / "mashr.R", "workflow/envs/mashr.yaml"),
}
_LIST_VERSIONS = (
    "for (name in commandArgs(TRUE)) if (nzchar(system.file(package = name))) "
    "writeLines(paste(name, format(utils::packageVersion(name))))"
)


def installed(package: str) -> Installed | None:
    """In the first R on the PATH that has it."""
    for folder in os.get_exec_path():
        if (rscript := shutil.which("Rscript", path=folder)) and (version := _versions(rscript).get(package)):
            return Installed(rscript, version)
    return None


def how_to_install(peer: str) -> str:
    return f"conda env create --file {R_PEERS[peer].environment} --prefix DIR, and add DIR/bin to the end of PATH"


@cache
def _versions(rscript: str) -> dict[str, str]:
    packages = [peer.package for peer in R_PEERS.values()]
    command = [rscript, "--default-packages=NULL", "-e", _LIST_VERSIONS, *packages]
    try:
        printed = subprocess.run(command, capture_output=True, text=True, timeout=60, stdin=subprocess.DEVNULL).stdout
    except (OSError, subprocess.TimeoutExpired):
        return {}  # a broken R must not stop the studies that need none
    return {name: version for name, _, version in (line.partition(" ") for line in printed.splitlines())}
