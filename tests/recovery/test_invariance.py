"""What should not matter does not, in random combinations of noise, limits, design and covariates.

DISTSHRINK_SEEDS=100 runs that many combinations in place of one for each kind of noise.
"""

import os
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import distshrink
from tests.recovery.combinations import KINDS, random_study

pytestmark = [
    pytest.mark.filterwarnings("error", "ignore::distshrink.DenoisingWarning"),
    pytest.mark.xdist_group("invariance"),  # so that each combination is fitted once
]
ADDITIVE = ("sigma", "errors", "df")


@pytest.fixture(scope="module", params=range(int(os.environ.get("DISTSHRINK_SEEDS", len(KINDS)))))
def fitted(request):
    study = random_study(request.param)
    return study, study.fit()


def summaries(found, unit=1.0, level=0.95):
    """(figures, 3): each one's value and the ends of its interval."""
    return (
        np.array([found.mean(level), found.sd(level), found.quantile(0.25, level), found.quantile(0.9, level)]) / unit
    )


def slopes(study, found):
    return np.array(list(found.slopes().values())) if study.covariates else np.empty((0, 3))


def assert_alike(first, second, share):
    """Estimates (figures, 3) that differ by no more than a share of their interval's width."""
    assert (np.abs(first - second) <= share * (first[:, 2:] - first[:, 1:2]) + 1e-12).all(), (first, second)


def test_the_order_of_the_rows(fitted, rng):
    study, found = fitted
    other = study.rows(rng.permutation(len(study.table))).fit()
    assert_alike(summaries(found), summaries(other), 1e-6)
    assert_alike(slopes(study, found), slopes(study, other), 1e-6)
    assert_allclose(study.by_row(found.individuals()), study.by_row(other.individuals()), rtol=1e-6, atol=1e-9)
    assert found.diagnostics.model_check[0].gap == pytest.approx(other.diagnostics.model_check[0].gap)


def test_rows_of_weight_0(fitted, rng):
    """Without clusters they make the others a domain, whose variance differs by a part in the number of rows."""
    study, found = fitted
    other = study.with_rows_of_weight_0(rng).fit()
    assert_alike(summaries(found), summaries(other), 0.005)
    assert_alike(slopes(study, found), slopes(study, other), 0.005)
    assert_array_equal(found.sample(5), other.sample(5))


def test_the_units(fitted):
    """Only additive noise is fitted in standard units. For the others, the last digits act as another seed does."""
    study, found = fitted
    scaled = study.in_other_units(1234.5)
    other, share = scaled.fit(), 1e-4 if study.kind in ADDITIVE else 0.3
    assert_alike(summaries(found), summaries(other, scaled.unit), share)
    per_year = np.array([12 if term == "age" else 1 for term in (found.slopes() if study.covariates else [])])
    assert_alike(slopes(study, found), slopes(study, other) * per_year[:, None] / scaled.unit, share)


def test_the_size_of_a_batch(fitted):
    """Rows are interpolated, and except under additive noise the batch picks the knots."""
    study, found = fitted
    whole = study.predicted_by(found)
    assert_allclose(whole, study.by_row(found.individuals()), rtol=1e-9, atol=1e-12)
    for rows in (slice(0, 1), slice(1, 3), slice(3, 40)):
        assert (np.abs(study.rows(rows).predicted_by(found) - whole[:, rows]) <= 0.05 * whole[1, rows]).all()


def test_saving_and_loading(fitted, tmp_path):
    study, found = fitted
    found.save(tmp_path / "result")
    loaded = distshrink.load(tmp_path / "result")
    assert_array_equal(summaries(loaded), summaries(found))
    assert_array_equal(slopes(study, loaded), slopes(study, found))
    assert_array_equal(study.rows(slice(20)).predicted_by(loaded), study.rows(slice(20)).predicted_by(found))


def test_true_facts(fitted):
    """With every fact stated, an estimate is no farther from the truth than with none, beyond its own uncertainty."""
    study, found = fitted
    x = study.population
    truth = np.array([x.mean(), x.std(), *np.quantile(x, [0.25, 0.9])])
    informed = replace(study, limits=study.limits | {"bounds": (0, 14)}, independent_errors=True).fit()
    value, low, high = summaries(informed, level=0.99).T
    plain = summaries(replace(study, limits={}).fit() if study.limits else found)[:, 0]
    reach = np.where(truth < value, value - low, high - value)
    assert (np.abs(value - truth) <= np.abs(plain - truth) + reach).all(), (truth, plain, value, low, high)
