"""Each law of the noise, and the fitter's parts, against SciPy or a closed form."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from distshrink import noise
from distshrink.laws.grid import catalogue
from distshrink.laws.grid.pilot import PilotLaw
from distshrink.noise.readings import Request
from distshrink.noise.recording import rounding_step
from distshrink.numerics.laplace import find_mode, values_and_gradients
from distshrink.numerics.metropolis import metropolis_draws
from distshrink.numerics.sinh_arcsinh import from_normal, to_normal

REQUEST = Request(np.random.default_rng(0))
X, COUNTS = np.array([0.01, 0.2, 0.7]), np.arange(8.0)


@pytest.mark.parametrize(
    ("kind", "exact"), [(noise.Binomial(7), stats.binom(7, X)), (noise.Poisson(7), stats.poisson(7 * X))]
)
def test_counts(kind, exact):
    readings = kind.readings(COUNTS, REQUEST)
    law, half, pmf = readings.measurement.laws[0], np.full(8, 0.5 / 7), exact.pmf(COUNTS[:, None])
    assert_allclose(law.cdf(readings.values + half, readings.levels, X), exact.cdf(COUNTS[:, None]), atol=1e-9)
    assert_allclose(law.between(readings.values, half, readings.levels, X), pmf / pmf.max(1, keepdims=True))


def test_proportional_laws_have_the_stated_cv_and_match_their_draws(rng):
    values, ones = np.linspace(1, 8, 9), np.ones(200_000)
    for law in noise.Proportional(0.3).readings(values, REQUEST).measurement.laws:
        draws = law.draw(4 * ones, 0.3 * ones, rng)
        assert (draws.mean(), draws.std()) == pytest.approx((4, 1.2), rel=0.01)
        assert_allclose(
            law.cdf(values, 0.3 * ones[:9], np.array([4.0]))[:, 0], stats.ecdf(draws).cdf.evaluate(values), atol=0.005
        )


@given(skew=st.floats(-0.8, 0.8), lightness=st.floats(0.6, 1.6))
def test_the_sinh_arcsinh_transform_is_undone(skew, lightness):
    scores = np.linspace(-2.5, 2.5, 2001)
    values = from_normal(scores, np.array(skew), np.array(lightness))
    assert (np.diff(values) > 0).all()
    assert_allclose(to_normal(values, np.array(skew), np.array(lightness)), scores, atol=1e-6)


@given(seed=st.integers(0, 1000))
def test_every_shape_is_a_distribution_function(seed):
    t = np.sinh(np.linspace(-14, 14, 500))
    pilot = PilotLaw("", t, np.linspace(-2, 2, 101), t[[0, -1]])
    for shape in (
        *(catalogue.no_spread(pilot), catalogue.peaks_shape(pilot, 3)),
        *(catalogue.NORMAL, catalogue.SKEWED, catalogue.POWER_TAILS),
        *(*catalogue.sharp_shapes(pilot), *catalogue.spiked_shapes(pilot)),
    ):
        cdf = shape(np.random.default_rng(seed).uniform(-2, 2, (1, shape.starts.shape[1])), t)[0]
        assert (np.diff(cdf) > -1e-12).all() and cdf[0] < 0.01 and cdf[-1] > 0.99, shape.name


def test_the_mode_and_draws_match_a_conjugate_posterior(rng):
    y = rng.normal(0.7, 1, 400)

    def log_likelihoods(batch):
        return -((y - batch) ** 2 + np.log(2 * np.pi)) / 2

    mode = find_mode(log_likelihoods, np.ones(400), np.zeros((1, 1)))
    assert mode.log_marginal_likelihood == pytest.approx(
        stats.multivariate_normal.logpdf(y, cov=np.eye(400) + 1), abs=0.1
    )
    at_mode, slopes = values_and_gradients(log_likelihoods, mode.at)
    draws = metropolis_draws(lambda at: np.exp(log_likelihoods(at) - at_mode), slopes, np.ones(400), mode, 4000, rng)
    assert draws.mean() == pytest.approx(y.sum() / 401, abs=0.01)
    assert draws.std() == pytest.approx(401**-0.5, rel=0.1)


@given(step=st.sampled_from([1, 0.1, 0.133322, 5e-7, 250]))
def test_rounding_is_found_in_any_unit(step):
    values = np.random.default_rng(0).normal(20, 4, 300)
    assert rounding_step((np.round(values) * step).astype(np.float32).astype(float)) == pytest.approx(step, rel=1e-3)
    assert rounding_step(values * step) == rounding_step(np.repeat(values, 2) * step) == 0
