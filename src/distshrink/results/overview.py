"""The short table that sets each recovered figure beside the measured one."""

import html
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from distshrink.noise.readings import Readings
from distshrink.results import estimates
from distshrink.results.column import Column, FittedColumn
from distshrink.results.estimates import Estimate


class Questions(NamedTuple):
    quantiles: Sequence[float] = (0.05, 0.25, 0.5, 0.75, 0.95)
    below: Sequence[float] = ()
    above: Sequence[float] = ()
    level: float = 0.95


class Answer(NamedTuple):
    quantity: str
    at: float | str | None
    estimate: Estimate
    measured: float | None
    baseline: str | None = None  # the category that a slope's is compared with


_DEFAULT = Questions()
_PREPOSITIONS = {"slope": "for", "correlation": "with", "difference": "in mean from"}


def answers(fit: Column, asked: Questions = _DEFAULT) -> list[Answer]:
    """Shares come first, since whoever names a threshold came for them."""
    posterior, level, raw = fit.posterior, asked.level, fit.measured
    found = [
        *(("share_below", t, estimates.share(posterior, t, level, above=False)) for t in asked.below),
        *(("share_above", t, estimates.share(posterior, t, level, above=True)) for t in asked.above),
        ("mean", None, estimates.mean(posterior, level)),
        ("sd", None, estimates.sd(posterior, level)),
        *(("quantile", p, estimates.quantile(posterior, p, level)) for p in asked.quantiles),
    ]
    table = [Answer(quantity, at, estimate, _measured(raw, quantity, at)) for quantity, at, estimate in found]
    if fit.slopes:
        for term, estimate in fit.slopes.estimates(level).items():
            table.append(Answer("slope", term, estimate, None, fit.slopes.baselines.get(term)))
    return table


def _measured(raw: Readings | None, quantity: str, at: Any) -> float | None:
    """The same figure of the readings themselves, with their weights. A saved result has no readings."""
    if raw is None:
        return None
    values, weights = raw.values, raw.weights
    match quantity:
        case "share_below":
            return float(np.average(values < at, weights=weights))
        case "share_above":
            return float(np.average(values > at, weights=weights))
        case "mean":
            return float(np.average(values, weights=weights))
        case "sd":
            return float(np.sqrt(np.cov(values, aweights=weights)))
    if weights is None:
        return float(np.quantile(values, at))
    return float(np.quantile(values, at, weights=weights, method="inverted_cdf"))


def _label(answer: Answer) -> str:
    if answer.quantity == "sd":
        return "standard deviation"
    if answer.at is None:
        return answer.quantity
    if isinstance(answer.at, str):
        against = "" if answer.baseline is None else f" (against {answer.baseline})"
        return f"{answer.quantity} {_PREPOSITIONS[answer.quantity]} {answer.at}{against}"
    if answer.quantity == "quantile":
        return "median" if answer.at == 0.5 else f"{100 * answer.at:g}% quantile"
    return f"{answer.quantity.replace('_', ' ')} {answer.at:.12g}"


def _number_format(found: list[Answer]) -> str:
    """Enough decimals to show the narrowest interval."""
    sizes = [each.estimate for each in found]
    largest = max(abs(end) for estimate in sizes for end in estimate) or 1.0
    narrowest = max(min(estimate.high - estimate.low or largest for estimate in sizes), 1e-12 * largest)
    narrowest = max(narrowest, max(estimate.high - estimate.low for estimate in sizes) / 100)
    decimals = 1 - math.floor(math.log10(narrowest))
    if decimals > 7 or largest > 1e12:
        return f"z.{decimals + math.floor(math.log10(largest))}e"
    return f"z,.{max(decimals, 0)}f"


def _cells(found: list[Answer], level: float) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = [("", "recovered", f"{100 * level:g}% interval", "as measured")]
    plain = _number_format([each for each in found if each.quantity in ("mean", "sd", "quantile")])
    for answer in found:
        if answer.quantity.startswith("share"):
            style = ".2%" if 0 < answer.estimate.high - answer.estimate.low < 0.005 else ".1%"
        elif answer.quantity in ("slope", "correlation"):  # which are not in the data's units
            style = _number_format([answer])
        else:
            style = plain
        value, low, high = (format(figure, style) for figure in answer.estimate)
        measured = "" if answer.measured is None else format(answer.measured, style)
        rows.append((_label(answer), value, f"{low} to {high}", measured))
    if all(answer.measured is None for answer in found):
        return [row[:-1] for row in rows]
    return rows


def _title(name: str, fit: Column) -> str:
    return f"{name}: the true values behind {fit.rows:,} rows"


def _footnotes(fit: Column) -> list[str]:
    verdict = "" if fit.check.passed else "FAILED; "
    return [f"Noise: {fit.posterior.noise}.", f"Model check: {verdict}{fit.check.describe()}."]


def _notes(fit: Column) -> list[str]:
    return [f"Note: {note}." for note in fit.fit.observations.notes] if isinstance(fit, FittedColumn) else []


def as_text(
    name: str, fit: Column, asked: Questions = _DEFAULT, more: Sequence[Answer] = (), *, with_notes: bool = True
) -> str:
    rows = _cells([*answers(fit, asked), *more], asked.level)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["   ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in rows]
    return "\n  ".join([_title(name, fit), *lines, *_footnotes(fit), *(_notes(fit) if with_notes else [])])


def as_html(name: str, fit: Column) -> str:
    header, *body = _cells(answers(fit), _DEFAULT.level)
    rows = ["".join(f"<th>{cell}</th>" for cell in header)]
    rows += [f"<th>{html.escape(label)}</th>" + "".join(f"<td>{cell}</td>" for cell in cells) for label, *cells in body]
    lines = [*_footnotes(fit), *_notes(fit), *(f"Warning: {message}" for message in fit.warnings)]
    notes = "<br>".join(map(html.escape, lines))
    table = "".join(f"<tr>{row}</tr>" for row in rows)
    return f"<p><b>{html.escape(_title(name, fit))}</b></p><table>{table}</table><p>{notes}</p>"
