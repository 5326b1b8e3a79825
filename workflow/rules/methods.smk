# The functions behind comparison.smk and leaderboard.smk.
from distshrink.experiments.comparison.r_packages import R_PEERS
from distshrink.experiments.comparison.registry import fingerprints, r_peer_of
from distshrink.experiments.leaderboard.plan import plan_join

warn_once = cache(logger.warning)


def environment_of(method):
    """An R peer's has no Python, so its job runs with the one that runs Snakemake."""
    peer = r_peer_of(method)
    return str(ROOT / R_PEERS[peer].environment) if peer else CONDA


def absent_peers(wildcards):
    """An input without files, so that only the targets that would have run these peers speak of them."""
    listed = [name for grid in GRIDS.values() for name in grid.functions["method"]] + list(REAL.methods)
    if not any(name.startswith("peer_") for name in listed):
        warn_once("No peer is run, so the ratios will be empty. The target `leaderboard` joins the stored peers.")
    for name, command in ENTRANTS.absent.items():
        warn_once(f"{name} is left out, since no R on the PATH has its package. To add it: {command}")
    return []


@cache
def join_plan(*parts):
    """Only `leaderboard` and `joined` ask for it, so no other target reads the stored tables."""
    settings = config["leaderboard"]
    try:
        return plan_join(ENTRANTS, SEED, ROOT / settings["stored"], settings["rerun"], parts)
    except ValueError as error:
        raise WorkflowError(f"The config is not valid:\n{error}") from None


def every_part():
    return (COMPARE["real"] or {}).get("parts", [])
