import numpy as np
import pandas as pd
import pytest

from distshrink.experiments.real_data.regimes import measure
from distshrink.experiments.real_data.regimes.page import by_regime
from distshrink.experiments.real_data.truths import packed


@pytest.fixture
def regime(rng):
    laws = {"a/b/flat": rng.uniform(-1.7, 1.7, (2000, 1)), "a/b/bell": rng.normal(size=(2000, 1))}
    populations = packed(laws | {"a/table": rng.normal(size=(2000, 2))}, {}, {})
    return lambda: pd.DataFrame(measure.regime_rows(populations, 0, "own", 4, 40, ["laplace"], 1, 60))


def test_a_regime_has_a_row_with_bounds_and_one_without(regime, tmp_path):
    table = regime()
    assert table[["bounds", "data_sets", "fits", "failures"]].to_numpy().tolist() == [[0, 2, 2, 0], [1, 2, 2, 0]]
    assert table["coverage"].min() > 0.7 and table["row_coverage"].min() > 0.8
    assert table["row_width"][1] < table["row_width"][0]

    assert by_regime(tmp_path) == []
    table.assign(coverage=[0.95, 0.85], row_coverage=0.93).to_csv(tmp_path / "real_regimes.csv")
    *_, shown, verdict = by_regime(tmp_path)
    assert [cell.split()[0] for cell in shown.splitlines()[-1].split("|")[1:5]] == ["4", "40", "95.0%", "85.0%"]
    assert "Under 90% of summaries are covered for 40 rows at noise 4 with bounds." in " ".join(verdict.split())
    assert "at least 92% of rows" in " ".join(verdict.split())


def test_a_failed_fit_covers_nothing(regime, monkeypatch):
    monkeypatch.setattr(measure, "recover", lambda *_, **__: 1 / 0)
    table = regime()
    assert table["failures"].tolist() == [2, 2]
    assert not np.any(table[["coverage", "row_coverage"]])
