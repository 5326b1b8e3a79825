"""What the docs of release 0.3.0 offered beyond those of 6aa801f. Only ever add to this file."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from sklearn.base import clone

import distshrink
from distshrink import Denoiser, DenoisingWarning, denoise, noise, recover
from distshrink.experiments.comparison.answer import Answer

STORED = Path(__file__).parents[1] / "data/0.3.0"


def assert_near(estimate, truth, within):
    assert estimate.low <= estimate.value <= estimate.high
    assert estimate.value == pytest.approx(truth, abs=within)


def assert_interval(estimate, truth, error, widest=1.6):
    """It holds the truth, and is about as wide as the textbook's interval with this standard error."""
    _, low, high = estimate
    assert low < truth < high
    assert 0.85 < (high - low) / (3.92 * error) < widest


def error_of_sd(x, noise_variance):
    """For normal rows, by the delta method."""
    return (x.var() + noise_variance) / (x.std() * np.sqrt(2 * len(x)))


def error_of_mean(y, weights=1, strata=0, clusters=None):
    """By linearisation, with clusters drawn with replacement within strata."""
    rows = pd.DataFrame({"y": y, "w": weights, "stratum": strata, "cluster": y.index if clusters is None else clusters})
    rows["share"] = rows.w * (y - np.average(y, weights=rows.w)) / rows.w.sum()
    totals = rows.groupby(["stratum", "cluster"])["share"].sum().groupby("stratum")
    return np.sqrt((totals.size() * totals.var()).sum())


def error_of_correlation(y):
    """That of the readings' own correlation, over the share of their variance that is not noise of variance 1."""
    return (1 - y.corr().iloc[0, 1] ** 2) / np.sqrt(len(y)) / np.sqrt(np.prod(1 - 1 / y.var()))


@pytest.fixture
def survey(table):
    """The table, with a design, covariates, a ceiling, estimated errors, and a second column with correlated errors."""
    rng = np.random.default_rng(2)
    rows = len(table)
    age, sex = rng.uniform(20, 70, rows), np.resize(["female", "male"], rows)
    readings = rng.normal(table[["x"]], 2, (rows, 5))
    return table.assign(
        weight=np.where(table["x"] > 10, 3.0, 1.0),
        stratum=np.arange(rows) % 4,
        cluster=np.arange(rows) // 10,
        age=age,
        sex=sex,
        trend=table["a"] + 0.1 * age + 2 * (sex == "male"),
        capped=table["a"].clip(upper=12),
        average=readings.mean(1),
        average_se=stats.sem(readings, axis=1),
        df=4,
        twin=rng.normal(0, 2, rows) + 0.8 * (table["a"] - table["x"]) + 0.6 * rng.normal(size=rows),
        one=1.0,
        rho=0.8,
    )


@pytest.fixture
def lines(table):
    """One reading a line, with the units in falling order."""
    units = table.assign(unit=[f"u{400 - row}" for row in table.index], site="north")
    return units.melt(["unit", "site"], ["a", "again"], value_name="score")


@pytest.fixture
def wide():
    rng = np.random.default_rng(3)
    return pd.DataFrame(rng.normal(0, 5**0.5, (120, 40))).add_prefix("c")


# recover


def test_a_ceiling(survey):
    sd = recover(survey.capped, 1, ceiling=12, kurtosis=3).sd()
    assert_near(sd, survey.x.std(), 0.3)
    assert_interval(sd, survey.x.std(), error_of_sd(survey.x, 1), widest=3)  # the ceiling hides a whole tail


def test_a_design(survey):
    design = {"weights": survey.weight, "strata": survey.stratum, "clusters": survey.cluster}
    mean, truth = recover(survey.a, 1, kurtosis=3, **design).mean(), np.average(survey.x, weights=survey.weight)
    assert_near(mean, truth, 0.25)
    assert_interval(mean, truth, error_of_mean(survey.a, **design))


@pytest.mark.parametrize("part", ["weights", "strata", "clusters"])
def test_each_part_of_a_design_alone(part, table):
    found = recover(table["a"][:60], 1, kurtosis=3, **{part: 1 + np.arange(60) // 4})
    assert_near(found.mean(), table["x"][:60].mean(), 0.5)
    labels = 1 + np.arange(60) // 4
    truth = np.average(table["x"][:60], weights=labels if part == "weights" else None)
    assert_interval(found.mean(), truth, error_of_mean(table["a"][:60], **{part: labels}))


def test_estimated_errors(survey):
    for df in (4, survey.df):
        found = recover(survey.average, noise.StandardErrors(survey.average_se, df=df))
        assert_near(found.sd(), survey.x.std(), 0.25)
        assert_interval(found.sd(), survey.x.std(), error_of_sd(survey.x, 4 / 5))


def test_replicates_with_one_reading_a_line(lines, table):
    found = recover(lines["score"], noise.Replicates(units=lines["unit"]))
    assert_near(found.sd(), table["x"].std(), 0.25)
    assert_interval(found.sd(), table["x"].std(), error_of_sd(table["x"], 1 / 2))
    assert np.corrcoef(found.individuals().mean, table["x"])[0, 1] > 0.9


def test_covariates_probabilities_new_rows_and_saving(survey, tmp_path):
    covariates = survey[["age", "sex"]]
    found = recover(survey.trend, 1, covariates=covariates, kurtosis=3)
    slopes = found.slopes()
    assert list(slopes) == ["age", "sex=male"]
    assert_near(slopes["age"], 0.1, 0.03)
    assert_near(slopes["sex=male"], 2, 0.7)
    for name, truth, term in (("age", 0.1, survey.age), ("sex=male", 2, survey.sex == "male")):
        assert_interval(slopes[name], truth, survey.a.std() / (term.std() * np.sqrt(len(survey))))
    assert found.slopes(level=0.5)["age"].high < slopes["age"].high

    above, below = found.probability_above(15), found.probability_below(15)
    assert_allclose(above + below, 1, atol=1e-6)
    assert above.mean() == pytest.approx(found.share_above(15).value, abs=0.04)

    new = found.predict(survey.trend[:5], 1, covariates=covariates[:5], level=0.9)
    assert_allclose(new, np.array(found.individuals(level=0.9))[:, :5], atol=0.05)
    found.save(tmp_path / "fit.npz")
    loaded = distshrink.load(tmp_path / "fit.npz")
    assert (loaded.sd(), loaded.slopes()) == (found.sd(), slopes)
    assert_array_equal(loaded.sample(5, seed=1), found.sample(5, seed=1))
    assert loaded.density(15) == found.density(15)
    assert_allclose(loaded.predict(survey.trend[:5], 1, covariates[:5], 0.9), new)

    diagnostics = found.diagnostics
    assert diagnostics.converged and sum(diagnostics.families.values()) == pytest.approx(1)


def test_a_covariance_matrix_for_each_row(survey):
    y, matrices = survey[["a", "twin"]], np.tile([[1, 0.8], [0.8, 1]], (len(survey), 1, 1))
    found = recover(y, matrices)
    assert found.correlation("a", "twin") == found.correlation(0, 1, level=0.95)
    assert_near(found.correlation("a", "twin"), (y.cov().iloc[0, 1] - 0.8) / np.sqrt(np.prod(y.var() - 1)), 0.02)
    assert_interval(found.correlation("a", "twin"), 0, error_of_correlation(y))
    assert found.probability_above(10, column="a").corr(survey.a) > 0.8
    assert_array_equal(denoise(y, matrices), found.denoised)


# denoise and Denoiser


def test_denoise_gives_the_rows_of_recover(table):
    assert_array_equal(denoise(table["a"], 1, kurtosis=3), recover(table["a"], 1, kurtosis=3).denoised)


def test_many_columns(wide, tmp_path):
    with pytest.warns(DenoisingWarning):  # too few rows for more than rescaling
        denoiser, found = Denoiser(1, device="cpu").fit(wide), recover(wide, 1)
    assert (denoiser.diagnostics_.method, denoiser.diagnostics_.families) == ("linear", {"1 normal": 1})
    assert found.denoised.var().mean() == pytest.approx(wide.var().mean() - 1, abs=0.05)
    denoiser.save(tmp_path / "map.npz")
    assert_allclose(Denoiser.load(tmp_path / "map.npz").transform(wide), found.denoised)


def test_the_score_is_a_parameter():
    assert clone(Denoiser(1)).set_params(score="network").score == "network"


# The command line


def described(command, flags):
    return json.loads(command(f"describe in.csv --json {flags}")[0])


def estimate(report, quantity):
    return next(each["value"] for each in report["estimates"] if each["quantity"] == quantity)


@pytest.mark.parametrize(
    "flags",
    [
        "--columns capped --sigma 1 --ceiling 12 --kurtosis 3",
        "--columns average --se-columns average_se --df df",
        "--columns average --se-columns average_se --df 4",
    ],
)
def test_describe_with_each_new_noise(flags, command, survey):
    survey.to_csv("in.csv", index=False)
    assert estimate(described(command, flags), "sd") == pytest.approx(survey.x.std(), abs=0.3)


def test_describe_a_survey(command, survey):
    survey.to_csv("in.csv", index=False)
    report = described(
        command, "--columns a --sigma 1 --kurtosis 3 --weights weight --strata stratum --clusters cluster"
    )
    assert estimate(report, "mean") == pytest.approx(np.average(survey.x, weights=survey.weight), abs=0.25)


def test_describe_gives_slopes_and_differences(command, survey):
    survey.to_csv("in.csv", index=False)
    report = described(command, "--columns trend --sigma 1 --kurtosis 3 --covariates age --by sex")
    assert [(each["group"], each["covariate"]) for each in report["slopes"]] == [("female", "age"), ("male", "age")]
    assert [each["value"] for each in report["slopes"]] == pytest.approx([0.1, 0.1], abs=0.04)
    (difference,) = report["differences"]
    assert (difference["group"], difference["from"]) == ("male", "female")
    assert difference["low"] < survey.groupby("sex")["trend"].mean().diff()["male"] < difference["high"]


def test_describe_with_correlated_errors(command, survey):
    survey.assign(two=1.0).to_csv("in.csv", index=False)
    (pair,) = described(command, "--columns a,twin --se-columns one,two --error-correlations rho")["correlations"]
    assert (pair["column"], pair["with"]) == ("twin", "a")
    assert pair["low"] < pair["value"] < survey.a.corr(survey.twin) - 0.1
    assert_interval([pair[key] for key in ("value", "low", "high")], 0, error_of_correlation(survey[["a", "twin"]]))


def test_denoise_writes_each_rows_chances(command, survey):
    survey.to_csv("in.csv", index=False)
    flags = "--columns a --sigma 1 --kurtosis 3 --covariates age,sex --weights one --individuals --above 12 --below 8"
    command(f"denoise in.csv {flags} --output out.csv")
    result = pd.read_csv("out.csv")
    assert result["a_above_12"].mean() == pytest.approx(np.mean(survey.x > 12), abs=0.05)
    assert result["a_below_8"].mean() == pytest.approx(np.mean(survey.x < 8), abs=0.05)


def test_denoise_by_unit(command, lines, table):
    lines.to_csv("in.csv", index=False)
    command("denoise in.csv --columns score --unit unit --output out.csv")
    result = pd.read_csv("out.csv")
    assert {"unit", "site", "score_readings", "score_measured", "score_denoised"} == set(result)
    assert list(result["unit"]) == list(lines["unit"].unique()) and set(result["score_readings"]) == {2}
    assert_allclose(result["score_measured"], table[["a", "again"]].mean(axis=1))


def test_denoise_many_columns(command, wide):
    wide.to_csv("in.csv", index=False)
    command(f"denoise in.csv --columns {','.join(wide)} --sigma 1 --device cpu --output out.csv")
    variances = pd.read_csv("out.csv").filter(like="_denoised").var()
    assert (len(variances), variances.mean()) == (40, pytest.approx(wide.var().mean() - 1, abs=0.05))


# The workflow

MY_STUDY = """
from distshrink.experiments.comparison.answer import Answer
def unchanged(y, readings=None): return Answer(y, rows=lambda: (y, y - 1, y + 1), summaries=None)
"""
MY_CONFIG = """
site: { resources: { real: { mem_mb: 4321, runtime: 120 } } }
compare:
  real:
    methods: { unchanged: "my_study:unchanged", peer_xd: null }
    own:
      clinic: { file: clinic.csv, columns: [sbp, dbp] }
      ratings: { file: ratings.csv, columns: [stars], unit: film }
"""
TABLES = """dimensions dimensions_seeds dimensions_slice real_laws real_laws_summary real_noise real_noise_summary
develop_laws develop_laws_summary develop_noise develop_noise_summary"""
FIGURES = "dimensions real_laws real_noise rates calibration"


def test_targets_with_the_stored_configs_and_tables_of_ones_own(dry_run, tmp_path):
    files = {"my_study.py": MY_STUDY, "mine.yaml": MY_CONFIG, "clinic.csv": "sbp,dbp\n", "ratings.csv": "film,stars\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    targets = [*(f"{name}_table" for name in TABLES.split()), *(f"{name}_figure" for name in FIGURES.split())]
    configs = ["config.yaml", "small.yaml", "large.yaml", "mine.yaml"]
    plan = dry_run("0.3.0", "real", "develop", "dimensions", *targets, "--cores", "1", configs=configs)
    promised = [
        *(f"paper/tables/{name}.csv" for name in TABLES.split()),
        *(f"figures/{name}.png" for name in FIGURES.split()),
        "/unchanged.json",
        "mem_mb=4321",
    ]
    assert [text for text in promised if text not in plan] == []
    assert not re.search(r"results/real/\w+/peer_xd", plan)


def test_a_method_can_return_its_intervals():
    answer = Answer([5], lambda: ([5], [4], [6]), None)
    assert (answer.sample, answer.rows(), answer.summaries) == ([5], ([5], [4], [6]), None)


@pytest.mark.parametrize("target", ["real", "develop", "dimensions"])
def test_make_targets(target, make_recipe):
    assert re.search(f"snakemake .* {target}", make_recipe(target))


def test_the_stored_comparisons_open(module):
    status, page, _ = module("distshrink.experiments.comparison.page", STORED / "tables")
    assert status == 0
    for grid in ("comparison", "comparison_line"):
        for row in pd.read_csv(STORED / f"tables/{grid}_summary.csv").itertuples():
            assert any(f"`{row.method}`" in line and f"{row.ratio:.2f}" in line for line in page.splitlines())


def test_the_stored_studies_on_real_data_open(module):
    Path("paper/tables").mkdir(parents=True)
    rows = []
    for name in ("real_laws_summary.csv", "real_noise_summary.csv"):
        summary = pd.read_csv(STORED / "tables" / name)
        summary.assign(part="own").to_csv(f"paper/tables/{name}", index=False)
        rows += summary.query("measure == 'over_best_peer'").itertuples()
    status, page, _ = module("distshrink.experiments.real_data.page", "--part", "own")
    assert status == 0 and len(rows) == 2
    for row in rows:
        assert any(f"`{row.method}`" in line and f"{row.value:.2f}" in line for line in page.splitlines())
