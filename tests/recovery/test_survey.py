import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from distshrink import DenoisingWarning, noise, recover
from distshrink.observations.design import make_design
from distshrink.observations.observe import Facts, design_of

pytestmark = pytest.mark.filterwarnings("error", "ignore:the rows with a second reading")
ROWS = 3000


def oversampled(rng, x):
    """High values are likelier to be drawn."""
    chances = 1 / (1 + np.exp(-(x - x.mean()) / x.std())) + 0.1
    rows = rng.choice(len(x), ROWS, p=chances / chances.sum())
    return rows, 1 / chances[rows]


KINDS = {
    "sigma": lambda x, rng: (rng.normal(x, 1), 1),
    "cv": lambda x, rng: (x * rng.lognormal(-0.03, 0.25, len(x)), noise.Proportional(0.25)),
    "poisson": lambda x, rng: (rng.poisson(3 * x), noise.Poisson(3)),
    "replicates": lambda x, rng: (rng.normal(x[:, None], 1.5, (len(x), 2)), noise.Replicates()),
}


@pytest.mark.parametrize("kind", KINDS)
def test_estimates_describe_the_weighted_population(kind, rng):
    population = rng.gamma(4, 1, 200_000)
    rows, weights = oversampled(rng, population)
    found = recover(*KINDS[kind](population[rows], rng), weights=weights)
    assert population[rows].mean() > 4.5
    assert (found.mean().value, found.sd().value) == pytest.approx((4, 2), abs=0.13)
    assert found.share_above(6).value == pytest.approx(np.mean(population > 6), abs=0.025)
    assert np.average(found.denoised, weights=weights) == pytest.approx(4, abs=0.13)


def test_several_columns_are_weighted_too(rng):
    population = rng.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], 200_000)
    rows, weights = oversampled(rng, population[:, 0])
    found = recover(rng.normal(population[rows], 0.6), 0.6, weights=weights)
    assert_allclose(found.sample(50_000).mean(0), 0, atol=0.08)
    assert found.correlation(0, 1).value == pytest.approx(0.6, abs=0.06)


def test_the_unit_of_the_weights_does_not_matter(rng):
    y, weights = rng.normal(size=400), rng.lognormal(size=400)
    assert_allclose(recover(y, 0.5, weights=weights).sd(), recover(y, 0.5, weights=731.7 * weights).sd(), rtol=1e-9)
    equal, none = recover(y, 0.5, weights=np.full(400, 3.3)), recover(y, 0.5)
    assert equal.sd() == none.sd()
    assert_array_equal(equal.denoised, none.denoised)


def test_a_row_of_weight_0_is_judged_but_not_fitted(rng):
    y, weights = rng.normal(np.repeat([0, 2], 500)), np.repeat([1, 0], 500)
    found = recover(y, 0.5, weights=weights)
    assert found.mean().value == pytest.approx(y[:500].mean(), abs=0.03)
    assert (found.individuals().mean[500:] < y[500:]).mean() > 0.9


def test_clusters_widen_the_interval_as_the_textbook_says(rng):
    clusters = np.repeat(np.arange(40), 50)
    y = rng.normal(rng.normal(0, 0.5, 40)[clusters], 1)
    found = recover(y, 0.5, clusters=clusters).mean()
    textbook = 2 * 2.023 * y.reshape(40, 50).mean(1).std(ddof=1) / 40**0.5
    assert found.high - found.low == pytest.approx(textbook, rel=0.15)


@given(seed=st.integers(0, 1000))
def test_the_variance_equals_the_textbook_sum(seed):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame({"stratum": np.arange(60) % 3, "cluster": np.arange(60) % 4, "w": rng.lognormal(size=60)})
    design = make_design(60, table.w.to_numpy(), table.stratum.to_numpy(), table.cluster.to_numpy(), str)
    y, domain = rng.normal(size=60), np.arange(60) % 4 > 0  # which leaves some clusters with no rows
    residuals = (y - np.average(y, weights=table.w * domain)) * domain
    totals = (table.w * residuals / table.w[domain].sum()).groupby([table.stratum, table.cluster]).sum()
    found = design.select(domain).covariance_of_mean(residuals[domain, None])
    assert found[0, 0] == pytest.approx(4 * totals.groupby("stratum").var().sum(), rel=1e-6)
    assert design.df == 9


def test_the_variance_equals_svys(rng):
    svy = pytest.importorskip("svy")
    rows = np.arange(300)
    table = {"y": rng.normal(size=300), "w": rng.lognormal(size=300), "stratum": rows % 4, "cluster": rows % 28}
    theirs = svy.Sample(pl.DataFrame(table), svy.Design(stratum="stratum", psu="cluster", wgt="w")).estimation.mean("y")
    design = make_design(300, table["w"], table["stratum"], table["cluster"], str)
    residuals = table["y"] - np.average(table["y"], weights=table["w"])
    assert design.covariance_of_mean(residuals[:, None])[0, 0] ** 0.5 == pytest.approx(theirs.estimates[0].se, rel=1e-6)


def test_a_stratum_with_one_cluster_gets_a_note(rng):
    clusters = np.arange(500) % 7
    with pytest.warns(DenoisingWarning, match="1 of the strata have one cluster"):
        found = recover(rng.normal(size=500), 0.5, strata=clusters // 2, clusters=clusters)
    assert 0 < found.mean().high - found.mean().low < 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": np.r_[1, -2, np.ones(48)]}, "position 1: the weight -2 is negative"),
        ({"weights": np.r_[1, 1, np.nan, np.ones(47)]}, "position 2: the weight is missing"),
        ({"weights": np.zeros(50)}, "every weight is 0"),
        ({"weights": np.ones(49)}, "49 rows, but the data have 50"),
        ({"weights": np.arange(50) < 3}, "too few rows: 3"),
        ({"weights": np.r_[1, 1e9, np.ones(48)]}, "count as 1.0; position 1 has the largest"),
        ({"strata": ["a", None] * 25}, "position 1: its label in strata is missing"),
        ({"clusters": ["one"] * 50}, "one cluster"),
        ({"weights": pd.Series(np.arange(50.0))[::-1]}, "another order"),
    ],
)
def test_refusals(options, message, rng):
    with pytest.raises(ValueError, match=message):
        recover(pd.Series(rng.normal(size=50)), 0.5, **options)


def test_blood_pressure_agrees_with_the_survey_package(public_data):
    """The values are from svymean and svyglm in R's survey 4.1."""
    table = pd.read_csv(public_data / "blood_pressure.csv")
    design = {"weights": table.weight, "strata": table.stratum, "clusters": table.psu}
    mean = recover(table.filter(like="sbp"), noise.Replicates(), **design).mean()
    assert mean.value == pytest.approx(120.83, abs=0.490 / 2)
    assert mean.high - mean.low == pytest.approx(121.87 - 119.79, rel=0.2)
    slopes = recover(table.filter(like="sbp"), noise.Replicates(), covariates=table[["age", "sex"]], **design).slopes()
    for name, value, error in (("age", 0.419, 0.012), ("sex=male", 4.58, 0.46)):
        assert slopes[name].value == pytest.approx(value, abs=error / 2)
        assert slopes[name].high - slopes[name].low == pytest.approx(2 * 2.145 * error, rel=0.2)


@pytest.mark.parametrize("others", [0, 1e-4])
def test_a_domain_within_one_cluster_is_refused(others, rng):
    clusters = np.arange(1200) // 60
    design = {"weights": np.where(clusters == 0, 1, others), "strata": clusters // 2, "clusters": clusters}
    with pytest.raises(ValueError, match="no degrees of freedom"):
        recover(rng.normal(0, 6, (1200, 2)), 3, **design)


def test_a_domain_with_one_cluster_of_each_stratum_keeps_its_degrees_of_freedom():
    clusters = np.arange(200) // 10
    assert make_design(200, 1.0 * (clusters % 2), clusters // 2, clusters, str).df == 10


def test_rows_of_weight_0_say_nothing_of_the_errors(rng):
    counted = np.arange(2000) < 1000
    readings = rng.normal(rng.normal(size=(2000, 1)), np.where(counted, 1.5, 3)[:, None], (2000, 3))
    errors = noise.StandardErrors(readings.std(1, ddof=1) / 3**0.5, df=2)
    assert recover(readings.mean(1), errors, weights=1.0 * counted).sd().value == pytest.approx(1, abs=0.12)


@pytest.fixture
def lines(rng):
    x = rng.normal(size=30).repeat(2)
    return pd.DataFrame({"school": rng.permutation(30).repeat(2), "y": rng.normal(x), "w": np.exp(x)})


def weights_of(lines, weights):
    return design_of(lines.y, noise.Replicates(units=lines.school), Facts(weights=weights), str).weights


@pytest.mark.parametrize(
    "by_unit",
    [
        lambda lines: lines.groupby("school").w.first(),
        lambda lines: lines.drop_duplicates("school", keep="last").sort_values("y").w,
        lambda lines: lines.w.to_numpy()[::2],
    ],
)
@pytest.mark.parametrize("name", [int, "school {}".format])
def test_weights_by_unit_are_matched_by_their_labels(by_unit, name, lines):
    lines = lines.assign(school=lines.school.map(name))
    assert_array_equal(weights_of(lines, by_unit(lines)), weights_of(lines, lines.w))


def test_labels_that_leave_the_units_in_doubt_get_a_warning(lines):
    in_order = lines.w.to_numpy()[::2]
    for index, message in ((range(30), "in two ways"), (range(100, 130), "neither the units nor lines")):
        with pytest.warns(DenoisingWarning, match=message):
            assert_array_equal(weights_of(lines, pd.Series(in_order, index)), weights_of(lines, lines.w))


def test_a_design_widens_replicates_no_more_than_known_noise(rng):
    """The noise is 3% of the variance, so it hardly matters that it has to be learned."""
    clusters = np.arange(4500) // 150
    y = rng.normal((rng.normal(70, 3, 30)[clusters] + rng.normal(0, 11, 4500))[:, None], 3, (4500, 2))
    learned = recover(y, noise.Replicates(), clusters=clusters)
    known = recover(y.mean(1), 3 / 2**0.5, clusters=clusters, kurtosis=3)
    for figure in (lambda found: found.quantile(0.5), lambda found: found.share_above(80), lambda found: found.sd()):
        assert np.ptp(figure(learned)) < 1.6 * np.ptp(figure(known))


def test_a_category_that_is_one_cluster_has_the_variance_of_clusters(rng):
    clusters = np.arange(600) // 30
    y = rng.normal(rng.normal(0, 1, 20)[clusters], 1)
    sd = y.reshape(20, 30).mean(1).std(ddof=1)
    for covariates, scale in ((clusters == 0, 1), (pd.Categorical(clusters), 2**0.5)):
        slope, *_ = recover(y, 0.5, clusters=clusters, covariates=covariates, kurtosis=3).slopes().values()
        assert (slope.high - slope.low) / 2 == pytest.approx(2.2 * scale * sd, rel=0.15)
