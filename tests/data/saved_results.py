"""The results of `recover` that a release saves, and their answers to some questions."""

import numpy as np
from questions import answer, argument
from saved_denoisers import rotated_coins

from distshrink import recover

ROWS = 150
NEW_ROWS = 4
MANY_ROWS = 3000  # for a family that few rows cannot show


def kind(name, **arguments):
    return {"noise": name, "of": {key: np.asarray(value).tolist() for key, value in arguments.items()}}


def frame(**columns):
    return {"frame": {name: np.asarray(values).tolist() for name, values in columns.items()}}


def cases(rng, n):
    """Each is (the arguments that `predict` takes too, the other arguments of `recover`), for n rows."""
    age, sex = rng.uniform(20, 70, n), np.resize(["female", "male"], n)
    x = rng.gamma(8, 0.5, n) + 0.05 * age + (sex == "male")
    errors, trials, years = rng.uniform(0.4, 1.2, n), rng.integers(20, 60, n), rng.uniform(1, 3, n)
    y, by_row, days = rng.normal(x, 0.7), rng.normal(x, errors), rng.normal(x[:, None], 0.8, (n, 2))
    pair = np.column_stack([by_row, rng.normal(0.5 * x + rng.normal(size=n), errors)])
    covariates, units = frame(age=age, sex=sex), np.repeat(np.arange(n), 2)
    design = {"weights": rng.uniform(1, 4, n), "strata": np.arange(n) % 3, "clusters": np.arange(n) % 30}
    coins = rotated_coins(rng, MANY_ROWS if n == ROWS else n, 5)
    limits, gaps = np.resize([4.5, 5.5], n), np.arange(n)[:, None] % 4 == [1, 2]
    return {
        "sigma": ({"y": y, "noise": 0.7}, {}),
        "errors": ({"y": by_row, "noise": errors}, {"kurtosis": 3}),
        "errors_follow_value": ({"y": by_row + 5 * errors, "noise": errors}, {"kurtosis": 3}),
        "estimated_errors": ({"y": by_row, "noise": kind("StandardErrors", errors=errors, df=5)}, {}),
        "spike": ({"y": y - x * (np.arange(n) % 3 == 0), "noise": 0.7}, {"bounds": (0, None), "spike": 0}),
        "censored": ({"y": np.where(y < 5, 0, y.clip(max=9)), "noise": 0.7}, {"detection_limit": 5, "ceiling": 9}),
        "rounded": ({"y": y.round(), "noise": 0.7}, {"kurtosis": 3}),
        "proportional": ({"y": x * rng.normal(1, 0.1, n), "noise": kind("Proportional", cv=0.1)}, {"kurtosis": 3}),
        "log_normal": ({"y": x**3 * rng.lognormal(0, 0.5, n), "noise": kind("Proportional", cv=0.5)}, {}),
        "binomial": ({"y": rng.binomial(trials, x / 30), "noise": kind("Binomial", trials=trials)}, {}),
        "poisson": ({"y": rng.poisson(x * years), "noise": kind("Poisson", exposure=years)}, {}),
        "replicates": ({"y": days + np.array([0, 0.6]), "noise": kind("Replicates")}, {}),
        "ratings": ({"y": (days - 4).round().clip(1, 5).ravel(), "noise": kind("Replicates", units=units)}, {}),
        "covariates": ({"y": y, "noise": 0.7, "covariates": covariates}, {"kurtosis": 3}),
        "design": ({"y": y, "noise": 0.7}, design | {"kurtosis": 3}),
        "two_columns": ({"y": frame(height=pair[:, 0], weight=pair[:, 1]), "noise": [0.8, 0.8]}, {"kurtosis": 3}),
        "matrices": ({"y": pair, "noise": errors[:, None, None] ** 2 * [[1, 0.3], [0.3, 1]]}, {}),
        "independent_axes": ({"y": rng.normal(coins, 0.5), "noise": 0.5}, {"kurtosis": 3}),
        "ten_columns": ({"y": rng.normal(x[:, None], 1.2, (n, 10)), "noise": 0.7}, {"kurtosis": 3}),
        "limits_by_row": ({"y": np.where(y < limits, 0, y), "noise": 0.7, "detection_limit": limits}, {}),
        "independent_errors": ({"y": by_row + 5 * errors, "noise": errors}, {"independent_errors": True}),
        "missing_cells": ({"y": np.where(gaps, np.nan, pair), "noise": np.where(gaps, np.inf, 0.8)}, {"kurtosis": 3}),
        "sharp_noise": ({"y": rng.laplace(x, 4), "noise": 4 * 2**0.5}, {"kurtosis": 6}),
    }


def questions(result, new_rows):
    width = len(result.diagnostics.model_check)
    last, draws = {"column": width - 1}, result.sample(NEW_ROWS, seed=1)
    middle = result.quantile(0.5, **last).value
    yield from [
        ("mean", last),
        ("sd", last | {"level": 0.9}),
        ("quantile", last | {"p": 0.1}),
        ("share_above", last | {"t": middle}),
        ("share_below", last | {"t": 0.8 * middle}),
        ("density", {"x": draws.tolist()}),
        ("predict", new_rows),
    ]
    if width == 1:  # a joint law's draws may rest on the signs of eigenvectors, which differ between processors
        yield "sample", {"n": NEW_ROWS, "seed": 1}
    else:
        yield "correlation", {"a": 0, "b": 1}
    if "covariates" in new_rows:
        yield "slopes", {}


def fitted():
    rng = np.random.default_rng(0)
    new = cases(rng, NEW_ROWS)
    for name, (rows, options) in cases(rng, ROWS).items():
        result = recover(**{key: argument(value) for key, value in rows.items()}, **options)
        new_rows = {key: each.tolist() if isinstance(each, np.ndarray) else each for key, each in new[name][0].items()}
        expected = {
            "answers": [[*question, answer(result, *question)] for question in questions(result, new_rows)],
            "noise": result.diagnostics.noise,
            "families": result.diagnostics.families,
            "passed": [bool(check.passed) for check in result.diagnostics.model_check],
        }
        yield name, result, expected
