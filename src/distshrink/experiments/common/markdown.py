"""Tables and paragraphs, as the README and the docs show them."""

import textwrap
from collections.abc import Iterable, Sequence

_WIDTH = 120


def markdown(columns: dict[str, list[str]]) -> str:
    return table_of(list(columns), zip(*columns.values(), strict=True))


def table_of(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head, *body = (f"| {' | '.join(row)} |" for row in [heads, *rows])
    return "\n".join([head, "|---" * len(heads) + "|", *body])


def paragraph(text: str) -> str:
    return textwrap.fill(text, _WIDTH, break_long_words=False, break_on_hyphens=False)


def listing(items: Iterable[object]) -> str:
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last
