"""One remedy on the paper's signals, whose exact scores show where an error comes from."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import torch

from distshrink.arrays import Array
from distshrink.distributions.paper import SIGNALS, paper_signal
from distshrink.experiments.extensions.training_length.runs import fresh_sample, trained_networks
from distshrink.experiments.extensions.training_length.tuning.tables import training_remedies_table
from distshrink.metrics.slices import Projections
from distshrink.pipeline.storage import Row
from distshrink.shrinkage.maps import apply_map
from distshrink.shrinkage.scores.base import Score
from distshrink.shrinkage.scores.network import NetworkScore
from distshrink.shrinkage.scores.paper_network import from_vector
from distshrink.shrinkage.scores.training import matching_losses


class _Judge:
    """Fresh rows of one signal, with what the exact score gives there."""

    def __init__(self, seed: int, name: str, eta: float, size: int) -> None:
        signal, self.sigma = paper_signal(name), np.sqrt(2 * eta)
        clean, self.noisy = fresh_sample(seed, name, signal, eta, size)
        self.reference, exact = Projections(clean), signal.noisy_score(self.sigma)
        derivatives = exact.derivatives(self.noisy)
        self.score, self.loss_gradient = derivatives.value, derivatives.loss_gradient()
        self.exact_loss = float(np.mean((self.score**2).sum(1) / 2 + np.einsum("njj->n", derivatives.jacobian)))
        self.exact_errors = {method: self._error(method, exact) for method in ("identity", "first", "second")}

    def rows(self, parameters: Array) -> Iterator[Row]:
        network = NetworkScore(parameters, 2, np.float32)
        score, loss_gradient = network.value_and_loss_gradient(self.noisy)
        losses = matching_losses(from_vector(parameters, 2), torch.tensor(self.noisy, dtype=torch.float32))
        of_the_score = {
            "held_out_loss": losses.mean().item(),
            "exact_loss": self.exact_loss,
            "score_error": _root_mean_square(score - self.score),
            "loss_gradient_error": _root_mean_square(loss_gradient - self.loss_gradient),
        }
        for method in ("first", "second"):
            errors = {"exact_error": self.exact_errors[method], "identity_error": self.exact_errors["identity"]}
            yield {"denoiser": method, "error": self._error(method, network), **errors, **of_the_score}

    def _error(self, method: str, score: Score) -> float:
        return Projections(apply_map(self.noisy, self.sigma, method, score)).distance(self.reference)


def _root_mean_square(vectors: Array) -> float:
    return float(np.sqrt((vectors**2).sum(1).mean()))


def remedy_rows(seed: int, remedy: str, seeds: int, test_size: int, recipe: Row, tried: list[Row]) -> list[Row]:
    """Errors are sliced W₁. `tried` has the remedy's strengths on the development signals."""
    strength = 0.0
    if remedy != "none":
        strength = training_remedies_table(pd.DataFrame(tried)).query("chosen")["strength"].item()
    judges = {name: _Judge(seed, name, recipe["eta"], test_size) for name in SIGNALS}
    rows = []
    for run in trained_networks(seed, {name: paper_signal(name) for name in SIGNALS}, seeds, remedy, strength, recipe):
        labels = {"signal": run.signal, "remedy": remedy, "strength": strength, "epochs": run.epochs, "seed": run.seed}
        rows += [labels | row | {"epochs_used": run.epochs_used} for row in judges[run.signal].rows(run.parameters)]
    return rows
