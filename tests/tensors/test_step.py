import itertools

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

import distshrink
from distshrink.distributions import paper_signal
from distshrink.tensors import loss_gradient, step

DIVERGENCES = ["exact", "heat", 3]
POINTS = [[0.0, 0.0], [1.5, -2.0]]
# From symbolic algebra, for the paper's two-component mixture at η = 0.5.
SYMBOLIC = {
    "identity": POINTS,
    "tweedie": [[-0.00955617005, -0.30211174658], [1.38862378497, -1.06347856076]],
    "first": [[-0.00477808503, -0.15105587329], [1.44431189248, -1.53173928038]],
    "second": [[0.00534991070, -0.15311866108], [1.52346576349, -1.42984533594]],
}


def normal_score(y, sigma):
    return -y / (1 + sigma**2)


def mixture_score(y, sigma):
    signal = paper_signal("mixture")
    weights, means, covariances = (torch.tensor(each) for each in (signal.weights, signal.means, signal.covariances))
    noisy = covariances + sigma**2 * torch.eye(2, dtype=y.dtype)
    offsets = y[:, None] - means
    pulls = -torch.einsum("kij,nkj->nki", noisy.inverse(), offsets)
    shares = (weights.log() - noisy.logdet() / 2 + (pulls * offsets).sum(2) / 2).softmax(1)
    return (shares[..., None] * pulls).sum(1)


def batch(*shape, dtype=torch.float64):
    return torch.randn(shape, dtype=dtype, generator=torch.Generator().manual_seed(0))


class ImageScore(torch.nn.Module):
    """It has the layers that are hard on autograd: a group norm, and attention with a fused kernel."""

    def __init__(self):
        super().__init__()
        torch.manual_seed(0)
        self.first, self.last = torch.nn.Conv2d(1, 4, 3, padding=1), torch.nn.Conv2d(4, 1, 3, padding=1)
        self.norm = torch.nn.GroupNorm(2, 4)

    def forward(self, y, sigma):
        hidden = torch.tanh(self.first(y) * sigma)
        tokens = hidden.flatten(2).transpose(1, 2)[:, None].contiguous()
        attended = torch.nn.functional.scaled_dot_product_attention(tokens, tokens, tokens)
        return self.last(self.norm(hidden + attended[:, 0].transpose(1, 2).reshape(hidden.shape)))


@pytest.mark.parametrize("divergence", ["exact", "heat"])
@pytest.mark.parametrize("method", SYMBOLIC)
def test_the_maps_equal_the_symbolic_values(method, divergence):
    moved = step(torch.tensor(POINTS).double(), mixture_score, 1.0, method=method, divergence=divergence)
    assert moved.numpy() == pytest.approx(np.array(SYMBOLIC[method]), abs=1e-10)


@pytest.mark.parametrize("count", [1, 6])
def test_probes_average_to_the_symbolic_values(count):
    torch.manual_seed(0)
    copies = 4000
    moved = step(torch.tensor(POINTS).double().repeat(copies, 1), mixture_score, 1.0, divergence=count)
    draws = moved.reshape(copies, 2, 2).numpy()
    standard_errors = draws.std(0) / np.sqrt(copies)
    assert (np.abs(draws.mean(0) - SYMBOLIC["second"]) < 4 * standard_errors).all()
    assert standard_errors.max() < 0.001 / np.sqrt(count)  # far below the term that is being tested


@given(
    shape=st.lists(st.integers(1, 3), min_size=1, max_size=4),
    sigma=st.floats(0.01, 5),
    share=st.floats(0, 1),
    divergence=st.sampled_from(DIVERGENCES),
)
def test_a_normal_signal_is_scaled_by_the_closed_form(shape, sigma, share, divergence):
    y, to = batch(*shape), share * sigma
    ratio = (sigma**2 - to**2) / 2 / (1 + sigma**2)
    factors = {"identity": 1, "tweedie": 1 - 2 * ratio, "first": 1 - ratio, "second": 1 - ratio - ratio**2 / 2}
    for method, factor in factors.items():
        torch.testing.assert_close(step(y, normal_score, sigma, to, method, divergence), factor * y)


@pytest.mark.parametrize("size", [3, 4, 9])
def test_a_score_that_is_no_gradient_gets_the_transposed_jacobian(size):
    matrix, y = batch(size, size), batch(5, size)

    def loss(point):
        jacobian = torch.func.jacrev(lambda at: torch.tanh(matrix @ at))(point)
        return torch.tanh(matrix @ point).square().sum() / 2 + jacobian.trace()

    expected = y + torch.tanh(y @ matrix.T) / 2 - torch.vmap(torch.func.grad(loss))(y) / 8
    torch.testing.assert_close(step(y, lambda at, _: torch.tanh(at @ matrix.T), 1.0), expected)


@pytest.mark.parametrize(("method", "divergence"), [("first", "exact"), *(("second", each) for each in DIVERGENCES)])
def test_gradcheck_in_the_points_the_weights_and_both_levels(method, divergence):
    def moved(y, weights, sigma, to):
        torch.manual_seed(0)
        return step(y, lambda at, level: torch.tanh(at @ weights / (1 + level)), sigma, to, method, divergence)

    inputs = [batch(2, 5), batch(5, 5), torch.tensor(0.8).double(), torch.tensor(0.3).double()]
    assert torch.autograd.gradcheck(moved, [each.requires_grad_() for each in inputs], fast_mode=True)


@pytest.mark.parametrize("divergence", DIVERGENCES)
@pytest.mark.parametrize("wanted", range(3))
def test_gradcheck_in_one_input_alone(wanted, divergence):
    def moved(y, weights, sigma):
        torch.manual_seed(0)
        return step(y, lambda at, level: torch.tanh(at @ weights / (1 + level)), sigma, divergence=divergence)

    inputs = [batch(1, 2), batch(2, 2), torch.tensor(0.8).double()]
    inputs[wanted].requires_grad_()
    assert torch.autograd.gradcheck(moved, inputs)


@pytest.mark.parametrize("divergence", DIVERGENCES)
def test_a_float32_image_model_gives_the_same_in_every_gradient_mode(divergence):
    model = ImageScore()

    def moved(score, dtype=torch.float32):
        torch.manual_seed(0)
        return step(batch(2, 1, 3, 3).to(dtype), score, 0.5, divergence=divergence)

    result = moved(model)
    assert (result.shape, result.dtype) == ((2, 1, 3, 3), torch.float32)
    result.sum().backward()
    assert all(weights.grad.abs().sum() > 0 for weights in model.parameters())
    for mode in (torch.no_grad, torch.inference_mode):
        with mode():
            plain = moved(model)
        assert not plain.requires_grad
        torch.testing.assert_close(plain, result.detach())
    assert not moved(model.requires_grad_(False)).requires_grad
    torch.testing.assert_close(moved(model.double(), torch.float64).float(), result.detach())


@pytest.mark.parametrize("divergence", DIVERGENCES)
@pytest.mark.parametrize(("dtype", "device"), [(torch.bfloat16, "cpu"), (torch.float32, "meta")])
def test_the_dtype_and_the_device_are_kept(dtype, device, divergence):
    """The meta device has no data, and refuses to mix with the processor's tensors as a GPU does."""
    y = torch.ones(2, 3, dtype=dtype, device=device)
    moved = step(y, lambda at, sigma: normal_score(at, sigma).double(), 1.0, divergence=divergence)
    assert (moved.dtype, moved.device) == (dtype, y.device)


def test_a_score_may_be_the_gradient_of_an_energy():
    def score(y, sigma):
        return torch.func.grad(lambda at: -at.square().sum() / (2 + 2 * sigma**2))(y)

    y = batch(3, 2)
    for method, divergence in itertools.product(["first", "second"], DIVERGENCES):
        with torch.no_grad():
            moved = step(y, score, 1.0, method=method, divergence=divergence)
        torch.testing.assert_close(moved, step(y, normal_score, 1.0, method=method))


def test_it_equals_denoise_with_the_same_score():
    y = batch(50, 2)
    by_denoise = distshrink.denoise(y.numpy(), 0.3, method="second", score=lambda at: mixture_score(at, 0.3))
    assert distshrink.tensors.step(y, mixture_score, 0.3).numpy() == pytest.approx(by_denoise, abs=1e-12)


def test_denoise_explains_a_float32_model():
    with pytest.raises(ValueError, match=r"called with float64.*tensors\.step"):
        distshrink.denoise(batch(50, 2).numpy(), 0.3, method="first", score=torch.nn.Linear(2, 2))


def test_no_noise_or_no_items_need_no_score():
    y = batch(2, 3)
    assert torch.equal(step(y, None, 0.0, divergence="heat"), y)
    assert step(y[:0], None, 1.0).shape == (0, 3)


def test_a_constant_score_is_not_taken_for_a_detached_one():
    y = batch(1, 3)
    torch.testing.assert_close(step(y, lambda at, _: torch.ones_like(at), 1.0), y + 0.5)


@pytest.mark.parametrize("divergence", DIVERGENCES)
@pytest.mark.parametrize("items", [1, 3])
def test_a_detached_score_is_refused(items, divergence):
    layer = torch.nn.Linear(2, 2).double()
    for score in (lambda y, sigma: layer(y.detach()) / sigma, torch.no_grad()(normal_score)):
        with pytest.raises(ValueError, match="detached from its input"):
            step(batch(items, 2), score, 1.0, divergence=divergence)


@pytest.mark.parametrize("score", [lambda y, _: -y, lambda y, sigma: normal_score(y, sigma.item())])
def test_heat_refuses_a_score_that_does_not_follow_sigma(score):
    with pytest.raises(ValueError, match="ignores sigma or is detached"):
        step(batch(3, 2), score, 1.0, divergence="heat")


@pytest.mark.parametrize(("method", "divergence"), [("first", "exact"), *(("second", each) for each in DIVERGENCES)])
@pytest.mark.parametrize(("score", "got"), [(lambda y, _: y[:, :1], r"shape \(3, 1\)"), (lambda y, _: (y,), "tuple")])
def test_a_score_of_the_wrong_shape_is_refused(score, got, method, divergence):
    with pytest.raises(ValueError, match=rf"of shape \(3, 2\), not {got}"):
        step(batch(3, 2), score, 1.0, method=method, divergence=divergence)


def test_an_exact_divergence_that_would_take_hours_is_refused_early(monkeypatch):
    clock = itertools.count(step=40)  # read once as the timing starts, and next after four directions
    monkeypatch.setattr(loss_gradient, "monotonic", lambda: next(clock))
    with pytest.raises(ValueError, match=r"over 784 values an item would take about 2\.2 hours; use divergence='heat'"):
        step(batch(1, 28, 28), normal_score, 1.0)
    assert next(clock) == 80
    assert step(batch(1, 6, 6), normal_score, 1.0).shape == (1, 6, 6)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"y": np.ones((2, 2))}, TypeError, "torch tensor, not ndarray"),
        ({"y": torch.ones(2, dtype=torch.uint8)}, TypeError, "floating-point"),
        ({"y": torch.tensor(1.0)}, ValueError, "must be a batch"),
        ({"sigma": -1.0}, ValueError, "0 ≤ to ≤ sigma"),
        ({"sigma": float("nan")}, ValueError, "finite"),
        ({"sigma": float("inf")}, ValueError, "finite"),
        ({"to": 2.0}, ValueError, "0 ≤ to ≤ sigma"),
        ({"sigma": torch.ones(2)}, ValueError, "one number for the whole batch"),
        ({"sigma": "1"}, TypeError, "sigma must be a number"),
        ({"method": "third"}, ValueError, "unknown method 'third'"),
        *(({"divergence": each}, ValueError, "divergence must be") for each in ("hutchinson", 0, 1.5, True, None)),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        step(**{"y": torch.ones(2, 2), "score": normal_score, "sigma": 1.0} | arguments)
