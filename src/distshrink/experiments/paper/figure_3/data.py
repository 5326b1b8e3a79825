"""The sample behind Figure 3."""

from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Arrays


def sweep_data(seed: int, n: int) -> Arrays:
    """One X and one Z serve every η, which keeps the curves smooth and the disk free."""
    return {part: rng_for(seed, "sweep", part).standard_normal(n) for part in ("clean", "noise")}
