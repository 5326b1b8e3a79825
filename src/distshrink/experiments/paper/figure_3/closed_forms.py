"""Closed forms for X ~ N(0, 1) under Gaussian noise, where every map multiplies y by a constant."""

import numpy as np

METRICS = ("second_moment", "wasserstein", "energy")


def exact_errors(method: str, eta: float) -> dict[str, float]:
    """The distances from T(Y) ~ N(0, a²) to N(0, 1), arranged so that nothing cancels at small η."""
    variance = 1 + 2 * eta
    ratio = eta / variance
    excess = {  # a² − 1
        "identity": 2 * eta,
        "tweedie": -2 * ratio,
        "first": eta * ratio,
        "second": variance * (ratio**3 + ratio**4 / 4),
    }[method]
    spread = np.sqrt(1 + excess)
    gap = abs(excess) / (spread + 1)
    energy = 2 * gap**2 / (2 * np.sqrt(spread**2 + 1) + np.sqrt(2) * (spread + 1))
    return dict(zip(METRICS, (abs(excess), np.sqrt(2 / np.pi) * gap, np.sqrt(2 / np.pi) * energy), strict=True))


def sampling_floor(eta: float, n: int) -> dict[str, float]:
    """The expected distances, for large n, between X and the perfect map's output Y/√(1 + 2η)."""
    from scipy.special import owens_t

    correlation = 1 / np.sqrt(1 + 2 * eta)
    grid = np.linspace(-9, 9, 721)
    # The variance of the gap between the two empirical distribution functions.
    gap_variance = 4 * owens_t(grid, np.sqrt((1 - correlation) / (1 + correlation))) / n
    floors = (
        np.sqrt(2 / np.pi * 4 * (1 - correlation**2) / n),
        np.trapezoid(np.sqrt(2 / np.pi * gap_variance), grid),
        2 * np.trapezoid(gap_variance, grid),
    )
    return dict(zip(METRICS, map(float, floors), strict=True))
