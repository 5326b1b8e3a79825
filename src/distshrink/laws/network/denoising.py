"""Denoising score matching: trains the noise-conditioned score on noisy rows, with no divergence and no clean data.

The rows have noise of variance 1. Each gets more, ±√v ε, and the score learns to point back. The two signs cancel the
part of the gradient that grows as v → 0.
"""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from tqdm import tqdm

from distshrink.arrays import Array
from distshrink.numerics.ica import independent_directions
from distshrink.numerics.principal import principal
from distshrink.shrinkage.scores.conditioned import ConditionedScore, Weights
from distshrink.shrinkage.scores.conditioned_torch import departure
from distshrink.shrinkage.scores.training import available_device, descend, training_mode

_MOST_AXES = 256  # beyond these the score is the Gaussian's, which bounds the cost of a step
_FEWEST_RIDGES, _WIDTH = 16, 128
_KNOTS, _SLOPE = np.linspace(-2, 2, 6), 1.5  # where a ridge's units start, in standard deviations
_ICA_ROWS, _ICA_STEPS = 50_000, 60  # 256 directions take about 40,000 rows
_ADDED_VARIANCES = (0.01, 1.0)
_MEAN_LEVEL, _LEVEL_SPREAD = 0.4, 0.2  # of t = log(1 + v)
_BATCH = 256
_RATES = Weights(1e-3, 2e-2, 2e-2, 1e-2, 1e-2, 4e-3, 4e-3, 2e-3)
_BETAS = (0.9, 0.99)  # Adam's; a round is short, so its memory of the gradient's size is too
_ROUND_STEPS, _ROUND_EPOCHS = (10, 100), 3  # a round is that many epochs, within these limits
_STEPS_TIMES_AXES, _FEW_AXES = 1000, 5  # but few axes are slow to overfit, and gain from longer rounds
_MOST_ROUNDS, _PATIENCE = 30, 3
_PROGRESS, _LEVEL = 0.005, 0.05  # shares of the gain: less in a round is none, and less in the last few is level
_CHECKED_ROWS = 4096
_CHANCE = 2  # standard errors
_DELAY = 3.0  # seconds before progress is shown


class Trained(NamedTuple):
    score: ConditionedScore
    beats_gaussian: bool  # on the held-out rows, beyond chance
    converged: bool


@training_mode()
def train(points: Array, held_out: Array, rng: np.random.Generator, device: str = "cpu") -> Trained:
    """The ridges are trained alone first: with few rows, the dense part would overfit before they had their shapes."""
    place, frame = available_device(device), principal(points)
    variances = frame.variances[:_MOST_AXES]
    frame = frame._replace(variances=np.maximum(frame.variances, 1))
    rows, checked = (frame.coordinates(each)[:, :_MOST_AXES] for each in (points, held_out))
    start = _initial_weights(rows / np.sqrt(variances), rng)
    trainer = _Trainer(start, rows, checked, frame.variances[:_MOST_AXES], rng, place)
    with tqdm(desc="training the score", unit=" steps", delay=_DELAY, leave=False, disable=None) as bar:
        trainer.run(bar, dense=False)
        converged = trainer.run(bar, dense=True)
    weights = Weights(*(each.cpu().numpy().astype(float) for each in _unstandardised(trainer.best)))
    return Trained(ConditionedScore(frame, weights), trainer.beats_gaussian(), converged)


def _initial_weights(z: Array, rng: np.random.Generator) -> Weights:
    """The Gaussian's score. Descent is slow to find a shape among many directions, so FastICA proposes them."""
    count = z.shape[1]
    others = rng.standard_normal((count, max(_FEWEST_RIDGES - count, 0)))
    directions = np.hstack([independent_directions(z[:_ICA_ROWS], _ICA_STEPS), others])
    units = np.ones((len(_KNOTS), 1, directions.shape[1]))
    return Weights(
        directions=directions / np.linalg.norm(directions, axis=0),
        slopes=_SLOPE * units,
        offsets=-_SLOPE * _KNOTS[:, None, None] * units,
        heights=np.zeros((2, *units.shape)),
        tilts=np.zeros((2, directions.shape[1])),
        first=rng.standard_normal((count + 2, _WIDTH)) / np.sqrt(count + 2),
        second=rng.standard_normal((_WIDTH + 1, _WIDTH)) / np.sqrt(_WIDTH),
        last=np.zeros((_WIDTH, count)),
    )


def _from_standard(middle: Tensor, change: Tensor) -> Tensor:
    """The value at t = 0 and the slope, of a line that is trained in standard units of t, where the two do not mix."""
    slope = change / _LEVEL_SPREAD
    return torch.stack([middle - _MEAN_LEVEL * slope, slope])


def _unstandardised(weights: Weights) -> Weights:
    level_row, bias = _from_standard(weights.first[-1], weights.first[-2]).flip(0)
    return weights._replace(
        heights=_from_standard(*weights.heights),
        tilts=_from_standard(*weights.tilts),
        first=torch.vstack([weights.first[:-2], level_row, bias]),
    )


class _Trainer:
    """Keeps the best weights so far. Random numbers come from NumPy, and so are alike on any device."""

    def __init__(
        self,
        start: Weights,
        rows: Array,
        checked: Array,
        variances: Array,
        rng: np.random.Generator,
        place: torch.device,
    ) -> None:
        self.rng, self.place = rng, place
        self.rows, self.variances = self._tensor(rows), self._tensor(variances)
        self.best = Weights(*map(self._tensor, start))
        self.owners = np.arange(_CHECKED_ROWS) % len(checked)  # few held-out rows are repeated, with fresh noise
        self.checked = [self._with_noise(each) for each in self._tensor(checked[self.owners]).split(_BATCH)]
        self.best_losses = np.zeros(_CHECKED_ROWS)  # the Gaussian's

    def run(self, bar: tqdm, *, dense: bool) -> bool:
        """Rounds of Adam, each judged by its mean weights; one that gains nothing halves the rate. Did it level off?"""
        weights = Weights(*(each.clone().requires_grad_() for each in self.best))
        adam = torch.optim.Adam([{"params": [each]} for each in weights], betas=_BETAS, fused=True)
        misses, history = 0, [self.best_losses.mean()]
        steps = int(np.clip(_ROUND_EPOCHS * len(self.rows) / _BATCH, *_ROUND_STEPS))
        steps = max(steps, _STEPS_TIMES_AXES // max(len(self.variances), _FEW_AXES))
        while misses < _PATIENCE and len(history) <= _MOST_ROUNDS:
            for group, rate in zip(adam.param_groups, _RATES, strict=True):
                group["lr"] = rate / 2**misses
            mean = self._round(adam, weights, steps, dense=dense)
            with torch.no_grad():
                losses = torch.cat([self._losses(mean, *each, dense=dense) for each in self.checked]).cpu().numpy()
            misses += not losses.mean() < history[-1] * (1 + _PROGRESS)
            if losses.mean() < history[-1]:
                self.best, self.best_losses = mean, losses
            history.append(self.best_losses.mean())
            bar.update(steps)
        return misses == _PATIENCE or bool(history[-1] > history[-_PATIENCE - 1 :][0] * (1 + _LEVEL))

    def _round(self, adam: torch.optim.Adam, weights: Weights, steps: int, *, dense: bool) -> Weights:
        """The mean of the weights over so many steps."""
        mean = Weights(*map(torch.zeros_like, weights))

        def add_to_mean() -> None:
            for total, weight in zip(mean, weights, strict=True):
                total.add_(weight.detach(), alpha=1 / steps)

        batches = (self.rows[self.rng.integers(len(self.rows), size=_BATCH)] for _ in range(steps))
        losses = (self._losses(weights, *self._with_noise(batch), dense=dense).mean() for batch in batches)
        descend(adam, losses, add_to_mean)  # a round that is not finite gains nothing, and is not kept
        return mean

    def beats_gaussian(self) -> bool:
        by_row = np.bincount(self.owners, self.best_losses) / np.bincount(self.owners)
        return bool(by_row.mean() < -_CHANCE * by_row.std() / np.sqrt(len(by_row)))

    def _with_noise(self, rows: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        added = self._tensor(self.rng.uniform(*_ADDED_VARIANCES, (len(rows), 1)))
        noise = self._tensor(self.rng.standard_normal(rows.shape, dtype=np.float32)) * added.sqrt()
        return rows.repeat(2, 1), torch.cat([noise, -noise]), added.repeat(2, 1)

    def _losses(self, weights: Weights, rows: Tensor, noise: Tensor, added: Tensor, *, dense: bool) -> Tensor:
        """½‖s + noise / v‖² for each pair, less the Gaussian's, in a unit that does not depend on the data's spread."""
        widths = (self.variances + added).sqrt()
        z = (rows + noise) / widths
        change = departure(_unstandardised(weights), z, added.log1p(), dense=dense) / widths
        losses = (change * (change / 2 + (noise / added - z / widths))).sum(1)
        return losses.view(2, -1).mean(0) / self.variances.reciprocal().mean()

    def _tensor(self, values: np.ndarray) -> Tensor:
        return torch.as_tensor(values, dtype=torch.float32, device=self.place).contiguous()
