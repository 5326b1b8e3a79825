"""Errors that predict the value, and `independent_errors`."""

import warnings

import numpy as np
import pytest

from distshrink import DenoisingWarning, noise, recover
from distshrink.laws.dependence import fit_dependence
from distshrink.observations.limits import parse_limits
from distshrink.observations.observe import Facts, observe

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def linked(rng):
    errors = rng.uniform(0.3, 2, 600)
    return rng.normal(rng.normal(errors, 0.5), errors), errors


def test_independent_errors_turn_the_link_off(linked):
    y, errors = linked
    with pytest.warns(DenoisingWarning, match="predict its values"):
        assert recover(y, errors, kurtosis=3).mean().value == pytest.approx(errors.mean(), abs=0.15)
    with pytest.warns(DenoisingWarning, match="does not fit"):  # here the claim is false
        found = recover(y, errors, kurtosis=3, independent_errors=True)
    assert "precision" not in found.diagnostics.noise
    by_precision = np.average(y, weights=1 / (errors**2 + found.sd().value ** 2))
    assert found.mean().value == pytest.approx(by_precision, abs=0.15)
    assert by_precision < errors.mean() - 0.2


def test_independent_errors_are_true_or_false(linked):
    with pytest.raises(ValueError, match="True or False"):
        recover(*linked, independent_errors="no")


def test_probabilities_allow_for_a_false_link(rng):
    """These errors were made from the readings, so the link is false, and the true values are standard normal."""
    y = rng.normal(0, 2**0.5, 1000)
    errors = np.exp(0.15 * y)
    with pytest.warns(DenoisingWarning):
        found = recover(y, errors, kurtosis=3)
    with warnings.catch_warnings(action="ignore", category=DenoisingWarning):
        without_link = recover(y, errors, kurtosis=3, independent_errors=True).probability_above(0)
    chances = found.probability_above(0)
    assert (np.minimum(chances, 1 - chances) >= np.minimum(without_link, 1 - without_link) / 2 - 1e-9).all()
    assert np.abs(chances - without_link).max() > 0.05


@pytest.mark.parametrize("law", ["normal", "lognormal"])
def test_limits_that_follow_the_errors_are_no_link(law, rng):
    errors = rng.uniform(0.1, 0.6, 3000)
    y, limits = rng.normal(getattr(rng, law)(0.5, 1, 3000), errors), 3 * errors
    (readings,) = observe(y, errors, Facts(parse_limits(None, None, limits, None))).columns
    assert fit_dependence(readings) is None


@pytest.mark.parametrize("power", [0, 1])
def test_degrees_of_freedom_that_differ(power, rng):
    """Errors that fall with the number of readings, as those of means do, and errors that do not."""
    n = np.exp(rng.uniform(np.log(2), np.log(30), 6000)).round()
    sds = 3 / 8**0.5 * (8 / n) ** (power / 2)
    errors = noise.StandardErrors(sds * np.sqrt(rng.chisquare(n - 1) / (n - 1)), df=n - 1)
    assert recover(rng.normal(rng.normal(size=6000), sds), errors).sd().value == pytest.approx(1, abs=0.07)
