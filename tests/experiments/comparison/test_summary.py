import numpy as np
import pandas as pd
import pytest

from distshrink.experiments.comparison.page import results
from distshrink.experiments.comparison.summary import comparison_table, summary_of_cells, summary_table


def runs_with(means, rng, cells=6, spread=0.2):
    """Five seeds a cell. The methods share part of each seed's luck, as they share its data."""
    index = pd.MultiIndex.from_product([range(1, cells + 1), range(5), means], names=["eta", "seed", "method"])
    luck = rng.normal(0, spread, (cells, 5, 1)) + rng.normal(0, spread, (cells, 5, len(means)))
    runs = pd.DataFrame({"error": (np.exp(luck) * list(means.values())).ravel()}, index).reset_index()
    fixed = {"signal": "flat", "noise": "gaussian", "n": 200, "status": "ok", "told": "sigma", "floor": 0.1}
    return runs.assign(family=runs["method"], seconds=1.0, cpu_seconds=runs["error"] ** 2, **fixed)


def test_the_interval_has_the_width_of_the_paired_sampling_error(rng):
    summary = summary_table(runs_with({"auto": 0.8, "peer_a": 1, "peer_b": 3}, rng, cells=400, spread=0.1))
    low, high = summary.loc[0, ["ratio_low", "ratio_high"]]
    assert low < 0.8 < high
    assert np.log(high / low) / 2 == pytest.approx(1.96 * 0.1 * np.sqrt(2 / (5 * 400)), rel=0.06)


def test_without_the_single_fits_the_interval_counts_the_shared_luck_too(rng):
    runs = runs_with({"auto": 0.8, "peer_a": 1, "peer_b": 3}, rng, cells=400, spread=0.1)
    paired, unpaired = summary_table(runs), summary_of_cells(comparison_table(runs), {})
    assert list(unpaired["ratio"]) == list(paired["ratio"])
    widths = np.log(unpaired["ratio_high"] / unpaired["ratio_low"]) / 2
    assert list(widths[:2]) == pytest.approx([1.96 * 0.1 * np.sqrt(4 / (5 * 400)), 0], rel=0.06)


def test_two_methods_cannot_share_a_row(rng):
    runs = runs_with({"mine": 1, "mine_wide": 2}, rng)
    with pytest.raises(ValueError, match="two methods give a row named mine"):
        comparison_table(runs.assign(method="mine"))


def test_the_page_names_failed_peers_and_where_we_are_behind(rng, tmp_path):
    runs = runs_with({"recover": 1, "peer_xd": 2}, rng, cells=2, spread=0)
    runs.loc[(runs["method"] == "recover") & (runs["eta"] == 2), "error"] = 3
    runs.loc[1, ["error", "status"]] = None, "timeout"
    comparison_table(runs).to_csv(tmp_path / "comparison_line.csv", index=False)
    summary_table(runs).to_csv(tmp_path / "comparison_line_summary.csv", index=False)
    page = " ".join(results(tmp_path).split())
    assert "peer_xd in 1 of 2 cells" in page
    assert "| `recover` | σ | 0.87 | 0.87 | 1.50 | 1 of 2 |" in page
    assert "`recover` takes 0.25 times" in page
    assert "0.87 under `gaussian`. By signal, it is above 1 for none." in page

    runs.loc[runs["method"] == "recover", "error"] = 3
    comparison_table(runs).to_csv(tmp_path / "comparison_line.csv", index=False)
    assert "above 1 for `flat` (1.50)" in " ".join(results(tmp_path).split())


def test_without_a_peer_the_page_ranks_nothing(rng, tmp_path):
    runs = runs_with({"mine": 1}, rng)
    comparison_table(runs).to_csv(tmp_path / "comparison.csv", index=False)
    summary_table(runs).to_csv(tmp_path / "comparison_summary.csv", index=False)
    assert "nothing is ranked" in results(tmp_path)
    assert "nan" not in results(tmp_path)
