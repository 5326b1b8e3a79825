import itertools

import numpy as np
import pandas as pd
import pytest
import torch
from numpy.testing import assert_allclose, assert_array_equal

from distshrink.experiments.extensions.training_length.measure import remedy_rows
from distshrink.experiments.extensions.training_length.remedies import checkpoints, denoising_loss
from distshrink.experiments.extensions.training_length.tables import training_length_table
from distshrink.experiments.report.claims.training_length import training_length_claims
from distshrink.shrinkage.maps import apply_map
from distshrink.shrinkage.scores.network import NetworkScore
from distshrink.shrinkage.scores.paper_trainer import PaperTrainer

RECIPE = {
    "eta": 0.5,
    "train_size": 200,
    "learning_rate": 0.01,
    "batch_size": 64,
    "device": "cpu",
    "checkpoints": [1, 2],
}


def generators(count):
    return [np.random.default_rng(seed) for seed in range(count)]


def test_the_denoising_loss_is_j_for_the_noisier_law(rng):
    """For s(y) = −ay in the plane, the mean of J is a² E‖y‖²/2 − 2a."""
    y, slope, spread = torch.tensor(rng.normal(size=(1, 200_000, 2))), 0.7, 0.5
    found = denoising_loss(spread, [rng])(lambda points: -slope * points, y).item()
    assert found == pytest.approx(slope**2 * (1 + spread**2) - 2 * slope, abs=0.015)


def test_early_stopping_keeps_each_networks_best_epoch_before_its_patience_ends(rng):
    datasets = rng.normal(size=(3, 100, 2))
    (found,) = checkpoints("early_stopping", 2, datasets, 1, generators(3), [30], RECIPE)
    trainer = PaperTrainer(datasets[:, 20:], generators(3), learning_rate=0.01, batch_size=64)
    weights, losses = zip(*((trainer.parameters(1), trainer.loss(datasets[:, :20])) for _ in range(30)), strict=True)
    for index, path in enumerate(np.transpose(losses)):
        end = next(epoch for epoch in range(1, 31) if epoch - 1 - path[:epoch].argmin() == 2)
        assert found.epochs_used[index] == path[:end].argmin() + 1
        assert_array_equal(found.parameters[index], weights[path[:end].argmin()][index])


def test_a_checkpoint_is_a_run_of_that_length(rng):
    datasets = rng.normal(size=(2, 100, 2))
    _, later = checkpoints("weight_decay", 3, datasets, 1, generators(2), [1, 3], RECIPE)
    alone = PaperTrainer(datasets, generators(2), learning_rate=0.01, batch_size=64, weight_decay=3).parameters(3)
    assert_array_equal(later.parameters, alone)


def test_the_strength_is_the_best_on_development_signals_and_the_exact_loss_is_right():
    tried = [{"remedy": "weight_decay", "strength": s, "error": e} for s, e in [(1, 0.01), (1, 1), (2, 0.2), (2, 0.2)]]
    table = training_length_table(pd.DataFrame(remedy_rows(0, "weight_decay", 2, 2000, RECIPE, tried)))
    assert set(table["strength"]) == {1}
    assert len(table) == 4 * 2 * 2
    assert (table["held_out_loss"] > table["exact_loss"]).all()
    precision = np.linalg.inv(np.array([[1.5, -1.0], [-1.0, 0.8]]) + np.eye(2))
    assert_allclose(table.query("signal == 'gaussian'")["exact_loss"], -np.trace(precision) / 2, atol=0.05)


@pytest.mark.parametrize("is_true", [True, False])
def test_each_claim_can_hold_and_fail(is_true, rng):
    remedies = ["none", "weight_decay", "early_stopping", "denoising"]
    keys = itertools.product("ab", range(5), remedies, [10, 200], ["first", "second"])
    seeds = pd.DataFrame(keys, columns=["signal", "seed", "remedy", "epochs", "denoiser"])
    late, scatter = seeds["epochs"] == 200, rng.lognormal(0, 0.02, len(seeds))
    seeds["error"] = np.where(late & (not is_true), 3, 0.1) * scatter
    seeds["loss_gradient_error"] = np.where(late & is_true, 50, 1) * scatter
    claims = training_length_claims(seeds.assign(identity_error=1, score_error=1), {"clear_gain": 2, "near_best": 1.15})
    assert [row["verdict"] for row in claims] == ["holds" if is_true else "does not hold"] * 6


def test_a_heap_of_equal_values_ruins_second_with_or_without_weight_decay(rng):
    """Such data have no score, and the loss has no least value. With Gaussian noise of the same size, all is well."""
    truth = rng.beta(0.2, 1.5, (1000, 1)) / 0.3
    heaped = rng.binomial(2, 0.3 * truth) / 2 / 0.3
    sigma = np.std(heaped - truth)
    for y, decay, is_ruined in [(heaped, 0, True), (heaped, 1, True), (rng.normal(truth, sigma), 0, False)]:
        trainer = PaperTrainer(y[None, :800], generators(1), weight_decay=decay)
        score = NetworkScore(trainer.parameters(15)[0], 1)
        assert (trainer.loss(y[None, 800:]).item() < -10 / sigma**2) == is_ruined  # a true score's is above −1/(2σ²)
        move = np.sqrt(np.mean((apply_map(y, sigma, "second", score) - y) ** 2)) / sigma
        assert move > 3 if is_ruined else move < 1
