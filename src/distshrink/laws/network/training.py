"""The paper's network made safe for real data: standardised inputs, and stopping on held-out rows."""

import numpy as np

from distshrink.arrays import Array
from distshrink.noise.recording import rounding_step
from distshrink.numerics.robust import robust_spread
from distshrink.shrinkage.scores.layers import split_layers
from distshrink.shrinkage.scores.paper_trainer import PaperTrainer
from distshrink.shrinkage.scores.training import training_mode

_MAX_ROWS = 50_000
_MAX_STEPS = 4000
_PATIENCE_STEPS = 400
_PATIENCE_EPOCHS = 10  # on few rows, hundreds of steps would overfit
_LEVEL = 0.01  # a loss that last fell by less than this share of itself has levelled off
_JITTER_PER_STEP, _LEAST_JITTER = 0.75, 0.5  # enough to leave no trace of the lattice
_REACH = 8  # robust standard deviations; a squared loss cannot bear rows much farther out


@training_mode()
def train(points: Array, rng: np.random.Generator, device: str) -> tuple[Array, Array, bool]:
    """The parameters, the box (2, d) within which to trust them, and whether the loss had levelled off.

    `points` are centred, with unit noise.
    """
    points = points[rng.permutation(len(points))[:_MAX_ROWS]]
    reach = _REACH * robust_spread(points)
    points = _without_ties(points[(np.abs(points) < reach).all(1)], rng)
    values, vectors = np.linalg.eigh(np.atleast_2d(np.cov(points.T)))
    whitening = vectors / np.sqrt(np.maximum(values, 1)) @ vectors.T
    held_out, rest = np.split((points @ whitening)[None], [max(1, len(points) // 5)], axis=1)
    trainer = PaperTrainer(rest, [rng], device=device)
    losses: dict[int, float] = {}
    best_loss, best_step, best = np.inf, 0, trainer.parameters()
    patience = min(_PATIENCE_STEPS, _PATIENCE_EPOCHS * np.ceil(rest.shape[1] / trainer.batch_size))
    while trainer.steps < min(_MAX_STEPS, best_step + patience):
        trainer.run_epoch()
        losses[trainer.steps] = loss = trainer.loss(held_out)[0]
        if loss < best_loss:
            best_loss, best_step, best = loss, trainer.steps, trainer.parameters()
    earlier = min((loss for step, loss in losses.items() if step <= trainer.steps - patience), default=best_loss)
    converged = earlier - best_loss < _LEVEL * abs(best_loss)
    # s(y) = network(y W) W, and both factors fold into the outer layers.
    parameters = best[0].astype(np.float64)
    first, *_, last = split_layers(parameters, len(whitening))
    first[:-1], last[:] = whitening @ first[:-1], last @ whitening
    return parameters, np.stack([-reach, reach]), bool(converged)


def _without_ties(points: Array, rng: np.random.Generator) -> Array:
    """Smooth rounded columns, keeping their variance: the network would learn even a faint comb."""
    steps = np.array([rounding_step(column, uneven=True) for column in points.T])
    jitter = np.where(steps > 0, np.maximum(_JITTER_PER_STEP * steps, _LEAST_JITTER), 0)
    centre, variance = points.mean(0), points.var(0) + 1e-12
    smoothed = points - centre + jitter * rng.standard_normal(points.shape)
    return centre + smoothed * np.sqrt(variance / (variance + jitter**2))
