"""What longer training does to the learned maps, and what cures it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from distshrink.experiments.common.intervals import Interval, geometric_mean_of, greatest, least
from distshrink.experiments.report.claims.verdict import claim, span
from distshrink.pipeline.storage import Row

_SOURCE = "Section 6 (stored study)"
_PAPERS_EPOCHS = 10
_REMEDIES = {
    "weight_decay": "weight decay",
    "early_stopping": "early stopping",
    "denoising": "denoising score matching",
}


def training_length_claims(seeds: pd.DataFrame, criteria: Row) -> Iterator[Row]:
    """Ratios are geometric means, paired by signal and seed."""
    longest = seeds["epochs"].max()
    usual = min(seeds["epochs"], key=lambda epochs: abs(np.log(epochs / _PAPERS_EPOCHS)))

    def runs(remedy: str, epochs: int, denoiser: str = "second") -> pd.DataFrame:
        chosen = (seeds["remedy"] == remedy) & (seeds["epochs"] == epochs) & (seeds["denoiser"] == denoiser)
        return seeds[chosen].set_index(["signal", "seed"])

    for method in ("first", "second"):
        late = runs("none", longest, method)
        ratios = _by_signal(late["error"] / late["identity_error"])
        yield claim(
            f"`{method}` still beats doing nothing if the paper's network is trained for longer",
            _SOURCE,
            f"a lower sliced W₁ on every signal after {longest} epochs",
            f"its error over that of doing nothing is from {least(ratios):.2f} to {greatest(ratios):.2f}",
            greatest(ratios).at_most(1),
            interval=greatest(ratios),
            origin="ours",
        )

    early, late = runs("none", usual), runs("none", longest)
    of_score, of_gradient = (late[name] / early[name] for name in ("score_error", "loss_gradient_error"))
    excess = least(_by_signal(of_gradient / of_score))
    yield claim(
        "Longer training spoils ∇J far more than it spoils the score",
        _SOURCE,
        f"from {usual} to {longest} epochs, the error in ∇J grows {criteria['clear_gain']}× as much, on every signal",
        f"the errors grow {span((each.value for each in _by_signal(of_gradient)), '.0f')}× in ∇J and "
        f"{span((each.value for each in _by_signal(of_score)), '.1f')}× in the score; least ratio {excess:.1f}",
        excess.at_least(criteria["clear_gain"]),
        interval=excess,
        origin="ours",
    )

    for remedy, words in _REMEDIES.items():
        ratios_by_run = runs(remedy, longest)["error"] / early["error"]
        ratio = geometric_mean_of(ratios_by_run)
        yield claim(
            f"With {words}, `second` is as good after long training as with the paper's recipe",
            _SOURCE,
            f"after {longest} epochs, at most {criteria['near_best']}× the error of the paper's recipe after {usual}, "
            "over all signals",
            f"ratio {ratio:.2f}; by signal, {span(each.value for each in _by_signal(ratios_by_run))}",
            ratio.at_most(criteria["near_best"]),
            interval=ratio,
            origin="ours",
        )


def _by_signal(ratios: pd.Series) -> list[Interval]:
    return [geometric_mean_of(values) for _, values in ratios.groupby("signal")]
