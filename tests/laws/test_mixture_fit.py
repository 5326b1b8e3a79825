import numpy as np
import pytest
from scipy.optimize import minimize

from distshrink.laws.mixture import likelihood
from distshrink.laws.mixture.sample import Rows, Sample, needs_cells
from distshrink.laws.mixture.starts import clustered_start
from distshrink.noise.gaussian_mixture import noise_mixture


@pytest.mark.parametrize("sign", [1, -1])
def test_a_failed_line_search_has_not_converged(sign, rng, monkeypatch):
    """With the gradient's sign wrong, the optimiser gives up at its first step."""

    def with_sign(objective, start, **options):
        return minimize(lambda at: (objective(at)[0], sign * objective(at)[1]), start, **options)

    monkeypatch.setattr(likelihood, "minimize", with_sign)
    sample = Sample(Rows(rng.normal(0, 2, (500, 2)), np.ones((500, 2))), rng)
    start = clustered_start(sample, 1, rng)
    fit = likelihood.fit_mixture(sample, noise_mixture(np.full(2, 3.0)), start._replace(means=start.means + 1), False)
    assert fit.converged == (sign == 1)


def test_errors_in_alternating_order_are_all_seen(rng):
    errors = np.where(np.arange(40_000)[:, None] % 2, rng.lognormal(0, 1, (40_000, 3)), 1)
    assert needs_cells(Rows(np.zeros_like(errors), errors))
