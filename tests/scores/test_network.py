import numpy as np
import pytest
import torch
from numpy.testing import assert_allclose
from torch import nn

from distshrink.shrinkage.maps import apply_map
from distshrink.shrinkage.scores.closed_form_loss import ClosedFormLoss
from distshrink.shrinkage.scores.layers import initial_parameters
from distshrink.shrinkage.scores.network import NetworkScore
from distshrink.shrinkage.scores.paper_network import drawn_network, from_vector, to_vector
from distshrink.shrinkage.scores.paper_trainer import PaperTrainer
from distshrink.shrinkage.scores.stack import Stack
from distshrink.shrinkage.scores.training import Trainer, score_matching


@pytest.mark.parametrize("dimension", [1, 2, 5])
@pytest.mark.parametrize("method", ["first", "second"])
def test_fast_maps_equal_autograd(dimension, method, rng):
    network = NetworkScore(2 * initial_parameters(dimension, rng), dimension)
    y = rng.normal(size=(1111, dimension))
    assert_allclose(apply_map(y, 1, method, network), apply_map(y, 1, method, network.by_autograd()), atol=1e-11)


@pytest.mark.parametrize("method", ["first", "second"])
def test_single_precision_changes_only_the_rounding(method, rng):
    parameters, y = initial_parameters(2, rng).astype(np.float32), rng.normal(size=(1111, 2))
    single = NetworkScore(parameters, 2, np.float32)
    assert_allclose(apply_map(y, 1, method, single), apply_map(y, 1, method, single.by_autograd()), atol=2e-5)


def plain_loss(network, batch):
    """J from the whole Jacobian of the batch, which shares no code with ours."""
    jacobian = torch.autograd.functional.jacobian(lambda y: network(y).sum(0), batch, create_graph=True)
    return (network(batch).square().sum(1) / 2 + torch.einsum("ini->n", jacobian)).mean()


def train_plainly(network, dataset, rng, epochs, optimiser):
    data = torch.tensor(dataset, dtype=torch.float32)
    for _ in range(epochs):
        for batch in data[rng.permutation(len(data))].split(128):
            optimiser.zero_grad()
            plain_loss(network, batch).backward()
            optimiser.step()
    return network


def generators(count):
    return [np.random.default_rng(seed) for seed in range(count)]


@pytest.mark.parametrize("closed_form", [False, True])
@pytest.mark.parametrize(("dimension", "decay"), [(1, 0), (3, 2.0)])
def test_a_stack_trains_as_each_network_would_alone(dimension, decay, closed_form, rng):
    datasets, objective = rng.normal(size=(3, 300, dimension)), ClosedFormLoss() if closed_form else score_matching
    stacked = PaperTrainer(datasets, generators(3), objective=objective, weight_decay=decay).parameters(3)
    for found, dataset, own in zip(stacked, datasets, generators(3), strict=True):
        network = drawn_network(dimension, own)
        weights = network.parameters()
        optimiser = torch.optim.AdamW(weights, weight_decay=decay) if decay else torch.optim.Adam(weights)
        assert_allclose(found, to_vector(train_plainly(network, dataset, own, 3, optimiser)), atol=2e-5)


@pytest.mark.parametrize("dimension", [1, 2, 5])
def test_the_closed_form_has_the_loss_and_gradient_of_autograd(dimension, rng):
    y = torch.tensor(rng.normal(size=(2, 17, dimension)))
    stack = Stack([from_vector(3 * initial_parameters(dimension, rng), dimension, torch.float64) for _ in y], y)
    losses, shares = [each(stack, y) for each in (ClosedFormLoss(), score_matching)], y.new_tensor([1, -3])
    torch.testing.assert_close(*losses)
    torch.testing.assert_close(*(torch.autograd.grad(loss @ shares, stack.trainable()) for loss in losses))


def test_the_held_out_loss_is_the_mean_of_j(rng):
    data = rng.normal(size=(1, 300, 2))
    trainer = PaperTrainer(data, [rng])
    expected = plain_loss(trainer.train(1)[0], torch.tensor(data[0], dtype=torch.float32)).item()
    assert trainer.loss(data) == pytest.approx([expected], abs=1e-5)


def softplus_network():
    return nn.Sequential(nn.Linear(2, 8), nn.LayerNorm(8), nn.Softplus(), nn.Linear(8, 2))


class GradientOfAnEnergy(nn.Module):
    def __init__(self):
        super().__init__()
        self.energy = nn.Sequential(nn.Linear(2, 8), nn.Softplus(), nn.Linear(8, 1, bias=False))

    def forward(self, y):
        y = y if y.requires_grad else y.clone().requires_grad_()
        return torch.autograd.grad(self.energy(y).sum(), y, create_graph=True)[0]


class LooseFeatures(nn.Module):
    """Its frequencies are neither a weight nor a buffer, and its last layer starts at zero."""

    def __init__(self):
        super().__init__()
        self.frequencies, self.last = torch.randn(2, 8), nn.Linear(8, 2, bias=False)
        nn.init.zeros_(self.last.weight)

    def forward(self, y):
        return self.last(torch.sin(y @ self.frequencies))


@pytest.mark.parametrize(
    ("build", "together"), [(softplus_network, True), (GradientOfAnEnergy, False), (LooseFeatures, False)]
)
def test_any_module_trains_as_it_would_alone(build, together, rng):
    def built(seed):
        torch.manual_seed(seed)
        return build()

    datasets = rng.normal(size=(2, 200, 2))
    trainer = Trainer([built(0), built(1)], datasets, generators(2))
    assert trainer.stack.runs_together == together
    for seed, (found, own) in enumerate(zip(trainer.train(2), generators(2), strict=True)):
        alone = built(seed)
        train_plainly(alone, datasets[seed], own, 2, torch.optim.Adam(alone.parameters()))
        torch.testing.assert_close(found.state_dict(), alone.state_dict(), rtol=0, atol=2e-5)


def test_training_finds_the_gaussian_score_and_leaves_the_seed_of_torch_alone(rng):
    before = torch.get_rng_state()
    network = NetworkScore(PaperTrainer(rng.normal(0, 2, (1, 6400, 2)), [rng]).parameters(10)[0], 2)
    y = rng.normal(size=(200, 2))
    assert np.abs(network(y) + y / 4).mean() < np.abs(y / 4).mean() / 2
    assert torch.equal(torch.get_rng_state(), before)


def test_training_errors_name_their_cause(rng):
    data = rng.normal(size=(1, 300, 2))
    with pytest.raises(FloatingPointError, match="loss turned NaN"):
        PaperTrainer(data, [rng], learning_rate=1e30).train(2)
    with pytest.raises(ValueError, match="device 'cuda:99' is not available"):
        PaperTrainer(data, [rng], device="cuda:99")
