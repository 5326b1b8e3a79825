"""What the paper says in passing, about exact scores."""

from collections.abc import Iterator

import pandas as pd

from distshrink.experiments.report.claims.verdict import claim, span
from distshrink.pipeline.storage import Row


def remark_claims(tables: dict[str, pd.DataFrame], criteria: Row) -> Iterator[Row]:
    values = tables["identities"].set_index("quantity")["value"]
    mismatch, eigenvalue = values["over_shrinkage_mismatch"], values["over_shrinkage_eigenvalue"]
    yield claim(
        "`tweedie` shrinks the second moment by the stated amount",
        "Section 1, over-shrinkage",
        f"both sides agree to {criteria['identity_tolerance']:g} and are negative definite",
        f"relative gap {max(mismatch, 1e-12):.0e} at most; top eigenvalue {eigenvalue:.2f}",
        mismatch <= criteria["identity_tolerance"] and eigenvalue < 0,
        origin="paper",
    )

    price, margin = tables["price"].pivot(index="signal", columns="denoiser"), criteria["constant_tolerance"]
    mse = price["mse"]
    predicted = mse["tweedie"] / price["predicted_mse"]["tweedie"]
    yield claim(
        "`tweedie` is best for each point, with MSE σ²(d − σ²E|s|²)",
        "Section 1 (printed with log q for s)",
        f"the lowest MSE on every signal, within {margin:.0%} of the formula",
        f"MSE over formula {span(predicted)}; `second` has {span(mse['second'] / mse['tweedie'])} times its MSE",
        bool((mse.idxmin(axis=1) == "tweedie").all() and (predicted - 1).abs().max() <= margin),
        origin="paper",
    )

    kept = price["variance_ratio"]["james_stein"]
    yield claim(
        "James–Stein also gains for each point and shrinks too far",
        "Section 1",
        f"a lower MSE than doing nothing, and under {1 - margin:.0%} of the signal's variance",
        f"MSE ratio {span(mse['james_stein'] / mse['identity'])}; variance kept {span(kept, '.0%')}",
        bool((mse["james_stein"] < mse["identity"]).all() and kept.max() < 1 - margin),
        origin="paper",
    )

    printed, correct = values["covariance_error_score_of_x"], values["covariance_error_score_of_y"]
    yield claim(
        "The Gaussian's score, printed with Σ in place of Σ + σ²I, denoises it",
        "Section 6",
        f"`first` gets the covariance within {criteria['covariance_error']:.0%}; erratum if only with Σ + σ²I",
        f"error {printed:.0%} as printed, {correct:.0%} with Σ + σ²I",
        printed <= criteria["covariance_error"],
        origin="paper",
        once_corrected=correct <= criteria["covariance_error"],
        revised="the first version counted this misprint as a caveat",
    )

    folds = tables["folds"].dropna(subset="fold_eta")
    smooth = folds.query("signal != 'square' and denoiser in ('first', 'second')")["fold_eta"]
    yield claim(
        "The maps are monotone when the noise is small",
        "Section 5, before Assumption 4",
        f"no fold of `first` or `second` on a smooth signal up to η = {criteria['small_eta']:g}",
        f"the earliest fold is at η = {smooth.min():.2f}" if len(smooth) else "no fold found",
        bool((smooth > criteria["small_eta"]).all()),
        origin="paper",
        revised="the first version counted the folds of Tweedie's formula too",
    )
