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
from distshrink.cli.options import limits_of
from distshrink.noise.readings import refuse_rows
from distshrink.observations.design import Design
from distshrink.observations.observations import Observations
from distshrink.observations.observe import Facts, design_of, observe
from distshrink.tables import Table, labels_or_gaps, numbers_or_labels, numeric_columns, read_table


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
        return Facts(limits_of(options), options.kurtosis and np.squeeze(options.kurtosis), *given)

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
    # These may each be a column, or one number for all the rows.
    constants = {flag: text for flag, text in (("others", size), ("df", options.df)) if text is not None}
    by_flag |= {flag: [text] for flag, text in constants.items() if _as_number(text) is None}
    labelled = {flag: name for flag in ("strata", "clusters", "unit") if (name := getattr(options, flag))}
    wanted = [*chain(*by_flag.values()), *labelled.values(), *(options.covariates or []), *also]
    table = read_table(Path(options.file), wanted, options.encoding, options.sheet)
    header = set(map(str.strip, table.header))
    by_flag |= {flag: [text] for flag, text in constants.items() if text in header}  # such as a column named for a year

    own, other = ([table.find(name) for name in by_flag[flag]] for flag in ("points", "others"))
    for indices in (own, other if options.replicates else []):
        if len(set(indices)) < len(indices):
            raise ValueError(f"column {table.name(max(indices, key=indices.count))!r} is named twice")
    numbers = numeric_columns(table, [*chain(*by_flag.values())], options.decimal, keep_totals=options.keep_totals)
    ends = np.cumsum([len(names) for names in by_flag.values()])
    values = dict(zip(by_flag, np.hsplit(numbers.values, ends[:-1]), strict=True))
    values |= {flag: np.full((len(table), 1), float(text)) for flag, text in constants.items() if not by_flag[flag]}
    points, others, names = values.pop("points"), values.pop("others"), numbers.names[: len(own) + len(other)]
    if (options.se_columns or options.variance_columns) and len(negative := np.argwhere(others < 0)):
        kind = "variance" if options.variance_columns else "standard error"
        raise ValueError(f"{table.place(negative[0, 0], other[negative[0, 1]])}: a {kind} is negative")
    if options.replicates and own and own[0] not in other and not _is_mean_of(points[:, 0], others):
        others = np.hstack([points, others])  # the column is one more reading

    needed = np.hstack([points, others, values["df"], values["error_correlations"]])
    usable = np.isfinite(others).any(1) if options.replicates else np.isfinite(needed).all(1)
    if not usable.any():
        raise ValueError(f"no row has a value in {' and '.join(map(repr, names))}")
    extras = {flag: each[usable] for flag, each in values.items() if each.size}
    # Identifiers such as "a1" and "A1" may well differ, where categories that differ only in case are typos.
    extras |= {flag: labels_or_gaps(table, name, exact=flag != "strata")[usable] for flag, name in labelled.items()}
    if options.covariates:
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
    )


def _covariates(table: Table, options: Namespace, rows: np.ndarray) -> Any:
    import pandas as pd

    columns = [numbers_or_labels(table, name, rows, options.decimal) for name in options.covariates]
    names = [table.name(table.find(name)) for name in options.covariates]
    return pd.DataFrame(dict(enumerate(columns))).set_axis(names, axis=1)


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
