"""From the flags and the file to observations."""

import math
from argparse import Namespace
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from distshrink import noise as kinds
from distshrink.arrays import Array
from distshrink.cli.limits import Limited, missing_error_notes, with_limits_in_cells
from distshrink.cli.options import limit_columns, limits_of
from distshrink.noise.readings import refuse_rows
from distshrink.observations.design import Design
from distshrink.observations.limits import Limits
from distshrink.observations.missing_errors import at_or_beyond
from distshrink.observations.observations import Observations
from distshrink.observations.observe import Facts, design_of, observe
from distshrink.tables import Numbers, Table, labels_or_gaps, numbers_or_labels, numeric_columns, read_table


@dataclass(frozen=True)
class Data:
    """The rows that have every measurement needed."""

    options: Namespace
    table: Table
    names: list[str]  # of what is measured
    rows: np.ndarray  # their positions in the table
    missing: int  # how many other rows of data there are
    points: Array  # the columns that were named, or else the mean of the replicates
    others: Array  # what the noise's flag names: errors, replicates, trials or exposure
    extras: dict[str, Any]  # by the name of their flag
    limits: Limits  # those that all the rows share; any others are among the extras

    @property
    def y(self) -> Array:
        if self.options.unit:
            return self.points[:, 0]
        if self.options.replicates:
            return self.others
        return self.points

    @property
    def noise(self) -> Any:
        """As `recover` takes it."""
        options = self.options
        if options.unit:
            return kinds.Replicates(self.extras["unit"])
        if options.replicates:
            return kinds.Replicates()
        if options.cv is not None:
            return kinds.Proportional(options.cv)
        if options.trials is not None:
            return kinds.Binomial(self.others)
        if options.poisson or options.exposure is not None:
            return kinds.Poisson(1 if options.poisson else self.others)
        errors = np.squeeze(options.sigma) if options.sigma else self.others
        if options.df is not None:
            return kinds.StandardErrors(errors, self.extras["df"])
        return self._covariances() if options.error_correlations else errors

    @property
    def facts(self) -> Facts:
        options = self.options
        given = (self.extras.get(flag) for flag in ("weights", "strata", "clusters", "covariates"))
        by_row = {flag: self.extras[flag] for flag in ("detection_limit", "ceiling") if flag in self.extras}
        facts = Facts(self.limits._replace(**by_row), options.kurtosis and np.squeeze(options.kurtosis), *given)
        return facts._replace(independent_errors=options.independent_errors)

    def design(self) -> Design | None:
        return design_of(self.y, self.noise, self.facts, self.row_name)

    def observe(self, design: Design | None = None) -> Observations:
        facts = self.facts._replace(design=design)
        return observe(self.y, self.noise, facts, self.options.seed, names=self.names, row_name=self.row_name)

    def row_name(self, position: int) -> str:
        return f"row {self.table.row_numbers[self.rows[position]]}"

    def select(self, chosen: np.ndarray) -> "Data":
        rows, points, others = self.rows[chosen], self.points[chosen], self.others[chosen]
        extras = {flag: values[chosen] for flag, values in self.extras.items()}
        return replace(self, rows=rows, points=points, others=others, extras=extras)

    def _covariances(self) -> Array:
        given, errors = self.extras["error_correlations"], np.broadcast_to(self.others, self.points.shape)
        refuse_rows(np.abs(given).max(1) > 1, self.row_name, lambda _: "a correlation must lie from -1 to 1")
        correlations = np.ones((*errors.shape, errors.shape[1]))
        first, second = np.triu_indices(errors.shape[1], 1)
        correlations[:, first, second] = correlations[:, second, first] = given
        return correlations * errors[:, None] * errors[:, :, None]


def read_data(options: Namespace, also: list[str]) -> Data:
    """`also` names columns that must be there, but are not read here."""
    chosen, size = options.columns or [], options.exposure if options.trials is None else options.trials
    by_flag = {
        "points": chosen,
        "others": options.se_columns or options.variance_columns or options.replicates or [],
        "error_correlations": options.error_correlations or [],
        "weights": [options.weights] if options.weights else [],
        "df": [],
    }
    by_flag |= {flag: [name] for flag, name in limit_columns(options).items()}
    # These may each be a column, or one number for all the rows.
    constants = {flag: text for flag, text in (("others", size), ("df", options.df)) if text is not None}
    by_flag |= {flag: [text] for flag, text in constants.items() if _as_number(text) is None}
    labelled = {flag: name for flag in ("strata", "clusters", "unit") if (name := getattr(options, flag))}
    wanted = [
        *chain(*by_flag.values()),
        *labelled.values(),
        *(options.covariates or []),
        *(options.categories or []),
        *also,
    ]
    table = read_table(Path(options.file), wanted, options.encoding, options.sheet)
    header = set(map(str.strip, table.header))
    by_flag |= {flag: [text] for flag, text in constants.items() if text in header}  # such as a column named for a year

    own, other = ([table.find(name) for name in by_flag[flag]] for flag in ("points", "others"))
    for indices in (own, other if options.replicates else []):
        if len(set(indices)) < len(indices):
            raise ValueError(f"column {table.name(max(indices, key=indices.count))!r} is named twice")
    measured = range(len(own) + len(other) if options.replicates else len(own))
    numbers = numeric_columns(
        table, [*chain(*by_flag.values())], options.decimal, keep_totals=options.keep_totals, measured=measured
    )
    ends = np.cumsum([len(names) for names in by_flag.values()])
    values = dict(zip(by_flag, np.hsplit(numbers.values, ends[:-1]), strict=True))
    values |= {flag: np.full((len(table), 1), float(text)) for flag, text in constants.items() if not by_flag[flag]}
    points, others, names = values.pop("points"), values.pop("others"), numbers.names[: len(own) + len(other)]
    if (options.se_columns or options.variance_columns) and len(negative := np.argwhere(others < 0)):
        kind = "variance" if options.variance_columns else "standard error"
        raise ValueError(f"{table.place(negative[0, 0], other[negative[0, 1]])}: a {kind} is negative")
    if options.replicates and own and (own[0] in other or _is_mean_of(points[:, 0], others)):
        measured = measured[1:]  # otherwise the column is one more reading

    readings, limits = _with_limits(table, numbers, measured, values, options)
    if options.replicates:
        others, usable = readings, np.isfinite(readings).any(1)
    else:
        points, of_noise = readings, np.hstack([others, values["df"], values["error_correlations"]])
        usable = _usable_rows(table, points, np.asarray(np.isfinite(of_noise).all(1)), limits, options)
    by_row = {flag: each for flag, each in limits._asdict().items() if isinstance(each, np.ndarray)}
    values |= by_row
    if not usable.any():
        raise ValueError(f"no row has a value in {' and '.join(map(repr, names))}")
    extras = {flag: each[usable] for flag, each in values.items() if each.size}
    # Identifiers such as "a1" and "A1" may well differ, where categories that differ only in case are typos.
    extras |= {flag: labels_or_gaps(table, name, exact=flag != "strata")[usable] for flag, name in labelled.items()}
    if options.covariates or options.categories:
        extras["covariates"] = _covariates(table, options, np.flatnonzero(usable))
    return Data(
        options,
        table,
        names[: len(own)] or ["_".join([*names, "mean"])],
        np.flatnonzero(usable),
        int((numbers.is_data & ~usable).sum()),
        points[usable] if own else np.nanmean(others[usable], axis=1, keepdims=True),
        np.sqrt(others[usable]) if options.variance_columns else others[usable],
        extras,
        limits._replace(by_row=tuple(by_row)).without_rows(),
    )


def _with_limits(
    table: Table, numbers: Numbers, measured: range, by_flag: dict[str, Array], options: Namespace
) -> tuple[Array, Limits]:
    """The `measured` columns of the numbers, and limits that may each be a number or (rows,)."""
    columns: dict[str, Any] = {flag: by_flag[flag][:, 0] for flag in limit_columns(options)}
    limits, own = limits_of(options)._replace(**columns), slice(measured.start, measured.stop)

    def place(row: int, position: int) -> str:
        return table.place(row, table.find(numbers.names[measured[position]]))

    given = Limited(numbers.values[:, own], limits.detection_limit, limits.ceiling)
    found, notes = with_limits_in_cells(given, numbers.relations[:, own], options, place)
    table.notes += notes
    return found.readings, limits._replace(detection_limit=found.detection_limit, ceiling=found.ceiling)


def _usable_rows(table: Table, points: Array, has_noise: np.ndarray, limits: Limits, options: Namespace) -> np.ndarray:
    """Those with their measurements, and with their noise unless they are censored."""
    usable = np.isfinite(points).all(1) & has_noise
    if points.shape[1] > 1 or not (options.se_columns or options.variance_columns or options.sigma):
        return usable
    if (excused := at_or_beyond(points[:, 0], limits) & ~has_noise).any():
        table.notes.append(
            f"{excused.sum():,} row(s) at or beyond a limit have no error, and get that of a typical reading there"
        )
    table.notes += missing_error_notes(points[:, 0], has_noise, usable | excused)
    return usable | excused


def _covariates(table: Table, options: Namespace, rows: np.ndarray) -> Any:
    import pandas as pd

    categories = {table.find(name) for name in options.categories or []}
    columns = {}
    for name in [*(options.covariates or []), *(options.categories or [])]:
        index = table.find(name)
        if index in categories:
            found = labels_or_gaps(table, name)[rows]
            columns[table.name(index)] = pd.Categorical(found, sorted(set(found), key=_numbers_first))
        else:
            columns[table.name(index)] = numbers_or_labels(table, name, rows, options.decimal)
    return pd.DataFrame(columns)


def _numbers_first(label: str) -> tuple[float, str]:
    """So that code 2 comes before code 10."""
    number = _as_number(label)
    return math.inf if number is None else number, label


def _as_number(text: str) -> float | None:
    try:
        return number if math.isfinite(number := float(text)) else None
    except ValueError:
        return None


def _is_mean_of(column: Array, readings: Array) -> bool:
    """Allows for a mean that was rounded; another reading would lie farther off than the readings do."""
    rows = np.isfinite(column) & (np.isfinite(readings).sum(1) > 1)
    if not rows.any():
        return False
    misses = column[rows] - np.nanmean(readings[rows], axis=1)
    return bool(misses.std() < 0.5 * np.sqrt(np.nanvar(readings[rows], axis=1).mean()))
