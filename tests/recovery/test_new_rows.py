"""Each row's probabilities, and fitting once to judge other rows later."""

import pickle
import warnings
import zipfile

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import distshrink
from distshrink import Denoiser, DenoisingWarning, noise, recover

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*relies on that link")
ROWS = 500


def test_probabilities_have_their_closed_form(rng):
    y = pd.Series(rng.normal(0, 1.25**0.5, 20_000), index=np.arange(20_000)[::-1])
    found = recover(y, 0.5, kurtosis=3)
    above = found.probability_above(0.7)
    pd.testing.assert_index_equal(above.index, y.index)
    assert_allclose(above, stats.norm.sf(0.7, 0.8 * y, 0.2**0.5), atol=0.03)
    assert_allclose(above + found.probability_below(0.7), 1)


def test_probabilities_are_right_where_a_normal_approximation_is_not(rng):
    x = np.where(rng.random(20_000) < 0.8, 0, rng.normal(0, 2.5, 20_000))
    found = recover(rng.normal(x, 1), 1, spike=0, kurtosis=3)
    above = found.probability_above(0)
    for low, high in ((0.05, 0.15), (0.4, 0.6), (0.85, 0.95)):
        own = (low < above) & (above < high)
        assert np.mean(x[own] > 0) == pytest.approx(above[own].mean(), abs=0.06)
    assert np.mean(1 - above - found.probability_below(0)) == pytest.approx(0.8, abs=0.03)


def test_an_exact_row_is_certain(rng):
    y, errors = rng.normal(size=ROWS), np.r_[0, 0, np.full(ROWS - 2, 0.5)]
    y[:2] = 1, 1.01
    assert recover(y, errors).probability_above(1)[:2].tolist() == [0, 1]


def calls(rng):
    """The arguments of `recover`, with a function that gives the noise of some rows."""
    x, errors, sizes = rng.gamma(3, 1, ROWS), rng.uniform(0.4, 1, ROWS), rng.integers(5, 40, ROWS)
    covariates = pd.DataFrame({"dose": x + rng.normal(size=ROWS), "site": rng.choice(["a", "b", "c"], ROWS)})
    y = rng.normal(x, errors)
    return {
        "sigma": (rng.normal(x, 0.7), lambda rows: 0.7, {"bounds": (0, None)}),
        "limits": (y.clip(0.5, 6).round(1), lambda rows: errors[rows], {"detection_limit": 0.6, "ceiling": 6}),
        "link": (y + 4 * errors, lambda rows: errors[rows], {}),
        "df": (y, lambda rows: noise.StandardErrors(errors[rows], df=sizes[rows]), {}),
        "covariates": (y, lambda rows: errors[rows], {"covariates": covariates, "weights": sizes}),
        "cv": (x * rng.lognormal(0, 0.2, ROWS), lambda rows: noise.Proportional(0.2), {}),
        "binomial": (rng.binomial(sizes, x / 15), lambda rows: noise.Binomial(sizes[rows]), {}),
        "poisson": (rng.poisson(x * errors), lambda rows: noise.Poisson(errors[rows]), {}),
        "replicates": (rng.normal(x[:, None], 1, (ROWS, 2)), lambda rows: noise.Replicates(), {}),
        "two columns": (rng.normal(x[:, None], 1, (ROWS, 2)), lambda rows: 0.7, {"kurtosis": 3}),
    }


@pytest.mark.parametrize("name", list(calls(np.random.default_rng(0))))
def test_a_saved_result_answers_as_the_fit_did(name, rng, tmp_path):
    y, noise_of, options = calls(rng)[name]
    found = recover(y, noise_of(slice(None)), **options)
    found.save(tmp_path / "first")
    distshrink.load(tmp_path / "first").save(tmp_path / "second")
    loaded = pickle.loads(pickle.dumps(distshrink.load(tmp_path / "second")))
    assert loaded.share_above(0.2, column=0) == found.share_above(0.2, column=0)
    assert_array_equal(loaded.sample(5), found.sample(5))
    assert loaded.diagnostics.families == found.diagnostics.families
    assert "as measured" not in repr(loaded)
    expected = np.array(found.individuals())
    for rows, tolerance in ((slice(None), 1e-9), (slice(3, 4), 0.05 * expected[1].mean())):
        covariates = options["covariates"][rows] if "covariates" in options else None
        assert_allclose(loaded.predict(y[rows], noise_of(rows), covariates), expected[:, rows], atol=tolerance)
    if name == "covariates":
        assert loaded.slopes() == found.slopes()
    if name == "two columns":
        assert loaded.correlation(0, 1) == found.correlation(0, 1)


@pytest.mark.parametrize("columns", [1, 2])
def test_the_file_holds_no_pickle_and_no_row(columns, rng, tmp_path):
    y = np.r_[rng.normal(size=(40, columns)), np.full((1, columns), 98765.0)]
    with pytest.warns(DenoisingWarning):
        recover(y, 0.5, kurtosis=3).save(tmp_path / "saved")
    with np.load(tmp_path / "saved", allow_pickle=False) as archive:
        text = archive["header"].tobytes().decode()
        numbers = np.concatenate([archive[name].ravel() for name in archive if name != "header"])
    assert "98765" not in text
    # A median is the mixture's origin, and is a row when their number is odd.
    assert not [
        value for value in np.setdiff1d(y, np.median(y, axis=0)) if value in numbers or repr(float(value)) in text
    ]
    loaded = distshrink.load(tmp_path / "saved")
    for question in (lambda: loaded.denoised, loaded.individuals, loaded.plot, lambda: loaded.probability_above(0)):
        with pytest.raises(ValueError, match="none of the rows"):
            question()


def test_new_rows_are_checked(rng):
    y, noise_of, options = calls(rng)["covariates"]
    found, new = recover(y, noise_of(slice(None)), **options), options["covariates"][:2]
    assert_allclose(found.predict(y[:2], 0.5, new[["site", "dose"]]), found.predict(y[:2], 0.5, new))
    for arguments, message in (
        ((y[:2], 0.5), "so new rows need them too"),
        ((y[:2], 0.5, new.assign(site=["a", "z"])), "position 1: site is 'z', a category that the fit lacks"),
        ((y[:2], 0.5, new[["dose"]]), "but the fit had"),
        (([1, 2], noise.Poisson(), new), "of the fit's kind"),
        ((y[:2], noise.StandardErrors(0.5, df=3), new), "cannot have df"),
        ((np.ones((2, 3)), 0.5, new), "3 column"),
    ):
        with pytest.raises(ValueError, match=message):
            found.predict(*arguments)
    for far in (([3, 500], 0.5, new), ([3, 3], 0.5, new.assign(dose=[3, 100]))):
        with pytest.warns(DenoisingWarning, match="beyond those of the fit, the first at position 1"):
            found.predict(*far)


def test_a_wrong_file_is_named(rng, tmp_path):
    path = tmp_path / "saved"
    Denoiser(0.5, method="identity").fit(rng.normal(size=30)).save(path)
    with pytest.raises(ValueError, match="is a saved denoiser"):
        distshrink.load(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("notes.txt", "no fit")
    with pytest.raises(ValueError, match="not a saved result, or is damaged"):
        distshrink.load(path)


@pytest.mark.parametrize(("columns", "by_cell"), [(1, True), (2, True), (2, False)])
def test_as_many_new_rows_as_columns_keep_their_own_errors(columns, by_cell, rng, tmp_path):
    errors = rng.uniform(1, 5, (100, columns if by_cell else 1))
    y = rng.normal(0, np.hypot(3, errors), (100, columns))
    errors = errors if by_cell else errors[:, 0]
    recover(y, errors, kurtosis=3).save(tmp_path / "saved")
    found = distshrink.load(tmp_path / "saved")
    in_a_batch = np.array(found.predict(y[:5], errors[:5]))[:, :columns]
    assert_allclose(found.predict(y[:columns], errors[:columns]), in_a_batch)


def test_a_square_sigma_that_may_be_either_gets_a_warning(rng):
    found = recover(rng.normal(0, 3, (100, 1)), 2, kurtosis=3)
    with pytest.warns(DenoisingWarning, match="is read as a covariance matrix"):
        assert_allclose(found.predict([[8]], [[4]]), found.predict([[8]], 2))


def test_new_replicates_are_matched_by_the_names_of_their_columns(rng):
    x = rng.normal(size=200)
    table = pd.DataFrame({"a": rng.normal(x + 2), "b": np.where(np.arange(200) < 50, np.nan, rng.normal(x - 2))})
    found = recover(table, noise.Replicates())
    assert_allclose(*(found.predict(table[list(order)][:5], noise.Replicates()) for order in ("ab", "ba")))
    with pytest.warns(DenoisingWarning, match="paired by position"):
        found.predict(table[["b", "a"]][:5].rename(columns={"a": "c"}), noise.Replicates())


@pytest.mark.parametrize("distance", [40, 10_000])
def test_one_far_row_in_four_columns(distance, rng, tmp_path):
    y = rng.normal(rng.normal(size=(300, 1)), 1.12, (300, 4))
    y[0] = distance * np.array([0.98, 0.99, 1.01, 1.02])
    with pytest.warns(DenoisingWarning, match="far beyond all the others .position 0"):
        found = recover(y, 0.5, kurtosis=3)
    assert found.sample(100_000).std() == pytest.approx(1.42, abs=0.15)
    assert_allclose(found.denoised[0], y[0], atol=0.01)
    with warnings.catch_warnings(action="ignore", category=DenoisingWarning):  # each column's own fit names it again
        found.save(tmp_path / "saved")
    assert distshrink.load(tmp_path / "saved").density(y[0]) < 1e-30


def test_replicates_just_above_a_limit_are_not_read_as_below_it(rng):
    readings = rng.gamma(4, 1, (250, 1)) * rng.gamma(12, 1 / 12, (250, 2))
    found = recover(np.where(readings < 2.4, 0, readings), noise.Replicates(), detection_limit=2.4)
    below, just_above, above = (found.predict([[y, y]], noise.Replicates()).mean[0] for y in (0, 2.405, 2.45))
    assert just_above - below > above - just_above
