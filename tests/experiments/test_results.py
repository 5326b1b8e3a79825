import numpy as np
import pandas as pd
import pytest

from distshrink.experiments.paper.figures_4_5.published import summary_table
from distshrink.pipeline.storage import DamagedResultError, load_arrays, load_rows, save_arrays, save_rows
from distshrink.pipeline.tables import read_table, write_table
from distshrink.pipeline.verify import differences


def test_every_truncation_is_noticed(tmp_path):
    arrays, rows, *table = (tmp_path / name for name in ("a.npz", "r.json", "t.csv", "t.tex", "t.sha256"))
    save_arrays(arrays, {"x": np.arange(3.0)})
    save_rows(rows, [{"x": 1.25}, {"x": 2}])
    write_table(table, pd.DataFrame({"first_η": [0.125, 0.5]}))
    assert r"first\_$\eta$ \\" in table[1].read_text()
    readers = {arrays: lambda: load_arrays(arrays), rows: lambda: load_rows([rows])}
    for path, read in (readers | dict.fromkeys(table, lambda: read_table(table))).items():
        whole = path.read_bytes()
        for size in range(len(whole)):
            path.write_bytes(whole[:size])
            with pytest.raises(DamagedResultError, match=path.name):
                read()
        path.write_bytes(whole)


def test_summary_over_seeds():
    values = {"first": [1, 2, 3, 4], "second": [2, 1, 1, 0.038], "clean": [0.5] * 4}
    rows = [
        {"signal": "gaussian", "convention": "exact", "denoiser": name, "seed": seed, "distance": distance}
        for name, distances in values.items()
        for seed, distance in enumerate(distances)
    ]
    first = summary_table(pd.DataFrame(rows)).iloc[0]
    fields = ["published", "mean", "low", "high", "seeds", "floor", "second_beats_first"]
    assert list(first[fields]) == pytest.approx([0.046, 2.5, 1.075, 3.925, 4, 0.5, 0.75])


def test_differences_name_changed_and_missing_rows():
    reference = pd.DataFrame({"signal": list("abcd"), "noise": "n", "denoiser": "first", "fold_eta": [1, 1, np.nan, 1]})
    fresh = reference[:3].assign(fold_eta=[1.005, 1.02, np.nan])
    changed, missing = differences("folds", fresh, reference, {"relative": 0.01, "absolute": 0})
    assert "signal=b" in changed and "1.02" in changed
    assert "signal=d" in missing and "only in the reference" in missing
