"""What a right answer from `recover` looks like, for tests of any kind of noise."""

import numpy as np
import pytest

from distshrink.metrics import wasserstein


def assert_recovered(found, x, threshold, distance=0.06):
    truth, rows = np.mean(x < threshold), found.individuals()
    assert found.share_below(threshold).value == pytest.approx(truth, abs=0.03)
    assert found.sd().value == pytest.approx(x.std(), rel=0.1)
    for values in (found.denoised, found.sample(20_000)):
        assert np.mean(values < threshold) == pytest.approx(truth, abs=0.03)
        assert wasserstein(values, x) < distance * x.std()
    assert 0.92 < np.mean((rows.low <= x) & (x <= rows.high)) < 0.985
