"""Errors that predict the value, and `independent_errors`."""

import numpy as np
import pytest

from distshrink import DenoisingWarning, recover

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
