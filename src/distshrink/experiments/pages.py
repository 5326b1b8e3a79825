"""Rewrites the tables of results on every page from results/reference: python -m distshrink.experiments.pages"""

import argparse
import re
from collections.abc import Callable
from pathlib import Path

from distshrink.experiments.comparison import page as comparison
from distshrink.experiments.leaderboard import page as leaderboard
from distshrink.experiments.real_data import page as real_data
from distshrink.experiments.report.pages import calibration, dimensions, pretrained, training_length
from distshrink.files import write_text

# For each page, the name in a pair of its marks, and what makes the text between them from the folder of tables.
BLOCKS: dict[str, dict[str, Callable[[Path], str]]] = {
    "README.md": {"leaderboard": leaderboard.top_rows},
    "docs/real_data.md": {"accuracy": real_data.headline},
    "results/reference/README.md": {"origins": leaderboard.origins},
    "results/reference/calibration.md": {"calibration": calibration.results},
    "results/reference/dimensions.md": {"study": dimensions.results},
    "results/reference/grids.md": {"grids": comparison.results},
    "results/reference/peers.md": {"originals": leaderboard.beside_the_originals},
    "results/reference/pretrained.md": {"study": pretrained.results},
    "results/reference/real_data.md": {"real figures": real_data.reported},
    "results/reference/training_length.md": {"training": training_length.results},
}


def outdated(root: Path) -> dict[Path, str]:
    """The new text of each page that does not show the stored tables."""
    pages = {}
    for page, blocks in BLOCKS.items():
        text = before = (root / page).read_text(encoding="utf-8")
        for name, write in blocks.items():
            text = _with_block(page, text, name, write(root / "results/reference"))
        if text != before:
            pages[root / page] = text
    return pages


def _with_block(page: str, text: str, name: str, block: str) -> str:
    start, end = f"<!-- {name}: written by code -->", f"<!-- end of {name} -->"
    text, found = re.subn(f"{start}.*?{end}", lambda _: f"{start}\n{block}\n{end}", text, flags=re.DOTALL)
    if not found:
        raise ValueError(f"{page} lacks the marks {start} and {end}")
    return text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.parse_args()
    try:
        pages = outdated(Path())
    except (FileNotFoundError, ValueError) as error:
        parser.error(f"no page was changed: {error}")
    for path, text in pages.items():
        write_text(path, text)
        print(f"rewrote {path}")


if __name__ == "__main__":
    main()
