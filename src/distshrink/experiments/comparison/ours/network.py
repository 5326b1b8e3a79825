"""The paper's three maps that need a score, with its network trained as it states."""

from numpy.random import Generator

from distshrink.arrays import Array
from distshrink.shrinkage.maps import METHODS, apply_map
from distshrink.shrinkage.scores.base import Score
from distshrink.shrinkage.scores.network import NetworkScore
from distshrink.shrinkage.scores.paper_trainer import PaperTrainer
from distshrink.shrinkage.scores.training import load_optimisers

_EPOCHS = 10

load_optimisers()  # here, so that no fit is charged for it


def paper_score(y: Array, rng: Generator) -> Score:
    return NetworkScore(PaperTrainer(y[None], [rng]).parameters(_EPOCHS)[0], y.shape[1])


def paper_maps(y: Array, sigma: float, rng: Generator) -> dict[str, Array]:
    score = paper_score(y, rng)
    return {method: apply_map(y, sigma, method, score) for method in METHODS if method != "identity"}
