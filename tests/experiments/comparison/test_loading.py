import numpy as np
import pytest

from distshrink.experiments.comparison import clock
from distshrink.experiments.comparison.ours import mixture
from distshrink.shrinkage.scores import training

LOADING_SECONDS = 1000


@pytest.mark.parametrize(("columns", "loads"), [(9, 0), (10, 1)])
def test_only_a_wide_fit_loads_torch_and_it_is_not_charged_for_that(columns, loads, monkeypatch):
    calls = []
    monkeypatch.setattr(training, "load_optimisers", lambda: calls.append(clock.charge(LOADING_SECONDS)))
    monkeypatch.setattr(mixture, "denoise", lambda y, errors: y)
    start = clock.now()
    mixture.auto(np.zeros((5, columns)), 1)
    assert len(calls) == loads
    assert clock.since(start)["cpu_seconds"] < LOADING_SECONDS / 2
