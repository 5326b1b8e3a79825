"""The claims table: theorems first, then remarks, figures and extensions."""

import pandas as pd

from distshrink.experiments.common.additions import without_additions
from distshrink.experiments.report.claims.dimensions import slice_claims, stored_claims
from distshrink.experiments.report.claims.extensions import (
    narrowing_claims,
    order_claims,
    sampler_claims,
    series_claims,
)
from distshrink.experiments.report.claims.learned import learned_score_claims
from distshrink.experiments.report.claims.learning import learning_claims, sweep_claims
from distshrink.experiments.report.claims.pretrained import pretrained_claims
from distshrink.experiments.report.claims.remarks import remark_claims
from distshrink.experiments.report.claims.results import exact_score_claims
from distshrink.experiments.report.claims.theorems import theorem_claims
from distshrink.experiments.report.claims.training_length import training_length_claims
from distshrink.pipeline.storage import Row


def claims_table(
    tables: dict[str, pd.DataFrame],
    criteria: Row,
    train_size: int,
    dimensions_seeds: pd.DataFrame | None = None,
    training_length_seeds: pd.DataFrame | None = None,
    pretrained: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Each claim, the paper's or ours, with its criterion, measured value and verdict.

    The optional tables are stored ones, from studies too long for every run.
    """
    tables = without_additions(tables)  # the verdicts are about the paper
    return pd.DataFrame(
        [
            *theorem_claims(tables["rate_curves"], criteria),
            *remark_claims(tables, criteria),
            *exact_score_claims(tables, criteria),
            *learned_score_claims(tables["wasserstein_seeds"], tables["learned_sweep"], criteria),
            *learning_claims(tables["learning_cost"], criteria, train_size),
            *sweep_claims(tables["learned_sweep"]),
            *narrowing_claims(tables["narrowing"]),
            *series_claims(tables["series_orders"], criteria),
            *order_claims(tables["diffusion_orders"], criteria),
            *sampler_claims(tables["diffusion"], criteria),
            *(() if pretrained is None else pretrained_claims(pretrained, criteria)),
            *(() if training_length_seeds is None else training_length_claims(training_length_seeds, criteria)),
            *slice_claims(tables["dimensions_slice"]),
            *(() if dimensions_seeds is None else stored_claims(dimensions_seeds, criteria)),
        ]
    )
