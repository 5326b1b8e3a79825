"""`distshrink denoise`: read, denoise, write."""

import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from distshrink.arrays import Array, one_number
from distshrink.checks.data import FEWEST_FOR_A_SHAPE
from distshrink.cli.flags import repeated_flag_warnings
from distshrink.cli.formula import asks_for_a_formula, with_one_sigma
from distshrink.cli.measurements import Data, read_data
from distshrink.cli.options import check_options, is_additive, says_more
from distshrink.cli.output import IMAGE_SUFFIXES, check_destination, show
from distshrink.cli.progress import progress
from distshrink.cli.summary import summary
from distshrink.exceptions import DenoisingWarning, warn
from distshrink.files import atomic_path
from distshrink.fit import Fit, fit_observations
from distshrink.results.estimates import checked_probability
from distshrink.results.fitted import FittedResult
from distshrink.results.recovered import Individuals, Recovered
from distshrink.settings import Settings
from distshrink.tables import OUTPUT_SUFFIXES, Table, one_row_a_unit, require_writable, write_table


def run(options: Namespace) -> None:
    source, output = Path(options.file), Path(options.output)
    check_destination("--output", output, source, OUTPUT_SUFFIXES)
    picture = None if options.plot is None else Path(options.plot or output.with_suffix(".png"))
    if picture:
        check_destination("--plot", picture, source, IMAGE_SUFFIXES)
    check_options(options)
    named, suffixes = asks_for_a_formula(options), _suffixes(options)

    with progress(3) as begin:
        begin("reading")
        data = read_data(options, [])
        if named and data.limits.censor:
            raise ValueError(
                "cells such as <0.2 give limits, which the paper's maps cannot use; "
                "leave out --method, --score and --order (and --kurtosis with --replicates)"
            )
        table = _table_of_units(data) if options.unit else data.table
        new_names = [f"{name}_{suffix}" for suffix in suffixes for name in data.names]
        require_writable(output, table, new_names)

        begin(f"denoising {len(data.rows):,} rows")
        with warnings.catch_warnings(record=True, action="always", category=DenoisingWarning) as caught:
            data, fit, notes = _fit(data, named=named)
            columns = [fit.denoised]
            if len(suffixes) > 1:
                columns += _of_individuals(data, None if named else fit)

        begin("writing")
        filled = np.full(len(table), bool(options.unit))
        if not options.unit:
            filled[data.rows] = True
        for name, values in zip(new_names, (column for each in columns for column in each.T), strict=True):
            table.append(name, values, filled)
        with ExitStack() as files:  # neither file appears unless both are complete
            write_table(files.enter_context(atomic_path(output)), table)
            if picture:
                _draw(files.enter_context(atomic_path(picture)), data, fit)

    lines = [*summary(data, fit), *(f"note: {note}" for note in table.notes + notes)]
    raised = [str(each.message) for each in caught if each.category is DenoisingWarning]
    lines.append(f"Wrote {output}" + (f" and {picture}" if picture else ""))
    show(lines, [*repeated_flag_warnings(options), *dict.fromkeys(raised)])


def _suffixes(options: Namespace) -> list[str]:
    checked_probability(options.level, "--level")
    chances = [f"{side}_{threshold:.12g}" for side, threshold in _thresholds(options)]
    individuals = Individuals._fields if options.individuals else ()
    return ["denoised", *individuals, *chances]


def _thresholds(options: Namespace) -> list[tuple[str, float]]:
    sides = (("below", options.below), ("above", options.above))
    return [(side, one_number(each, f"--{side}")) for side, given in sides for each in dict.fromkeys(given)]


def _fit(data: Data, *, named: bool) -> tuple[Data, Fit, list[str]]:
    options = data.options
    if named and options.replicates:
        data, observations, note = with_one_sigma(data)
        notes = [note]
    else:
        observations, notes = data.observe(), []
    says_nothing_more = not (says_more(options) or data.limits.censor)
    plain = is_additive(options) and says_nothing_more and len(data.rows) >= FEWEST_FOR_A_SHAPE
    settings = Settings(options.method, options.score, options.seed, options.device, options.order, named or plain)
    fit = fit_observations(observations, settings)
    warn(fit.warnings)
    if not named:
        notes = [f"the noise is {fit.map.noise}"]
    return data, fit, [*notes, *observations.notes]


def _of_individuals(data: Data, fit: Fit | None) -> Iterator[Array]:
    """A named map has no posterior for the rows, so theirs then comes from the default fit."""
    options, width = data.options, len(data.names)
    if fit is None:
        if options.replicates:
            options.kurtosis = None  # it described their mean; the readings themselves show it
        fit = fit_observations(data.observe(), Settings(seed=options.seed))
        warn(fit.warnings)
    found = Recovered(FittedResult(fit))
    if options.individuals:
        yield from (part.reshape(-1, width) for part in found.individuals(options.level))
    for side, threshold in _thresholds(options):
        chance = found.probability_above if side == "above" else found.probability_below
        yield np.column_stack([chance(threshold, column=index) for index in range(width)])


def _table_of_units(data: Data) -> Table:
    """With how many readings each has, and their mean."""
    units = data.noise.grouping(data.y)
    table = one_row_a_unit(data.table, data.rows, units.of_lines, without=[data.table.find(data.names[0])])
    counts, everywhere = np.bincount(units.of_lines), np.ones(len(table), dtype=bool)
    added = {"readings": counts.astype(float), "measured": np.bincount(units.of_lines, data.y) / counts}
    require_writable(Path(data.options.output), table, [f"{data.names[0]}_{suffix}" for suffix in added])
    for suffix, values in added.items():
        table.append(f"{data.names[0]}_{suffix}", values, everywhere)
    return table


def _draw(path: Path, data: Data, fit: Fit) -> None:
    if fit.settings.rows_only:
        from distshrink.cli import picture

        picture.draw(path, data.names, fit.observations.points, fit.denoised)
    else:
        Recovered(FittedResult(fit)).plot(level=data.options.level).savefig(path, dpi=200)
