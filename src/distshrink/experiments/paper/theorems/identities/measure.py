"""Two formulas that the paper's text states in passing."""

import numpy as np

from distshrink.distributions.paper import paper_signal
from distshrink.experiments.paper.theorems.quadrature.errors import Setting
from distshrink.experiments.paper.theorems.quadrature.signals import Bumps
from distshrink.pipeline.storage import Row
from distshrink.shrinkage.maps import apply_map


def identity_rows(eta: float) -> list[Row]:
    return [
        {"quantity": name, "value": float(value)}
        for name, value in (_over_shrinkage(eta) | _printed_score(eta)).items()
    ]


def _over_shrinkage(eta: float) -> dict[str, float]:
    """Both sides of E T*T*ᵀ − E XXᵀ = −σ²(I + σ² E ∇²log q), by quadrature in two dimensions."""
    signal = Bumps(2)
    setting = Setting(signal, "gaussian", eta)
    nodes = np.linspace(-10, 10, 301) * np.sqrt(1 + 2 * eta)
    points, density = setting.on_grid(nodes)
    score, mass = density.score(), density.partial() * (nodes[1] - nodes[0]) ** 2
    moved = points + setting.move("tweedie", points, score)
    signal_moment = signal.means.T * signal.weights @ signal.means + np.diag(signal.weights @ signal.variances)
    left = moved.T * mass @ moved - signal_moment
    right = -2 * eta * (np.eye(2) + 2 * eta * np.tensordot(mass, score.known.jacobian, 1))
    return {
        "over_shrinkage_mismatch": np.linalg.norm(left - right) / np.linalg.norm(right),
        "over_shrinkage_eigenvalue": np.linalg.eigvalsh(left).max(),
    }


def _printed_score(eta: float) -> dict[str, float]:
    """The relative error in covariance of `first` on the paper's Gaussian, with the score of X and of Y."""
    signal, sigma, identity = paper_signal("gaussian"), np.sqrt(2 * eta), np.eye(2)
    scores = {"score_of_x": signal.noisy_score(1e-12), "score_of_y": signal.noisy_score(sigma)}
    covariance = -np.linalg.inv(scores["score_of_x"].derivatives(identity).jacobian[0])
    errors = {}
    for name, score in scores.items():
        images = apply_map(np.vstack([np.zeros(2), identity]), sigma, "first", score)
        matrix = images[1:] - images[0]  # the map is affine
        result = matrix.T @ (covariance + sigma**2 * identity) @ matrix
        errors[f"covariance_error_{name}"] = float(np.linalg.norm(result - covariance) / np.linalg.norm(covariance))
    return errors
