"""What is said of a row comes from all its columns."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import distshrink
from distshrink import noise, recover
from distshrink.cli.main import main
from distshrink.laws.whole_row.estimation import fit_regression, left_out_offsets
from distshrink.laws.whole_row.regression import RowRegression
from distshrink.observations.observe import Facts, observe
from distshrink.results.whole_rows import FittedRows

SIGNAL = np.array([[1, 0.85, 0.7], [0.85, 1, 0.6], [0.7, 0.6, 1]])
ROWS = 600


def exact_posterior(y, matrices, signal=SIGNAL):
    """Means and sds (n, d) under the true normal model, from each row's present cells."""
    means, sds = np.empty((2, *y.shape))
    for row, (values, matrix) in enumerate(zip(y, np.broadcast_to(matrices, (len(y), *signal.shape)), strict=True)):
        seen = np.isfinite(values)
        gain = signal[:, seen] @ np.linalg.inv((signal + matrix)[np.ix_(seen, seen)])
        means[row], sds[row] = gain @ values[seen], np.sqrt(np.diag(signal - gain @ signal[seen]))
    return means, sds


def rmse(a, b):
    return np.sqrt(np.mean((np.asarray(a) - b) ** 2))


def held(rows, truth):
    return (np.asarray(rows.low) <= truth) & (truth <= np.asarray(rows.high))


@pytest.fixture(scope="module")
def plain():
    rng = np.random.default_rng(0)
    x = rng.multivariate_normal(np.zeros(3), SIGNAL, ROWS)
    y = rng.normal(x, 0.8)
    return x, y, recover(y, 0.8)


@pytest.fixture(scope="module")
def with_gaps():
    rng = np.random.default_rng(1)
    x = rng.multivariate_normal(np.zeros(3), SIGNAL, ROWS)
    errors = rng.uniform(0.3, 1, x.shape)
    missing = rng.random(x.shape) < 0.2
    missing[0] = True
    y = np.where(missing, np.nan, rng.normal(x, errors))
    return x, y, errors, recover(y, np.where(missing, np.inf, errors))


@given(st.integers(0, 1000), st.integers(2, 5))
def test_a_prediction_and_its_own_reading_give_the_normal_posterior(seed, dimension):
    rng = np.random.default_rng(seed)
    roots = rng.normal(size=(8, dimension, dimension + 2))
    signal, matrices = roots[0] @ roots[0].T, roots[1:] @ roots[1:].mT
    y = np.where(rng.random((7, dimension)) < 0.2, np.nan, rng.normal(size=(7, dimension)))
    y[0] = 0
    own = np.where(np.isnan(y), np.inf, np.einsum("njj->nj", matrices))
    stated = np.where(np.eye(dimension), own[:, :, None], matrices)
    regression = RowRegression(np.ones(dimension), np.zeros((1, dimension)), signal, np.full(dimension, 100))

    offsets, sds, _ = regression.predictions(observe(y, stated, Facts()))
    variances = 1 / (1 / sds**2 + 1 / own)
    means = variances * (offsets / sds**2 + np.nan_to_num(y) / own)
    assert_allclose([means, np.sqrt(variances)], exact_posterior(y, matrices, signal), atol=2e-3)


def test_left_out_predictions_err_as_much_as_those_of_new_rows(rng):
    loadings = rng.normal(size=(30, 60)) / 4
    y, new = rng.normal(rng.normal(size=(2, 200, 30)) @ loadings, 0.3)
    fitted = fit_regression(rows := observe(y, 0.3, Facts()))
    regression, new_rows = fitted.regression, observe(new, 0.3, Facts())
    predictions = regression.predictions(rows)
    left_out = np.column_stack([left_out_offsets(fitted, rows, predictions, index) for index in range(60)])

    in_new_rows = rmse(regression.predictions(new_rows).offsets, regression.residuals(new_rows))
    assert rmse(predictions.offsets, regression.residuals(rows)) < 0.85 * in_new_rows
    assert rmse(left_out, regression.residuals(rows)) == pytest.approx(in_new_rows, rel=0.06)


def test_the_guesses_are_nearly_those_of_the_true_model(plain):
    x, y, found = plain
    means, sds = exact_posterior(y, 0.64 * np.eye(3))
    rows = found.individuals()
    assert rmse(rows.mean, x) < 1.03 * rmse(means, x) < 0.9 * rmse(y / 1.64, x)
    assert_allclose(rows.sd.mean(0), sds.mean(0), rtol=0.12)
    assert 0.92 < held(rows, x).mean() < 0.975


def test_probabilities_agree_with_the_intervals(plain):
    _, _, found = plain
    rows, above = found.individuals(), found.probability_above(0.3, column=1)
    assert (above[rows.low[:, 1] > 0.35] > 0.975).all()
    assert (above[rows.high[:, 1] > 0.35] > 0.025).all()
    assert_allclose(found.probability_below(0.3, column=1), 1 - above, atol=1e-9)


def test_correlated_errors_are_taken_out_of_the_prediction(rng):
    """Here the readings are uncorrelated, yet each says much of the other's true value."""
    signal, errors = np.array([[1, 0.6], [0.6, 1]]), np.array([[0.8, -0.6], [-0.6, 0.8]])
    x = rng.multivariate_normal([0, 0], signal, ROWS)
    y = x + rng.multivariate_normal([0, 0], errors, ROWS)
    rows = recover(y, errors).individuals()
    assert rmse(rows.mean, x) < 1.04 * rmse(exact_posterior(y, errors, signal)[0], x) < 0.9 * rmse(y / 1.8, x)
    assert 0.92 < held(rows, x).mean() < 0.985


def test_weights_and_covariates_are_used_and_the_prediction_has_no_slope(rng):
    group = rng.integers(2, size=ROWS)
    x = rng.multivariate_normal(np.zeros(2), SIGNAL[:2, :2], ROWS)
    y, shift = rng.normal(x, 0.8), np.outer(group, [3, -2])
    found = recover(y + shift, 0.8, covariates=pd.DataFrame({"group": group}), weights=rng.uniform(1, 2, ROWS))
    exact, _ = exact_posterior(y, 0.64 * np.eye(2), SIGNAL[:2, :2])
    assert rmse(found.individuals().mean - shift, x) < 1.04 * rmse(exact, x)
    assert list(found.slopes(column=0)) == ["group"]


def test_independent_columns_are_judged_alone(rng):
    rows = FittedRows(observe(rng.normal(size=(100, 40)), 0.5, Facts()), seed=0)
    assert [rows.column(index) for index in range(40)] == [None] * 40


def test_missing_cells_are_filled_in(with_gaps):
    x, y, errors, found = with_gaps
    rows, missing = found.individuals(), np.isnan(y)
    means, _ = exact_posterior(y, errors[:, :, None] ** 2 * np.eye(3))
    assert rmse(rows.mean[missing], x[missing]) < 1.04 * rmse(means[missing], x[missing])
    assert 0.91 < held(rows, x)[missing].mean() < 0.985
    assert np.isfinite(found.denoised).all()


def test_a_row_with_no_cell_gets_the_populations_law(with_gaps):
    *_, found = with_gaps
    expected = [found.mean(column=0), found.sd(column=0), *(found.quantile(p, column=0) for p in (0.025, 0.975))]
    assert_allclose([part[0, 0] for part in found.individuals()], [each.value for each in expected], atol=0.05)


def test_missing_cells_do_not_move_the_estimates(with_gaps):
    _, y, errors, found = with_gaps
    present = np.isfinite(y[:, 0])
    assert_allclose(found.sd(column=0), recover(y[present, 0], errors[present, 0]).sd(), rtol=1e-6)


def test_a_saved_result_predicts_the_same_for_any_batch(with_gaps, tmp_path):
    _, y, errors, found = with_gaps
    found.save(tmp_path / "result.npz")
    loaded, errors = distshrink.load(tmp_path / "result.npz"), np.where(np.isnan(y), np.inf, errors)
    expected = np.array(found.individuals())
    for count in (1, 3, 40):
        assert_allclose(loaded.predict(y[:count], errors[:count]), expected[:, :count], atol=1e-6)


def test_new_rows_that_lack_more_than_any_fitted_row_get_wider_intervals(plain):
    x, y, found = plain
    sparse = y * [np.nan, np.nan, 1]
    rows = found.predict(sparse, [np.inf, np.inf, 0.8])
    _, sds = exact_posterior(sparse, 0.64 * np.eye(3))
    assert_allclose(rows.sd.mean(0), sds.mean(0), rtol=0.15)
    assert held(rows, x).mean(0).min() > 0.9


@pytest.mark.filterwarnings("ignore::distshrink.DenoisingWarning")
def test_a_mistyped_cell_does_not_move_the_rest_of_its_row(plain):
    *_, found = plain
    mistyped = found.predict(np.array([[0.5, 1.0, 9999]]), [0.8, 0.8, 0.8]).mean
    without = found.predict(np.array([[0.5, 1.0, np.nan]]), [0.8, 0.8, np.inf]).mean
    assert_allclose(mistyped[0, :2], without[0, :2], atol=1e-6)


@pytest.mark.parametrize(
    ("value", "error", "message"),
    [(np.nan, 1, "NaN"), (1, np.nan, "NaN"), (1, -np.inf, "infinite"), (1, -1, "negative")],
)
def test_other_faults_are_still_refused(value, error, message, rng):
    y, errors = rng.normal(size=(30, 2)), np.ones((30, 2))
    errors[0, 0] = np.inf
    y[5, 1], errors[5, 1] = value, error
    with pytest.raises(ValueError, match=message):
        recover(y, errors)


def test_a_column_that_says_nothing_is_refused(rng):
    with pytest.raises(ValueError, match="every error of column 1 is infinite"):
        recover(rng.normal(size=(30, 2)), [1, np.inf])


def test_one_column_takes_infinite_errors_with_degrees_of_freedom(rng):
    y, errors = rng.normal(5, 1.5, 100), np.sqrt(rng.chisquare(9, 100) / 9)
    y[0], errors[0] = np.nan, np.inf
    found = recover(y, noise.StandardErrors(errors, df=9))
    assert_allclose(found.sd(), recover(y[1:], noise.StandardErrors(errors[1:], df=9)).sd(), rtol=1e-6)
    assert found.individuals().mean[0] == pytest.approx(found.mean().value, abs=0.05)


def test_the_command_fills_in_empty_cells(plain, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    frame = pd.DataFrame(plain[1][:150, :2], columns=["a", "b"]).assign(w=1.0, id=range(150))
    frame.loc[[3, 4, 5], "a"] = frame.loc[4, "b"] = frame.loc[5, "w"] = np.nan
    frame.to_csv("in.csv", index=False)
    command = "denoise in.csv --columns a,b --sigma 0.8 --weights w --individuals --output out.csv"
    assert main(command.split()) == 0
    printed, after = capsys.readouterr().out, pd.read_csv("out.csv")
    assert "3 empty cell(s) in 2 row(s)" in printed
    assert "1 row(s) with missing values" in printed

    y = after.drop(5)[["a", "b"]]
    assert_allclose(after.drop(5)[["a_mean", "b_mean"]], recover(y, np.where(y.isna(), np.inf, 0.8)).individuals().mean)
    assert after.index[after["a_denoised"].isna()].tolist() == [3, 4, 5]
    assert after.index[after["b_denoised"].isna()].tolist() == [4, 5]
