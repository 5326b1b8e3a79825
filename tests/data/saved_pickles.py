"""The results and denoisers that a release pickles, and the values that they must give again."""

import pickle
from pathlib import Path

import numpy as np
import saved_denoisers
import saved_results
from questions import answer, argument

import distshrink
from distshrink import Denoiser, recover
from distshrink.distributions import GaussianMixture

DATA = Path(__file__).parent
ROWS = 100
# A result works some things out on first use, so these are also pickled before anything is asked of them.
UNUSED = ("sigma", "errors_follow_value", "covariates", "two_columns", "ten_columns")
TOO_LARGE_ONCE_USED = ("ten_columns", "independent_axes")
# Their classes are all in the pickles of the other denoisers.
REPEATED = ("kurtosis", "misfit", "covariance", "series", "tweedie_rows", "wide_mixture")


def answers(result, questions):
    return [[*question, answer(result, *question)] for question in questions]


def described(result):
    diagnostics = result.diagnostics
    return {
        "denoised": np.asarray(result.denoised)[:5].tolist(),
        "families": diagnostics.families,
        "warnings": diagnostics.warnings,
        "fold_share": diagnostics.fold_share,
        "achieved_variance": diagnostics.achieved_variance.tolist(),
    }


def results():
    rng = np.random.default_rng(0)
    new = saved_results.cases(rng, saved_results.NEW_ROWS)
    for name, (rows, options) in saved_results.cases(rng, ROWS).items():
        result = recover(**{key: argument(value) for key, value in rows.items()}, **options)
        if name in UNUSED:
            unused = pickle.dumps(result)
            density = [("density", {"x": result.sample(3, seed=1).tolist()})]
            expected = {"answers": answers(result, density), "mean": list(result.mean(column=0))}
            yield f"{name}_unused", unused, expected | described(result)
        if name not in TOO_LARGE_ONCE_USED:
            new_rows = {
                key: each.tolist() if isinstance(each, np.ndarray) else each for key, each in new[name][0].items()
            }
            expected = {"answers": answers(result, saved_results.questions(result, new_rows))} | described(result)
            expected["individuals"] = np.asarray(result.individuals())[:, :5].tolist()
            yield name, pickle.dumps(result), expected
    loaded = distshrink.load(DATA / "0.3.0/results/covariates.npz")
    yield "loaded", pickle.dumps(loaded), {"answers": answers(loaded, [("sd", {}), ("slopes", {})])}


def denoisers():
    for name, denoiser, expected in saved_denoisers.fitted():
        if name not in REPEATED:
            kept = {key: expected[key] for key in ("y", "sigma", "denoised", "method", "families")}
            yield name, pickle.dumps(denoiser), kept

    rng = np.random.default_rng(0)
    score = GaussianMixture([0.5, 0.5], [-1, 1], [1, 1]).noisy_score(0.5)
    y = rng.normal(rng.choice([-1, 1], (ROWS, 1)), 1.25**0.5)
    others = {
        "exact_score": (Denoiser(0.5, score=score).fit(y), None),
        "format_1": (Denoiser.load(DATA / "format1_rows.npz"), [0.3, 0.5, 0.7, 0.9]),
    }
    for name, (denoiser, sigma) in others.items():
        diagnostics = denoiser.diagnostics_
        expected = {"y": y[:4].tolist(), "sigma": sigma, "denoised": denoiser.transform(y[:4], sigma=sigma).tolist()}
        yield name, pickle.dumps(denoiser), expected | {"method": diagnostics.method, "families": diagnostics.families}
