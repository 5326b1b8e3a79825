import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from distshrink import noise, recover

pytestmark = pytest.mark.filterwarnings("error")
ROWS = 3000


@pytest.fixture
def people(rng):
    return pd.DataFrame({"age": rng.uniform(20, 80, ROWS), "sex": rng.choice(["male", "female"], ROWS)})


def covered(rows, x):
    return np.mean((rows.low <= x) & (x <= rows.high))


def test_rows_have_the_closed_form_of_a_normal_regression(people, rng):
    centres = 0.05 * people.age + (people.sex == "male")
    y = rng.normal(rng.normal(centres, 0.6), 0.8)
    rows = recover(y, 0.8, covariates=people, kurtosis=3).individuals()
    assert np.std(rows.mean - (centres + 0.36 * (y - centres))) < 0.06
    assert np.median(rows.sd) == pytest.approx(0.48, rel=0.06)


def test_a_slope_is_that_of_least_squares(people, rng):
    y = rng.normal(0.05 * people.age, 1)
    (slope,), exact = recover(y, 0.8, covariates=people.age).slopes().values(), stats.linregress(people.age, y)
    assert slope.value == pytest.approx(exact.slope)
    assert slope.high - slope.low == pytest.approx(3.92 * exact.stderr, rel=0.06)


KINDS = {
    "cv": lambda x, rng: (x * rng.lognormal(-0.077, 0.393, ROWS), noise.Proportional(0.41)),
    "binomial": lambda x, rng: (rng.binomial(12, x), noise.Binomial(12)),
    "poisson": lambda x, rng: (rng.poisson(20 * x), noise.Poisson(20)),
    "replicates": lambda x, rng: (x[:, None] * rng.gamma(4, 0.25, (ROWS, 2)), noise.Replicates()),
}


@pytest.mark.parametrize("kind", KINDS)
def test_rows_borrow_from_rows_like_them(kind, people, rng):
    x = 1 / (1 + np.exp(3 - 0.03 * people.age.to_numpy() - 0.5 * (people.sex == "male") - rng.normal(0, 0.35, ROWS)))
    x = x.to_numpy()
    arguments = KINDS[kind](x, rng)
    found = recover(*arguments, covariates=people)
    rows, male = found.individuals(), people.sex == "male"
    assert np.std(rows.mean - x) < 0.85 * np.std(recover(*arguments).individuals().mean - x)
    assert 0.92 < covered(rows, x) < 0.98
    assert found.sd().value == pytest.approx(x.std(), rel=0.08)
    gap = x[male].mean() - x[~male].mean()
    assert rows.mean[male].mean() - rows.mean[~male].mean() == pytest.approx(gap, rel=0.15)
    assert found.slopes()["sex=male"].value == pytest.approx(gap, rel=0.2)


def test_the_law_widens_with_a_covariate_that_does_not_move_it(people, rng):
    male = (people.sex == "male").to_numpy()
    x = rng.normal(0, np.where(male, 2, 0.7))
    found = recover(rng.normal(x, 0.8), 0.8, covariates=people)
    for own in (male, ~male):
        assert found.denoised[own].std() == pytest.approx(x[own].std(), rel=0.1)
        assert 0.92 < covered(type(found.individuals())(*(each[own] for each in found.individuals())), x[own]) < 0.98


def test_the_interval_allows_for_the_sampling_of_the_covariates(people, rng):
    y = rng.normal(0.2 * people.age, 1)
    mean = recover(y, 0.7, covariates=people.age).mean()
    assert 1 < (mean.high - mean.low) / (3.92 * y.std() / ROWS**0.5) < 1.3


def test_a_skewed_covariate_moves_its_far_rows_all_the_way(rng):
    income = rng.lognormal(0, 1.5, ROWS)
    x = rng.normal(0.2 * income, 0.5)
    found = recover(rng.normal(x, 0.7), 0.7, covariates=income, kurtosis=3)
    assert np.abs(found.individuals().mean - x)[income > 30].max() < 2
    assert found.sd().value == pytest.approx(x.std(), rel=0.1)


def test_a_detection_limit_does_not_flatten_the_slope(people, rng):
    y = rng.normal(0.05 * people.age, 1)
    found = recover(np.where(y < 2, 0, y), 0.5, detection_limit=2, covariates=people.age)
    assert found.slopes()["age"].value == pytest.approx(0.05, rel=0.08)


def test_several_columns(people, rng):
    x = np.outer(people.age, [0.05, -0.03]) + rng.multivariate_normal([0, 0], [[0.4, 0.2], [0.2, 0.4]], ROWS)
    found = recover(rng.normal(x, 0.7), 0.7, covariates=people, kurtosis=3)
    assert found.slopes(column=1)["age"].value == pytest.approx(-0.03, abs=0.003)
    assert np.polyfit(people.age, found.denoised[:, 0], 1)[0] == pytest.approx(0.05, abs=0.003)
    assert_allclose(np.cov(found.sample(50_000).T), np.cov(x.T), atol=0.07)


def test_containers_and_categories(people, rng):
    people, y = people[:200], rng.normal(size=200)
    declared = people.assign(sex=pd.Categorical(people.sex, ["male", "other", "female"]))
    given = [people, pl.from_pandas(people), declared, people.to_numpy(), people.age.to_list()]
    names = [["age", "sex=male"], ["age", "sex=male"], ["age", "sex=female"], ["x0", "x1=male"], ["x0"]]
    assert [list(recover(y, 0.5, covariates=each, kurtosis=3).slopes()) for each in given] == names


def test_slopes_name_their_baseline(people, rng):
    people = people[:200].assign(school=rng.choice(["mid", "low"], 200))
    slopes = recover(rng.normal(size=200), 0.5, covariates=people, kurtosis=3).slopes()
    assert slopes.baselines == {"sex=male": "female", "school=mid": "low"}
    assert "'school=mid': 'low'" in repr(slopes)
    assert pickle.loads(pickle.dumps(slopes)).baselines == slopes.baselines


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.assign(age=t.age.mask(t.index == 4)), "position 4: the covariate 'age' is missing"),
        (lambda t: t.assign(sex=t.sex.mask(t.index == 7)), "position 7: the covariate 'sex' is missing"),
        (lambda t: t.assign(age=t.age.mask(t.index == 2, np.inf)), "position 2: age is inf"),
        (lambda t: t.assign(age=30), "'age' is constant"),
        (lambda t: t.assign(sex="male"), "'sex' is constant"),
        (lambda t: t.assign(months=12 * t.age + 6), r"collinear: 'months' follows from \['age'\]"),
        (lambda t: t.assign(name=t.index.astype(str)), "terms, over 100"),
        (lambda t: t.assign(day=pd.to_datetime(t.index)), "give it as real numbers"),
        (lambda t: t[:100], "100 rows, but the data have"),
    ],
)
def test_refusals(change, message, people, rng):
    with pytest.raises(ValueError, match=message):
        recover(rng.normal(size=ROWS), 0.5, covariates=change(people))


def test_no_covariates_no_slopes(rng):
    with pytest.raises(ValueError, match="no covariates="):
        recover(rng.normal(size=50), 0.5).slopes()


def test_rows_in_alternating_order(rng):
    group = np.arange(30_000) % 2
    guesses = recover(rng.normal(2 * group, 2**0.5), 1, covariates=group, kurtosis=3).individuals().mean
    assert guesses[group == 1].mean() - guesses[group == 0].mean() == pytest.approx(2, abs=0.08)


def test_many_rows_with_their_own_errors_have_the_closed_form(rng):
    """They are interpolated between a few laws and errors."""
    covariates, errors = rng.normal(size=(20_000, 2)), rng.uniform(0.5, 2, 20_000)
    centres, sds = covariates[:, 0], np.exp(0.2 * covariates[:, 1])
    y = rng.normal(rng.normal(centres, sds), errors)
    found, share = recover(y, errors, covariates=covariates, kurtosis=3), sds**2 / (sds**2 + errors**2)
    rows, exact = found.individuals(), stats.norm(centres + share * (y - centres), errors * share**0.5)
    assert np.std((rows.mean - exact.mean()) / exact.std()) < 0.08
    assert np.std(rows.sd / exact.std()) < 0.04
    assert np.std(found.probability_above(0.5) - exact.sf(0.5)) < 0.03
    assert_allclose(found.predict(y[:3], errors[:3], covariates[:3]), np.array(rows)[:, :3])


def test_each_slope_under_a_ceiling_has_its_own_correction(rng):
    group = rng.integers(3, size=4000)
    y = rng.normal(np.array([0, 1, 4])[group], 1.22)
    slopes = recover(np.minimum(y, 3.5), 0.7, ceiling=3.5, covariates=pd.Categorical(group), kurtosis=3).slopes()
    uncapped = [y[group == each].mean() - y[group == 0].mean() for each in (1, 2)]
    assert slopes["x0=1"].value == pytest.approx(uncapped[0], abs=0.03)
    assert slopes["x0=2"].value == pytest.approx(uncapped[1], abs=0.15)


def test_a_category_that_is_censored_throughout_has_a_wide_interval(rng):
    group = rng.integers(2, size=600)
    y = np.minimum(rng.normal(9 * group, 1.22), 3.5)
    (slope,) = recover(y, 0.7, ceiling=3.5, covariates=group, kurtosis=3).slopes().values()
    assert slope.low < 9 < slope.high
