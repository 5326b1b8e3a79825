"""What the docs of release 0.4.0 offered beyond those of 0.3.0. Only ever add to this file."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import torch
from numpy.testing import assert_allclose, assert_array_equal

from distshrink import recover
from distshrink.tensors import step

STORED = Path(__file__).parents[1] / "data/0.4.0"


# tensors.step


def normal_score(y, sigma):
    return -y / (1 + sigma**2)


@pytest.mark.parametrize("divergence", ["exact", "heat", 2])
@pytest.mark.parametrize(
    ("method", "factor"),
    [("identity", 1), ("tweedie", 1 - 2 * 0.16), ("first", 1 - 0.16), ("second", 1 - 0.16 - 0.16**2 / 2)],
)
def test_a_step(method, factor, divergence):
    """Each map is linear for a normal signal, and here η / (1 + σ²) = 0.32 / 2."""
    y = torch.arange(24.0).reshape(2, 1, 3, 4)
    assert_allclose(step(y, normal_score, 1.0, 0.6, method, divergence), factor * y, rtol=1e-5)
    named = step(y=y, score=normal_score, sigma=1.0, to=0.6, method=method, divergence=divergence)
    assert_allclose(named, factor * y, rtol=1e-5)


def test_a_step_is_second_down_to_no_noise_and_carries_gradients():
    y = torch.ones(1, 2, requires_grad=True)
    step(y, normal_score, sigma=1.0).sum().backward()
    assert_allclose(y.grad, 1 - 0.25 - 0.25**2 / 2)


# recover


@pytest.fixture
def assays(table):
    """Two laboratories with their own limits, coded 1 to 3 by site, and a column with gaps."""
    low, high = np.resize([8.0, 9.0], len(table)), np.resize([13.0, 12.0], len(table))
    typed = table.a.astype(str).mask(table.a < low, [f"<{limit}" for limit in low])
    site = 1 + table.index % 3
    return table.assign(
        low=low,
        high=high,
        censored=table.a.mask(table.a < low, 0).clip(upper=high),
        typed=typed.mask(table.a >= high, [f">={limit}" for limit in high]),
        site=site,
        shifted=table.a + 3 * (site == 2),
        linked=table.effect + 8 * table.se,
        gappy=table.a.mask(table.index % 5 == 0),
    )


def test_limits_by_row(assays):
    found = recover(assays.censored, 1, detection_limit=assays.low, ceiling=assays.high, kurtosis=3)
    assert found.sd().value == pytest.approx(assays.x.std(), abs=0.4)
    new = found.predict(assays.censored[:20], 1, detection_limit=assays.low[:20], ceiling=assays.high[:20])
    assert_allclose(new.mean, found.individuals().mean[:20], atol=0.1)


@pytest.mark.filterwarnings("error::distshrink.DenoisingWarning")
def test_independent_errors(assays):
    mean = recover(assays.linked, assays.se, independent_errors=True, kurtosis=3).mean()
    assert mean.value == pytest.approx(assays.linked.mean(), abs=0.3)


def test_draws_of_the_rows(table):
    found = recover(table.a, 1, kurtosis=3)
    draws = np.asarray(found.individual_draws(400, seed=1))
    assert draws.shape == (400, len(table))
    assert_allclose(draws.mean(0), found.individuals().mean, atol=0.25)
    assert_array_equal(found.individual_draws(m=400, seed=1), draws)


def test_missing_cells(assays):
    y, missing = assays[["gappy", "b"]], assays.gappy.isna()
    found = recover(y, np.where(y.isna(), np.inf, 1.0), kurtosis=3)
    assert found.individuals().mean["gappy"][missing].corr(assays.x[missing]) > 0.3
    assert np.shape(found.individual_draws(3, column="gappy")) == (3, len(y))


def test_a_category_names_its_baseline(assays):
    slopes = recover(assays.shifted, 1, covariates=assays.site.astype("category"), kurtosis=3).slopes()
    assert slopes.baselines == {"site=2": "1", "site=3": "1"}


# The command line


@pytest.fixture
def described(command, assays):
    assays.to_csv("in.csv", index=False)
    return lambda flags: json.loads(command(f"describe in.csv --json --kurtosis 3 {flags}")[0])


def values(report, quantity):
    return [each["value"] for each in report["estimates"] if each["quantity"] == quantity]


@pytest.mark.parametrize("flags", ["--columns censored --detection-limit low --ceiling high", "--columns typed"])
def test_describe_with_limits_in_columns_or_in_cells(flags, described, assays):
    assert values(described(f"{flags} --sigma 1"), "sd") == pytest.approx([assays.x.std()], abs=0.4)


def test_describe_with_independent_errors(described):
    flags = "--columns linked --se-columns se"
    assert described(flags)["warnings"]
    assert not described(f"{flags} --independent-errors")["warnings"]


def test_describe_with_coded_categories_and_repeated_flags(described):
    report = described("--columns shifted --sigma 1 --categories site --above 9 --above 12")
    assert [each["value"] for each in report["slopes"]] == pytest.approx([3, 0], abs=0.6)
    assert [each["baseline"] for each in report["slopes"]] == ["1", "1"]
    assert len(values(report, "share_above")) == 2


def test_denoise_fills_in_empty_cells(command, assays):
    assays.to_csv("in.csv", index=False)
    command("denoise in.csv --columns gappy,b --sigma 1 --kurtosis 3 --individuals --output out.csv")
    filled = pd.read_csv("out.csv").query("gappy.isna()")
    assert filled.gappy_mean.corr(filled.x) > 0.3
    assert filled.gappy_denoised.isna().all()


# The workflow

MY_STUDY = """
def half_step(y, sigma, score, strength=1): return y + strength * sigma**2 / 2 * score(y)
def moons(n, rng): return rng.normal(size=(n, 2))
def network(dimension): raise NotImplementedError
"""
MY_CONFIG = """
denoisers:
  half_step: "my_study:half_step"
  gentle: { function: "my_study:half_step", parameters: { strength: 0.5 } }
signals: { moons: "my_study:moons" }
training: { network: "my_study:network", weight_decay: 0.1 }
leaderboard: { stored: stored, rerun: [] }
compare:
  show: [second, half_step]
  methods: { theirs: { command: "Rscript theirs.R" } }
  real: { parts: [reported], whole_rows: { one_sigma: 300, by_cell: 300, missing: 300 } }
site:
  qos: long
  constraint: icelake
  gres: lscratch:10
  gpu_qos: short
  gpu_constraint: a100
  resources: { pretrained: { mem_mb: 4321 } }
"""
TABLES = """training_length training_length_seeds training_remedies pretrained pretrained_spacings real_regimes
real_rows develop_regimes comparison_origins comparison_line_origins real_laws_origins real_noise_origins"""
FIGURES = "training_length pretrained pretrained_images"


def test_targets_with_the_stored_configs_and_additions_of_ones_own(dry_run, tmp_path):
    (tmp_path / "my_study.py").write_text(MY_STUDY)
    (tmp_path / "mine.yaml").write_text(MY_CONFIG)
    (tmp_path / "stored").symlink_to(STORED / "tables")
    targets = [*(f"{name}_table" for name in TABLES.split()), *(f"{name}_figure" for name in FIGURES.split())]
    targets += ["training_length", "pretrained", "walkthrough", "figure5"]
    plan = dry_run("0.4.0", *targets, "--cores", "1", configs=["config.yaml", "small.yaml", "large.yaml", "mine.yaml"])
    promised = [
        *(f"paper/tables/{name}.csv" for name in TABLES.split()),
        *(f"figures/{name}.png" for name in FIGURES.split()),
        *("paper/walkthrough.html", "/theirs.json", "/gentle.json", "moons", "mem_mb=4321"),
    ]
    assert [text for text in promised if text not in plan] == []


def test_the_leaderboard_joins_a_method_to_the_stored_tables(dry_run, tmp_path):
    (tmp_path / "my_study.py").write_text(MY_STUDY)
    (tmp_path / "mine.yaml").write_text(
        f'denoisers: {{ half_step: "my_study:half_step" }}\nleaderboard: {{ stored: "{STORED / "tables"}" }}'
    )
    plan = dry_run("0.4.0", "leaderboard", "joined", "--cores", "1", configs=["config.yaml", "mine.yaml"])
    promised = ["paper/tables/leaderboard.csv", "figures/leaderboard.png", "results/joined/", "/half_step.json"]
    assert [text for text in promised if text not in plan] == []


@pytest.mark.parametrize("target", ["leaderboard", "pretrained"])
def test_make_targets(target, make_recipe):
    assert re.search(f"snakemake .* {target}", make_recipe(target))


def test_the_stored_comparisons_open(module):
    status, page, _ = module("distshrink.experiments.comparison.page", STORED / "tables")
    assert status == 0
    for row in pd.read_csv(STORED / "tables/comparison_summary.csv").itertuples():
        assert any(f"`{row.method}`" in line and f"{row.ratio:.2f}" in line for line in page.splitlines())
