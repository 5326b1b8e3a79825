"""Sharing fits between tests hides no difference between them."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from distshrink import recover
from distshrink.laws.grid import fit as grid
from tests.shared_fits import shared_family

Y = np.random.default_rng(7).normal(0, 2, 30)


@pytest.mark.filterwarnings("ignore::distshrink.DenoisingWarning")
def test_a_fit_is_reused_only_for_the_same_arguments(monkeypatch):
    alone, real, fits = recover(Y, 1, kurtosis=3), grid.fit, []

    def counted(*arguments):
        fits.append(real(*arguments))
        return fits[-1]

    monkeypatch.setattr(grid, "fit", shared_family(counted))
    for y in (Y, Y.tolist()):
        found = recover(y, 1, kurtosis=3)
        assert (found.sd(), found.diagnostics.model_check) == (alone.sd(), alone.diagnostics.model_check)
        assert_array_equal(found.denoised, alone.denoised)
    assert len(fits) == 1
    changes = [{"y": np.nextafter(Y, 9)}, {"noise": 0.9}, {"seed": 1}, {"clusters": np.arange(30) % 9}]
    for change in changes:
        recover(**{"y": Y, "noise": 1, "kurtosis": 3} | change)
    assert len(fits) == 1 + len(changes)
