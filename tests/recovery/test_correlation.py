import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from distshrink import Denoiser, DenoisingWarning, denoise, recover
from distshrink.observations.observe import Facts, observe
from distshrink.results.correlation import Correlations

pytestmark = pytest.mark.filterwarnings("error")
ROWS = 2000


def with_correlated_errors(rng, correlation):
    x = rng.multivariate_normal([0, 3], [[1, correlation], [correlation, 1]], ROWS)
    errors, r = rng.lognormal(0, 0.3, (ROWS, 2)), rng.uniform(0.5, 0.95, (ROWS, 1, 1))
    matrices = (np.eye(2) + r * (1 - np.eye(2))) * errors[:, None] * errors[:, :, None]
    return x, x + (np.linalg.cholesky(matrices) @ rng.normal(size=(ROWS, 2, 1)))[..., 0], matrices


def test_with_little_noise_it_is_pearsons(rng):
    y = rng.multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], ROWS)
    found, exact = recover(y, 1e-3, kurtosis=3).correlation(0, 1), stats.pearsonr(*y.T)
    assert_allclose(found, [exact.statistic, *exact.confidence_interval()], atol=0.006)


@pytest.mark.parametrize("correlation", [0, -0.6])
def test_a_covariance_for_each_row(correlation, rng):
    x, y, matrices = with_correlated_errors(rng, correlation)
    found = recover(pd.DataFrame(y, columns=["a", "b"]), matrices)
    assert np.corrcoef(y.T)[0, 1] > correlation + 0.3
    assert found.correlation("a", "b") == found.correlation(1, 0)
    assert found.correlation("a", "b", 0.999).low < correlation < found.correlation("a", "b", 0.999).high
    for values in (found.denoised.to_numpy(), found.sample(50_000)):
        assert_allclose(np.cov(values.T), np.cov(x.T), atol=0.12)


def test_a_denoiser_takes_a_covariance_for_each_row(rng, tmp_path):
    _, y, matrices = with_correlated_errors(rng, 0)
    y, matrices = 2 * y[:300], matrices[:300]
    Denoiser(matrices).fit(y).save(tmp_path / "saved")
    assert_allclose(Denoiser.load(tmp_path / "saved").transform(y[:2], matrices[:2]), denoise(y, matrices)[:2])
    with pytest.raises(ValueError, match="needs the default method"):
        denoise(y, matrices, method="second")


def test_a_column_with_no_spread_has_no_known_correlation(rng):
    y = rng.normal(size=(300, 2))
    found = recover((y - y.mean(0)) / y.std(0) * [2, 0.98], 1, kurtosis=3)
    assert found.correlation(0, 1)[1:] == (-1, 1)


def test_errors_that_must_be_correlated_are_named(rng):
    y = rng.normal(0, 1.3, (500, 1)) + rng.normal(0, 0.1, (500, 2))
    with pytest.warns(DenoisingWarning) as caught:
        recover(y, rng.uniform(0.9, 1, (500, 2)), kurtosis=3).correlation(0, 1)
    assert "give the errors' covariance" in str(caught[-1].message)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[1, 2], [2, 1]], "is no covariance matrix"),
        ([[0, 0.1], [0.1, 1]], "is no covariance matrix"),
        ([[1, 0.5], [0.2, 1]], "is not symmetric"),
        ([[-1, 0], [0, 1]], "has a negative variance"),
    ],
)
def test_a_matrix_that_is_no_covariance_is_named(matrix, message, rng):
    matrices = np.tile(np.eye(2), (50, 1, 1))
    matrices[7] = matrix
    with pytest.raises(ValueError, match=f"position 7: its noise matrix {message}"):
        recover(rng.normal(0, 2, (50, 2)), matrices)


def moments(y, errors, **facts):
    """A correlation needs no fit."""
    return Correlations(observe(y, errors, Facts(**facts))).moments(0, 1)


def test_rounding_does_not_weaken_it(rng):
    y = rng.normal(rng.multivariate_normal([0, 0], [[1, 0.8], [0.8, 1]], 20_000), 0.5)
    assert moments(y.round(), 0.5).correlation(0.95).value == pytest.approx(0.8, abs=0.02)


def test_rounding_too_coarse_to_correct_widens_the_interval(rng):
    y = rng.normal(rng.multivariate_normal([0, 0], [[1, 0.8], [0.8, 1]], 20_000), 0.5)
    found = moments(4 * (y / 4).round(), 0.5).correlation(0.95)
    assert found.low < 0.8 < found.high


def test_it_describes_the_population_and_not_the_precise_rows(rng):
    precise = np.arange(20_000) % 2 == 0
    x = rng.normal(size=(20_000, 2))
    x[precise, 1] = 0.8 * x[precise, 0] + 0.6 * x[precise, 1]
    errors = np.where(precise, 0.3, 1.5)
    y = rng.normal(x, errors[:, None])
    assert moments(y, errors).correlation(0.95).value == pytest.approx(0.4, abs=0.06)
    assert moments(y, errors, independent_errors=True).correlation(0.95).value > 0.65
