"""Published tables: a CSV, its booktabs twin, and a checksum that exposes a cut-off CSV."""

import hashlib
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from distshrink.files import PathLike, write_text
from distshrink.pipeline.storage import DamagedResultError, load

_TEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: f"${character}$" for character in "<>|"},
    **{"η": r"$\eta$", "σ": r"$\sigma$", "κ": r"$\kappa$", "Δ": r"$\Delta$", "Σ": r"$\Sigma$"},
    **{"≤": r"$\le$", "≥": r"$\ge$", "−": "$-$", "×": r"$\times$", "±": r"$\pm$", "∇": r"$\nabla$"},
    **{"²": "$^2$", "³": "$^3$", "⁴": "$^4$", "⁶": "$^6$", "₁": "$_1$", "½": "1/2", "–": "--"},
    **{"∂": r"$\partial$", "·": r"$\cdot$", "è": r"\`e"},
    **{"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}"},
}


def write_table(paths: Sequence[PathLike], table: pd.DataFrame) -> None:
    texts = [table.to_csv(index=False, float_format="%.10g", lineterminator="\n"), _booktabs(table)]
    checksums = "\n".join(hashlib.sha256(text.encode()).hexdigest() for text in texts)
    for path, text in zip(paths, [*texts, checksums], strict=True):
        write_text(path, text)


def read_table(paths: Sequence[PathLike]) -> pd.DataFrame:
    *contents, checksums = (Path(path).read_bytes() for path in paths)
    if len(checksums) != 2 * 64 + 1:
        raise DamagedResultError(paths[-1])
    for path, content, checksum in zip(paths, contents, checksums.split(), strict=False):
        if hashlib.sha256(content).hexdigest().encode() != checksum:
            raise DamagedResultError(path)
    return pd.read_csv(io.BytesIO(contents[0]))


def load_argument(name: str, paths: Sequence[str]) -> Any:
    """What a study's table or figure function gets for its argument `name`."""
    if name == "tables":
        return {Path(paths[start]).stem: read_table(paths[start : start + 3]) for start in range(0, len(paths), 3)}
    if Path(paths[0]).parent.name == "reference":  # a stored table, which has no checksum
        return pd.read_csv(paths[0])
    if name == "rows":
        return pd.DataFrame(load(paths))
    return read_table(paths) if paths[0].endswith(".csv") else load(paths)


def unchanged(rows: pd.DataFrame) -> pd.DataFrame:
    return rows


def _booktabs(table: pd.DataFrame) -> str:
    def line(cells: Sequence[object]) -> str:
        texts = ("" if pd.isna(cell) else f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in cells)
        escaped = (re.sub(r"(?<!\\)`(.*?)`", r"\\texttt{\1}", text.translate(str.maketrans(_TEX))) for text in texts)
        return " & ".join(escaped) + r" \\"

    def alignment(column: pd.Series) -> str:
        if pd.api.types.is_numeric_dtype(column):
            return "r"
        return r"p{0.18\linewidth}" if column.astype(str).str.len().max() > 40 else "l"

    columns = "".join(alignment(table[name]) for name in table)
    head = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", line(list(table)), r"\midrule"]
    return "\n".join([*head, *map(line, table.itertuples(index=False)), r"\bottomrule", r"\end{tabular}", ""])
