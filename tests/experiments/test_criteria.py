"""Each kind of criterion can pass and can fail, with the default config's thresholds, grids and numbers of seeds."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
import yaml

from distshrink.experiments.common.intervals import mean_of, ratio_of
from distshrink.experiments.paper.figure_3.closed_forms import METRICS, exact_errors, sampling_floor
from distshrink.experiments.paper.figures_4_5.published import PUBLISHED
from distshrink.experiments.paper.theorems.quadrature.noises import SYMMETRIC
from distshrink.experiments.report.claims.dimensions import stored_claims
from distshrink.experiments.report.claims.extensions import (
    narrowing_claims,
    order_claims,
    sampler_claims,
    series_claims,
)
from distshrink.experiments.report.claims.learned import learned_score_claims
from distshrink.experiments.report.claims.learning import learning_claims, sweep_claims
from distshrink.experiments.report.claims.remarks import remark_claims
from distshrink.experiments.report.claims.results import exact_score_claims
from distshrink.experiments.report.claims.theorems import theorem_claims
from tests.checkout import ROOT

CONFIG = yaml.safe_load((ROOT / "config/config.yaml").read_text())
CRITERIA = CONFIG["claims"]
MAPS = ("identity", "tweedie", "first", "second")
FALLING = dict(zip(MAPS, (2, 1, 0.2, 0.05), strict=True))
RISING = dict(zip(MAPS, (0.2, 0.1, 1, 2), strict=True))

both_ways = pytest.mark.parametrize("is_true", [True, False])


def assert_verdicts(claims, is_true):
    found = {row["claim"]: row["verdict"] for row in claims}
    assert found
    assert found == dict.fromkeys(found, "holds" if is_true else "does not hold")


def named(claims, *words):
    return [row for row in claims if any(word in row["claim"] for word in words)]


def scattered(value, seeds, rng):
    return value * rng.lognormal(0, 0.03, seeds)


@both_ways
def test_slopes_and_constants(is_true):
    slopes = {"identity": 1, "tweedie": 1, "first": 2, "second": 3, "second_kurtosis": 3, "second_literal": 3}
    met = [("bumps", noise, 1) for noise in SYMMETRIC]
    broken = [("bumps", "skewed", 1), ("square", "gaussian", 1), ("bumps", "gaussian", 0.9)]
    rows = []
    for setting, name, quantity, eta in product(
        met + broken, slopes, ("moment", "monge_ampere"), CONFIG["rates"]["etas"]
    ):
        slope = slopes[name] if setting in met else 1
        error = eta**slope if is_true else eta**4 * (1 + len(setting[1]))
        rows.append((*setting, 1, name, quantity, eta, error, 0, 1))
    columns = "signal noise sigma_factor dimension denoiser quantity eta error quadrature_error corollary_ratio"
    assert_verdicts(theorem_claims(pd.DataFrame(rows, columns=columns.split()), CRITERIA), is_true)


def remarks(is_true, printed, corrected):
    values = {"over_shrinkage_mismatch": 0 if is_true else 1, "over_shrinkage_eigenvalue": -1}
    values |= {"covariance_error_score_of_x": printed, "covariance_error_score_of_y": corrected}
    price = {"signal": "gaussian", "denoiser": ["identity", "tweedie", "second", "james_stein"], "predicted_mse": 1}
    price |= {"mse": [2, 1, 1.2, 1.5] if is_true else [1, 2, 1.2, 1.5], "variance_ratio": 0.5}
    folds = [CONFIG["folds"]["low"], CONFIG["folds"]["high" if is_true else "low"]]
    tables = {
        "identities": pd.DataFrame(values.items(), columns=["quantity", "value"]),
        "price": pd.DataFrame(price),
        "folds": pd.DataFrame({"signal": "mixture", "denoiser": ["tweedie", "second"], "fold_eta": folds}),
    }
    return list(remark_claims(tables, CRITERIA))


@both_ways
def test_identities_and_folds(is_true):
    assert_verdicts(remarks(is_true, printed=0.1 if is_true else 9, corrected=9), is_true)


def test_a_formula_that_is_right_once_corrected_is_an_erratum():
    assert [row["verdict"] for row in named(remarks(True, printed=9, corrected=0.1), "printed")] == ["erratum"]


@both_ways
def test_a_perfect_map_passes_despite_the_sampling_floor(is_true):
    rows = []
    for eta, name, metric in product(CONFIG["sweep"]["etas"], MAPS, METRICS):
        floor = sampling_floor(eta, CONFIG["sweep"]["n"])[metric]
        old = exact_errors(name if name == "tweedie" else "identity", eta)[metric]
        exact = old * 1e-9 if is_true and name in ("first", "second") else old
        sampled = max(exact, floor) if is_true else 2 * exact
        rows.append(
            {"eta": eta, "denoiser": name, "metric": metric, "exact": exact, "sampled": sampled, "floor": floor}
        )
    errors = FALLING if is_true else RISING
    drawn = pd.DataFrame({"figure": "figure2", "row": 0, "denoiser": errors.keys(), "wasserstein": errors.values()})
    sweep = pd.DataFrame(rows)
    drawing, confirmed, *others = exact_score_claims({"eta_sweep": sweep, "illustrations": drawn}, CRITERIA)
    assert_verdicts([drawing, *others], is_true)
    assert confirmed["verdict"] == ("holds with caveat" if is_true else "does not hold")

    resolved = sweep.assign(sampled=sweep["exact"], floor=sweep["exact"] / 2)
    assert list(exact_score_claims({"eta_sweep": resolved, "illustrations": drawn}, CRITERIA))[1]["verdict"] == "holds"


def swept(gain, rng):
    settings = CONFIG["learned_sweep"]
    return pd.DataFrame(
        {
            "score": "learned",
            "metric": "wasserstein",
            "signal": signal,
            "eta": eta,
            "denoiser": name,
            "n": settings["n"],
        }
        | ratio_of(scattered(gain, settings["seeds"], rng), 1).columns("gain")
        for signal, eta, name in product(PUBLISHED, settings["etas"], ("first", "second"))
    )


def learned(means, rng, swept_gain=1):
    table = pd.DataFrame(
        {"convention": convention, "signal": signal, "denoiser": name, "seed": seed, "distance": distance}
        for convention, signal, name in product(("exact", "pooled"), PUBLISHED, MAPS)
        for seed, distance in enumerate(scattered(means[signal][name], CONFIG["learned"]["seeds"], rng))
    )
    return list(learned_score_claims(table, swept(swept_gain, rng), CRITERIA))


@both_ways
def test_shares_and_ratios_over_seeds(is_true, rng):
    other = dict(zip(MAPS, (1, 2, 0.2, 0.1) if is_true else (2, 1, 3, 1), strict=True))
    figure_4 = FALLING if is_true else RISING
    claims = learned({"gaussian": figure_4, "mixture": figure_4, "square": other, "torus": other}, rng)
    assert_verdicts([row for row in claims if "printed" not in row["claim"]], is_true)


@both_ways
def test_the_count_of_matches(is_true, rng):
    assert_verdicts(named(learned(PUBLISHED if is_true else dict.fromkeys(PUBLISHED, RISING), rng), "printed"), is_true)


def test_a_gain_that_only_the_larger_sample_can_show_is_a_caveat(rng):
    assert named(learned(PUBLISHED, rng, swept_gain=4), "magnitude")[0]["verdict"] == "holds with caveat"


def verdict_of(words, denoiser, by_convention, rng):
    """That denoiser has these distances, seed by seed, and the others have about 1."""
    seeds = CONFIG["learned"]["seeds"]
    table = pd.DataFrame(
        {"convention": convention, "signal": signal, "denoiser": name, "seed": seed, "distance": distance}
        for (convention, own), signal, name in product(by_convention.items(), PUBLISHED, MAPS)
        for seed, distance in enumerate(np.resize(own, seeds) if name == denoiser else scattered(1, seeds, rng))
    )
    return named(learned_score_claims(table, swept(1, rng), CRITERIA), words)[0]["verdict"]


@pytest.mark.parametrize(
    ("distances", "verdict"), [([0.5, 0.5, 1.4], "holds with caveat"), ([0.8], "does not hold"), ([1.3], "holds")]
)
def test_one_draw_stands_if_such_draws_are_common(distances, verdict, rng):
    assert verdict_of("doing nothing", "tweedie", {"exact": distances}, rng) == verdict


def test_a_margin_that_most_conventions_show_is_a_caveat(rng):
    by_convention = {"exact": [0.8], "pooled": [0.8], "first_coordinate": [0.5, 1.5]}
    assert verdict_of("margin", "second", by_convention, rng) == "holds with caveat"


def test_a_higher_order_with_exact_scores_alone_is_a_caveat():
    orders = pd.DataFrame(
        {"signal": "mixture", "score": score, "step": step, "order": order}
        | {"order_low": order - 0.01, "order_high": order + 0.01}
        for score, second in (("exact", 2), ("learned", 1))
        for step, order in {"stochastic": 1, "second": second}.items()
    )
    assert next(order_claims(orders, CRITERIA))["verdict"] == "holds with caveat"


@both_ways
def test_the_cost_of_learning(is_true, rng):
    seeds, size = CONFIG["learning_cost"]["seeds"], CONFIG["learned"]["train_size"]
    costs = pd.DataFrame(
        {"signal": signal, "denoiser": name, "train_size": size, "bias": FALLING[name]}
        | mean_of(scattered(FALLING[name] * (1 if is_true else 3), seeds, rng)).columns("total")
        | ratio_of(scattered(1 if is_true else 4, seeds, rng), 1).columns("gain")
        for signal, name in product(PUBLISHED, ("first", "second"))
    )
    assert_verdicts(
        [*learning_claims(costs, CRITERIA, size), *sweep_claims(swept(2 if is_true else 0.5, rng))], is_true
    )


@both_ways
def test_orders(is_true, rng):
    expected = {"tweedie": 0, "stochastic": 1, "first": 1, "second": 2 if is_true else 0.5}
    orders = pd.DataFrame(
        {"signal": "mixture", "score": score, "step": step}
        | mean_of(rng.normal(order, 0.02, CONFIG["diffusion"]["seeds"])).columns("order")
        for score, (step, order) in product(("exact", "learned"), expected.items())
    )
    series = pd.DataFrame({"order": [1, 2], "expected_slope": [2, 3], "slope": [2, 3 if is_true else 2]})
    assert_verdicts([*order_claims(orders, CRITERIA), *series_claims(series, CRITERIA)], is_true)


@both_ways
def test_steps_and_narrow_signals(is_true, rng):
    settings, passes = CONFIG["diffusion"], {"stochastic": 1, "first": 1, "heun": 2, "second": 6}
    diffusion = pd.DataFrame(
        {"signal": "mixture", "score": score, "step": step, "steps": steps, "cost": steps * passes[step]}
        | {"seed": seed, "error": error}
        for score, step in product(("exact", "learned"), passes)
        for steps in settings[score]["steps"]
        for seed, error in enumerate(scattered(1 + ((step in MAPS) != is_true), settings["seeds"], rng))
    )
    errors = list((RISING if is_true else FALLING).values())
    narrow = pd.DataFrame({"signal": "points", "width": 0.01, "denoiser": MAPS, "error": errors, "sliced": errors})
    assert_verdicts([*sampler_claims(diffusion, CRITERIA), *narrowing_claims(narrow)], is_true)


@both_ways
def test_many_dimensions(is_true, rng):
    errors = {("none", "linear"): 1, ("none", "auto"): 0.02}
    for score in ("paper", "paper_longer", "conditioned"):
        errors |= {(score, name): FALLING[name] for name in MAPS[1:]} | {(score, "second_kurtosis"): 0.03}
    rows = []
    for setting, measure, (score, method) in product(CONFIG["dimensions"]["settings"], ("axes", "random"), errors):
        signal, dimension, n, noise = setting.split("-")
        labels = {"signal": signal, "dimension": int(dimension), "n": int(n), "noise": noise, "measure": measure}
        draws = scattered(errors[score, method] ** (1 if is_true else -1), CONFIG["dimensions"]["seeds"], rng)
        rows += [
            labels | {"score": score, "method": method, "seed": seed, "error": error}
            for seed, error in enumerate(draws)
        ]
    assert_verdicts(stored_claims(pd.DataFrame(rows), CRITERIA), is_true)


def test_the_stored_table_says_whose_each_claim_is():
    claims = pd.read_csv(ROOT / "results/reference/claims.csv")
    assert set(claims["origin"]) == {"paper", "ours"}
    assert set(claims[claims["source"].str.match("Theorem|Corollary")]["origin"]) == {"paper"}
    assert set(claims[claims["source"].str.match("Assumption")]["origin"]) == {"ours"}
    assert claims["claim"].is_unique
