"""Gathers what the article reads, and typesets it."""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from distshrink.experiments.common.additions import without_additions
from distshrink.experiments.common.style import save
from distshrink.experiments.extensions.dimensions.figures import dimensions_figure
from distshrink.experiments.extensions.pretrained.figures import pretrained_figure
from distshrink.experiments.extensions.training_length.figures import training_length_figure
from distshrink.experiments.real_data.real_laws.figures import real_laws_figure
from distshrink.experiments.real_data.real_noise.figures import real_noise_figure
from distshrink.experiments.report.article.contrasts import contrasts, dimension_contrasts, with_outcomes
from distshrink.files import PathLike
from distshrink.pipeline.report import typeset

# Drawn here, since asking the workflow for these figures would repeat their studies.
_DRAWINGS: dict[str, Callable[[pd.DataFrame], Figure]] = {
    "dimensions": dimensions_figure,
    "pretrained": pretrained_figure,
    "real_laws": real_laws_figure,
    "real_noise": real_noise_figure,
    "training_length": training_length_figure,
}
# The text takes its other measures of real data from the summaries, and the whole tables would slow Typst.
_REAL_COLUMNS = ["data", "part", "kind", "columns", "readings", "n", "method", "error", "status"]


def build_article(
    output: PathLike,
    sources: Sequence[PathLike],
    figures: Sequence[PathLike],
    tables: Mapping[str, pd.DataFrame],
    references: Sequence[PathLike],
    provenance: dict[str, Any],
) -> None:
    """`references` are stored CSV tables, from studies too long to repeat in every run. Any may be absent."""
    stored = {Path(path).stem: pd.read_csv(path) for path in references}
    stored = {name: rows for name, rows in stored.items() if "part" not in rows or "reported" in set(rows["part"])}
    tie_margin = provenance["config"]["claims"]["tie_margin"]
    stored["contrasts"] = contrasts(stored, tie_margin)
    if "dimensions_seeds" in stored:
        stored["dimension_contrasts"] = dimension_contrasts(stored.pop("dimensions_seeds"), tie_margin)
    if "pretrained" in stored:
        stored["pretrained"] = with_outcomes(stored["pretrained"], tie_margin)
    # The text is about the paper's maps and signals, and only the table of distances shows a user's too.
    built = without_additions(tables) | {"wasserstein_with_additions": tables["wasserstein"]}
    with tempfile.TemporaryDirectory() as folder:
        drawn = {name: Path(folder) / f"{name}.pdf" for name in _DRAWINGS if name in stored}
        for name, path in drawn.items():
            save(_DRAWINGS[name](stored[name]), [path])
        for name in {"real_laws", "real_noise"} & set(stored):
            stored[name] = stored[name].query("part == 'reported'").filter(_REAL_COLUMNS)
        typeset(output, sources, [*figures, *drawn.values()], stored | built, provenance)
