"""The paper's maps from the noise-conditioned score, for rows that share one noise level."""

from dataclasses import dataclass

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.laws.score_map import ScoreMap, Units
from distshrink.shrinkage.scores.conditioned import ConditionedScore
from distshrink.shrinkage.steps import Step

MAPS = ("second", "first", "tweedie")  # on a thin signal the half step is too short, and Tweedie's is nearer


@storable("conditioned network")
@dataclass(frozen=True, eq=False)
class ConditionedNetwork:
    score: ConditionedScore

    def displacement(self, points: Array, errors: Array, step: Step, correlations: Array | None = None) -> Array:
        return step.apply(points, 1.0, self.score, None) - points


def fit(
    points: Array, held_out: Array, units: Units, rng: np.random.Generator, device: str
) -> tuple[list[ScoreMap], ConditionedScore]:
    """The maps, and their score. The rows are in `units`.

    There are no maps if it learned nothing beyond the covariance.
    """
    from distshrink.laws.network.conditioned_training import train

    score, beats_gaussian, converged = train(points, held_out, rng, device)
    model = ConditionedNetwork(score)
    unconverged = () if converged else ("the network",)
    if not beats_gaussian:
        return [], score
    maps = [
        ScoreMap(model=model, units=units, method=method, families={"network": 1.0}, unconverged=unconverged)
        for method in MAPS
    ]
    return maps, score
