"""The steps of a reading, in order."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..._checks import Array
from .files import Loader
from .frames import as_floats, as_frame, real_numbers, with_index
from .joining import join_files
from .keys import as_numbers
from .kinds import require_numbers
from .layouts import stated_roles
from .long import read_long
from .lookahead import dated_files
from .options import Name, Options, find, outcomes_flag
from .outcomes import columns_in_both, with_outcomes
from .periods import with_worked_out_times
from .roles import GIVEN, Decision, Reading, Role
from .screening import screen, without_placeholders
from .selection import rows_where, split_off_outcomes
from .table import Table
from .timing import choose_date, whole_dates
from .wide import read_wide


@dataclass
class Inputs:
    """What there is to read."""

    forecasts: pd.DataFrame
    outcomes: pd.DataFrame | None = None
    """A table of their own."""
    target: Array | None = None
    """The outcome of each row, if they came as an array."""
    index: list[Name] = field(default_factory=list)
    """The columns that were a data frame's index."""
    is_bare: bool = False
    """Whether the other columns have no names."""


def tabulate(
    inputs: Inputs, options: Options, earlier: Table | None = None
) -> tuple[Table, pd.DataFrame | None]:
    """The forecasts with a column for each possible expert, and any outcomes still to be joined.

    A --state file holds the `earlier` rows, whose roles are kept.
    """
    frame = inputs.forecasts
    outcomes = inputs.outcomes  # a second table, if there is one
    outcome_values = inputs.target  # one for each row, if they were given apart
    reading = stated_roles(frame, options)
    if outcomes is None and outcome_values is None:
        frame, outcomes = split_off_outcomes(frame, reading)
    notes = []
    if options.where:
        kept = rows_where(frame, options)
        notes.append(f"Kept {kept.sum():,} of {len(frame):,} rows, as asked.")
        frame = frame[kept]
        if outcome_values is not None:
            outcome_values = outcome_values[kept]
    if outcome_values is None:
        reading, outcome_values = _own_outcomes(frame, reading, required=outcomes is None)
    frame, reading = with_worked_out_times(frame, reading, outcome_values)

    if reading.is_long:
        shared = [] if outcomes is None else columns_in_both(frame, outcomes)
        table = read_long(frame, reading, outcome_values, shared, earlier)
    else:
        table = read_wide(frame, reading, outcome_values, inputs.index, earlier)
        table = join_files(table, outcomes_elsewhere=outcomes is not None)
    table.reading = table.reading.with_guesses(*dated_files(frame, table.reading))
    table.notes += notes
    return table, outcomes


def finish(
    table: Table,
    outcomes: pd.DataFrame | None,
    settled: Mapping[Name, Decision] | None = None,
) -> Table:
    """With its experts alone, and its outcomes joined. A --state file has `settled` some roles."""
    table = screen(table, settled or {})
    if outcomes is None:
        return table
    return without_placeholders(with_outcomes(table, outcomes, required=settled is None))


def _own_outcomes(frame: pd.DataFrame, reading: Reading, required: bool) -> tuple[Reading, Array]:
    """The outcomes in the forecasts' own table. Unless `required`, they may all be elsewhere."""
    options, unknown = reading.options, np.full(len(frame), np.nan)
    target = find(options.target, frame.columns)
    if target is None:
        if required:
            raise ValueError(
                f"there is no column {options.target!r}; there are: "
                f"{', '.join(map(str, frame.columns))}. If the outcomes are in another table, "
                f"give it as {outcomes_flag(options)}"
            )
        return reading, unknown
    if target in (*reading.columns, *reading.row_keys, *options.experts):
        if required:
            raise ValueError(f"{target!r} is the target, and can be nothing else")
        return reading, unknown  # the same name means something else here
    if not required:
        values, first_word = as_numbers(frame[target], truth=True)
        if first_word is not None and np.isnan(values).all():
            reason = "it holds no numbers, and the outcomes have their own table"
            return reading.assign([target], Role.IGNORED, reason), unknown
    values = require_numbers(frame[target], truth=True).copy()
    return reading.assign([target], Role.TARGET, GIVEN), values


def read(
    forecasts: object,
    target: object,
    options: Options,
    outcomes: object = None,
    known_experts: Iterable[Name] = (),
) -> tuple[Table, list[Name]]:
    """From Python's objects. Also gives those of the table's keys that its index does not hold."""
    options = replace(options, target=target if isinstance(target, str) else None)
    loader = Loader(options)
    inputs = _inputs(forecasts, target, options, outcomes, loader)
    from_files = bool(_paths(forecasts))

    if (
        inputs.is_bare
        and inputs.target is not None
        and options.given().keys() <= {"delay", "block"}
    ):
        table = _bare_numbers(inputs, options)
    else:
        present = [
            name for name in known_experts if name in inputs.forecasts and name != options.target
        ]
        table = finish(*tabulate(inputs, replace(options, keep=(*options.keep, *present))))
    table.notes += loader.notes
    if from_files:
        table.keys = table.keys.reset_index(drop=True)
    is_long = table.reading.is_long
    return table, [name for name in table.keys.columns if is_long or name not in inputs.index]


def _paths(given: object) -> list[Path]:
    several: Sequence[object] = given if isinstance(given, list | tuple) else [given]
    paths = [Path(item) for item in several if isinstance(item, str | os.PathLike)]
    return paths if len(paths) == len(several) else []


def _inputs(
    forecasts: object, target: object, options: Options, outcomes: object, loader: Loader
) -> Inputs:
    outcome_table = None
    if outcomes is not None:
        if options.target is None:
            raise ValueError("with `outcomes`, `target` must be the name of their column")
        if isinstance(outcomes, pd.Series):
            outcomes = outcomes.to_frame(options.target)
        if paths := _paths(outcomes):
            outcome_table = loader.outcomes(paths)
        else:
            outcome_table = with_index(as_frame(outcomes)[0])

    if paths := _paths(forecasts):
        frame = indexed = loader.forecasts(paths, has_target=outcomes is None)
    else:
        frame, target = as_frame(forecasts, target)
        needs_time = options.issued is not None or options.lead is not None
        indexed = with_index(frame, counting=needs_time and options.value is None)
    if 0 in frame.shape:
        raise ValueError(f"forecasts need at least one row and one expert; got {frame.shape}")

    known = None
    if options.target is None:
        known = np.array(real_numbers("target", target))
        if known.shape not in ((len(frame),), (len(frame), 1)):
            raise ValueError(
                f"target must have shape ({len(frame)},), one per row; got {known.shape}"
            )
        known = known.ravel()
    index: list[Name] = list(indexed.columns[: -frame.shape[1]])
    return Inputs(indexed, outcome_table, known, index, isinstance(frame.columns, pd.RangeIndex))


def _bare_numbers(inputs: Inputs, options: Options) -> Table:
    """Columns with no names have no layout to misread: each is an expert."""
    assert inputs.target is not None
    frame, keys = inputs.forecasts, inputs.forecasts[inputs.index]
    dates: list[Name] = [name for name, column in keys.items() if column.dtype.kind not in "fiu"]
    reading = Reading(options, date=next(iter(dates), None))
    if len(inputs.index) > 1 and whole_dates(keys[dates]):
        reading = choose_date(keys, reading, dates, inputs.target)
    if reading.date is not None:
        reading = reading.assign([reading.date], Role.DATE, "it is the index")
    forecasts = as_floats(frame.drop(columns=inputs.index) if inputs.index else frame)
    return Table(reading, keys, pd.RangeIndex(forecasts.shape[1]), forecasts, inputs.target)
