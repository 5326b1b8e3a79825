"""The guide's denoiser, signal and network, through the real workflow."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml

from tests.checkout import ROOT

pytestmark = pytest.mark.xdist_group("workflow")
TABLES = ["illustrations", "eta_sweep", "wasserstein", "wasserstein_seeds", "energy_check", "learned_sweep"]
ONLY_THE_PAPER_HAS = ["published", "z", "exact"]


def block(language, containing):
    blocks = re.findall(f"```{language}\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.DOTALL)
    return next(text for text in blocks if containing in text)


@pytest.fixture
def example(checkout):
    """The example's config, with its code saved in the checkout."""
    config = yaml.safe_load(block("yaml", "moons"))
    module = config["signals"]["moons"].split(":")[0]
    (checkout.path / f"{module}.py").write_text(block("python", "def moons"))
    return config


def rows_of(checkout, table, denoiser):
    rows = pd.read_csv(checkout.table(table)).query("denoiser == @denoiser")
    left_out = ONLY_THE_PAPER_HAS[: 2 if table == "energy_check" else None]
    return rows.drop(columns=["denoiser", *left_out], errors="ignore").reset_index(drop=True)


def test_a_denoiser_and_a_signal_enter_everywhere_and_change_nothing_else(checkout, example):
    before, added = checkout.tables(), {key: example[key] for key in ("denoisers", "signals")}
    networks = {path: path.stat().st_mtime_ns for path in checkout.path.glob("results/networks/**/*.npz")}
    checkout.run("paper", **added)
    assert networks == {path: path.stat().st_mtime_ns for path in networks}
    assert checkout.tables()["claims"] == before["claims"]
    for table in TABLES:
        assert set(before[table].splitlines()) < set(checkout.tables()[table].splitlines())
        pd.testing.assert_frame_equal(rows_of(checkout, table, "half_step"), rows_of(checkout, table, "first"))
    for name in ("figure1", "figure2", "figure3", "figure4", "figure5", "learned_sweep"):
        assert "half_step" in checkout.text_of(f"paper/figures/{name}.pdf")
    for name in ("figure5", "learned_sweep", "order_gains", "learning_cost"):
        assert "moons" in checkout.text_of(f"paper/figures/{name}.pdf")
    assert "also shows half_step and moons" in checkout.text_of("paper/replication.pdf")

    (code,) = checkout.path.glob("my_*.py")
    checkout.edit(code, "sigma**2 / 2 * score", "sigma**2 / 3 * score")
    planned = checkout.planned_files(**added)
    assert {"results/denoised/moons/block0.npz", "results/metrics/sweep/eta0.5.json"} <= planned
    assert not any(path.startswith("results/networks") for path in planned)


def test_the_whole_example_trains_the_users_network(checkout, example):
    checkout.run("figure5", **example)
    with np.load(checkout.path / "results/networks/moons/block0.npz") as stored:
        assert stored["state/2.weight"].shape == (2, 64, 64)
    assert "moons" in checkout.text_of("paper/figures/figure5.pdf")
