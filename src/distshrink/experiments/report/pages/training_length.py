"""The table of results/reference/training_length.md."""

from pathlib import Path

import numpy as np
import pandas as pd

from distshrink.experiments.common.markdown import paragraph, table_of


def results(folder: Path) -> str:
    table = pd.read_csv(folder / "training_length.csv")
    logs = table.assign(error=np.log(table["error"] / table["identity_error"]))
    ratios = np.exp(logs.pivot_table("error", ["denoiser", "remedy", "strength"], "epochs", sort=False))
    rows = [
        [
            f"`{denoiser}`",
            "the paper's recipe" if remedy == "none" else f"`{remedy}`, {strength:g}",
            *map("{:.2f}".format, row),
        ]
        for (denoiser, remedy, strength), row in ratios.sort_index(level="denoiser", sort_remaining=False).iterrows()
    ]
    caption = (
        "Each figure is the error over that of doing nothing, as a geometric mean over the paper's four signals "
        f"and {table['seeds'].max()} seeds."
    )
    heads = ["Map", "Remedy and its strength", *(f"{epochs} epochs" for epochs in ratios.columns)]
    return f"{paragraph(caption)}\n\n{table_of(heads, rows)}"
