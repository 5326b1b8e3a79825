"""`distshrink describe`: the true values' figures with their intervals, for each group and column."""

import json
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from distshrink.arrays import one_number
from distshrink.checks.data import noise_warnings
from distshrink.cli.flags import repeated_flag_warnings
from distshrink.cli.measurements import Data, read_data
from distshrink.cli.options import check_options
from distshrink.cli.output import IMAGE_SUFFIXES, check_destination, show
from distshrink.cli.progress import progress
from distshrink.files import atomic_path
from distshrink.fit import fit_observations
from distshrink.noise.readings import ImpossibleRowError
from distshrink.observations.design import Design
from distshrink.results.column import FittedColumn
from distshrink.results.correlation import Correlations
from distshrink.results.difference import difference_in_means
from distshrink.results.estimates import checked_probability
from distshrink.results.overview import Answer, Questions, answers, as_text
from distshrink.settings import Settings
from distshrink.tables import labels

_MOST_GROUPS = 500
_MOST_PANELS = 16
# In JSON, these quantities each have a list of their own, and a key for what they relate to.
_RELATIONS = {"slope": "covariate", "correlation": "with", "difference": "from"}


class _Group(NamedTuple):
    name: str | None
    data: Data
    members: np.ndarray  # among the rows, or the units, of the whole design


class _Result(NamedTuple):
    name: str
    group: _Group
    title: str
    column: FittedColumn
    relations: list[Answer]


def run(options: Namespace) -> None:
    if options.plot is not None:
        check_destination("--plot", Path(options.plot), Path(options.file), IMAGE_SUFFIXES)
    check_options(options)
    asked = _questions(options)
    with progress(2) as begin:
        begin("reading")
        data = read_data(options, [options.by] if options.by else [])
        notes = data.table.notes  # `labels` adds to them
        if data.missing:
            notes.append(f"{data.missing:,} row(s) with missing values are left out")
        design = data.design()
        groups = _groups(data, design, notes)
        if options.plot and (panels := len(groups) * len(data.names)) > _MOST_PANELS:
            raise ValueError(f"--plot shows at most {_MOST_PANELS} groups and columns, and there are {panels}")
        begin(f"fitting {len(data.rows):,} rows")
        warnings: list[str] = []
        results = [result for group in groups for result in _described(group, design, asked.level, warnings)]
        if not results:
            raise ValueError(f"no group could be described; {warnings[0]}")
        _add_differences(results, design, asked.level)
        warnings += repeated_flag_warnings(options)
        notes += dict.fromkeys(note for result in results for note in result.column.fit.observations.notes)
        if options.plot:
            from distshrink.results.picture import draw

            figure = draw([(each.title, each.column) for each in results], asked.below, asked.above, asked.level)
            with atomic_path(options.plot) as scratch:
                figure.savefig(scratch, dpi=200)
    if options.json:
        print(json.dumps(_as_json(results, asked) | {"warnings": warnings + notes}, indent=1, allow_nan=False))
    else:
        tables = "\n\n".join(
            as_text(each.title, each.column, asked, each.relations, with_notes=False) for each in results
        )
        lines = [tables, *(f"note: {note}" for note in notes)]
        if options.plot:
            lines.append(f"Wrote {options.plot}")
        show(lines, warnings)


def _questions(options: Namespace) -> Questions:
    return Questions(
        [checked_probability(p, "each of --quantiles") for p in options.quantiles or Questions().quantiles],
        [one_number(t, "--below") for t in options.below],
        [one_number(t, "--above") for t in options.above],
        checked_probability(options.level, "--level"),
    )


def _groups(data: Data, design: Design | None, notes: list[str]) -> list[_Group]:
    """In the order in which they first appear."""
    if not (by := data.options.by):
        return [_Group(None, data, np.ones(len(design.weights) if design else 0, dtype=bool))]
    own = members = labels(data.table, by)[data.rows]
    if unlabelled := int(np.sum(own == "")):
        notes.append(f"{unlabelled:,} row(s) with no {by} are left out")
    names = [name for name in dict.fromkeys(own) if name]
    if not 0 < len(names) <= _MOST_GROUPS:
        raise ValueError(f"--by {by} makes {len(names):,} groups, and from 1 to {_MOST_GROUPS} can be described")
    if design and data.options.unit:
        distinct, codes = np.unique(own, return_inverse=True)
        members = distinct[data.noise.grouping(data.y).one_each(codes, by, data.row_name)]
    return [_Group(name, data.select(own == name), members == name) for name in names]


def _described(group: _Group, design: Design | None, level: float, warnings: list[str]) -> Iterator[_Result]:
    """Each column is fitted alone, since no figure here needs their joint law."""
    data, within = group.data, "" if group.name is None else f"{group.data.options.by} = {group.name}"

    def report(messages: list[str]) -> None:
        prefixed = (f"{within}: {message}" if within else message for message in messages)
        warnings.extend(message for message in prefixed if message not in warnings)

    def leave_out(error: ValueError) -> None:
        if not within or isinstance(error, ImpossibleRowError):
            raise error
        warnings.append(f"{within} is left out: {error}")

    try:
        observations = data.observe(design and design.select(group.members))
    except ValueError as error:
        return leave_out(error)
    correlations = Correlations(observations) if len(data.names) > 1 else None
    fitted: list[int] = []
    for index, name in enumerate(data.names):
        try:
            column = FittedColumn(fit_observations(observations.column(index), Settings(seed=data.options.seed)))
            pairs = [(data.names[other], correlations.moments(other, index)) for other in fitted if correlations]
        except ValueError as error:
            leave_out(error)
            continue
        fitted.append(index)
        report(column.warnings)
        relations = [Answer("correlation", other, moments.correlation(level), None) for other, moments in pairs]
        yield _Result(name, group, f"{name}, {within}" if within else name, column, relations)
    if correlations and len(fitted) == len(data.names):
        report(list(noise_warnings(observations)))


def _add_differences(results: list[_Result], design: Design | None, level: float) -> None:
    firsts: dict[str, _Result] = {}
    for result in results:
        if (first := firsts.setdefault(result.name, result)) is not result:
            members = result.group.members, first.group.members
            estimate = difference_in_means((result.column, first.column), members, design, level)
            result.relations.append(Answer("difference", first.group.name, estimate, None))


def _as_json(results: list[_Result], asked: Questions) -> dict[str, list[Any]]:
    lists: dict[str, list[Any]] = {"estimates": []}
    for result in results:
        which = {"column": result.name, "group": result.group.name}
        for quantity, at, estimate, measured, baseline in [*answers(result.column, asked), *result.relations]:
            if quantity in _RELATIONS:
                entry = which | {_RELATIONS[quantity]: at} | estimate._asdict()
                if baseline is not None:
                    entry["baseline"] = baseline
                lists.setdefault(f"{quantity}s", []).append(entry)
            else:
                entry = which | {"quantity": quantity, "at": at} | estimate._asdict()
                lists["estimates"].append(entry | {"measured": measured})
    return lists
