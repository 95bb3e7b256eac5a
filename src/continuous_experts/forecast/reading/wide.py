"""A table with a column for each expert: which columns may be those, and which describe the row."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..._checks import Array
from . import cells
from .covariates import counts_rows, unnamed_time
from .intervals import is_nixtlas_interval
from .keys import as_numbers, codes
from .kinds import UNNAMED, complaint, folded, is_time_of_day, kind_of, quantities, require_numbers
from .names import name_codes, respelt
from .options import Name, find, require
from .roles import GIVEN, Decision, Guess, Reading, Role
from .sources import file_codes, source_of_models
from .table import Table
from .timing import choose_date

_KEYS = (Role.LABEL, Role.DATE, Role.GROUP, Role.ISSUED, Role.LEVEL, Role.TEXT)
_STRIP = 1000  # rows that are copied at a time, so that they stay in the processor's cache


def read_wide(
    frame: pd.DataFrame, reading: Reading, outcomes: Array, index: list[Name], earlier: Table | None
) -> Table:
    """Every column of numbers is an expert for now. `screening` judges them later.

    The columns `index` came from a data frame's index. A state holds the `earlier` rows.
    """
    stated_dates = reading.dates
    reading = _decide_columns(frame, reading, index, earlier)
    numbers = {name: _forecasts(frame[name], reading) for name in reading.having(Role.EXPERT)}
    reading = _decide_dates(frame, reading, stated_dates, outcomes, earlier)
    if not reading.dates and reading.issued is not None and index:
        reading = reading.assign(index[-1:], Role.DATE, "it is the index")
        reading = replace(reading, date=index[-1])
    if reading.date is None and not reading.options.experts:
        reading = _with_unnamed_time(frame, reading, numbers, earlier)

    experts = frame.columns[frame.columns.isin(reading.having(Role.EXPERT))]
    forecasts = np.empty((len(frame), len(experts)))
    columns = [numbers[name] for name in experts]
    for first in range(0, len(frame), _STRIP):
        strip = slice(first, first + _STRIP)
        for k, values in enumerate(columns):
            forecasts[strip, k] = values[strip]
    table = Table(reading, _keys(frame, reading), experts, forecasts, outcomes)
    others = (frame[name] for name in reading.having(Role.NOT_CHOSEN))
    table.unused = {column.name: column for column in others if _may_be_a_key(column)}
    if source_of_models(frame) and "file" not in frame:
        table.unused |= {"file": pd.Series(file_codes(frame), name="file")}
    return table


def _may_be_a_key(column: pd.Series) -> bool:
    """Its values recur, or they rise as years do."""
    first = column.iloc[:_STRIP]
    if first.duplicated().mean() > 0.25:
        return True
    values = as_numbers(first)[0]
    return bool(values[0] > 1 and (values % 1 == 0).all() and (np.diff(values) >= 0).all())


def _decide_columns(
    frame: pd.DataFrame, reading: Reading, index: list[Name], earlier: Table | None
) -> Reading:
    """Gives a role to each column that has none, from that column alone."""
    options = reading.options
    columns: list[Name] = list(frame.columns)
    remembered = earlier.reading.options.ignore if earlier else ()
    for name in options.ignore:
        if name not in remembered:
            require(name, columns)
    chosen = [require(name, columns) for name in (*options.experts, *options.keep)]
    labels = [*reading.row_keys, *(find(name, columns) for name, _ in options.where)]

    def decide(name: Name) -> Decision:
        if name in chosen:
            return Decision(Role.EXPERT, GIVEN)
        was_expert = earlier is not None and name in earlier.experts
        kind = None if was_expert else kind_of(frame[name])
        if kind is not None and kind.role == Role.DATE:
            return kind
        if name in labels:
            return Decision(Role.LABEL, GIVEN)
        if kind is not None:
            if kind.role == Role.TEXT and not options.experts and name not in index:
                _refuse_units(frame[name], reading)
            return kind
        if name in index:
            return Decision(Role.LABEL, "it is the index")
        if earlier is not None and name in earlier.keys:
            return _as_in_the_state(earlier.reading.columns.get(name))
        if is_nixtlas_interval(name, columns):
            return Decision(Role.INTERVAL, "it is named as Nixtla names an interval")
        if options.experts:
            return Decision(Role.NOT_CHOSEN, "others were chosen")
        return Decision(Role.EXPERT, "it holds numbers")

    decided = {name: decide(name) for name in columns if name not in reading.columns}
    return replace(reading, columns={**reading.columns, **decided})


def _as_in_the_state(decision: Decision | None) -> Decision:
    """For a column of numbers that a state holds among its keys."""
    if decision is not None and decision.role == Role.DATE:
        return decision
    return Decision(Role.LABEL, "the state has it so")


def _refuse_units(column: pd.Series, reading: Reading) -> None:
    """Forecasts such as "12 MW" must not pass for text."""
    first_word = as_numbers(column)[1] or 0
    if cells.WITH_UNIT.fullmatch(cells.tidy(column.iloc[first_word])):
        advice = reading.options.advice(ignore=column.name)
        raise complaint(column, first_word, f"is not a number; remove the unit, or use {advice}")


def _forecasts(column: pd.Series, reading: Reading) -> Array:
    name, advice = column.name, reading.options.advice
    if str(name).startswith("(column ") and reading.columns[name].reason != GIVEN:
        raise ValueError(f"{name} has numbers and no name: name it, or use {advice(ignore=name)}")
    fix = advice(ignore=name)
    if column.dtype.kind not in "fiub" and column.nunique() <= len(column) / 2:
        fix = f"{advice(by=name)} if they name groups, or {fix}"
    return require_numbers(
        column, f"; correct or empty the cell. If these are no forecasts, use {fix}"
    )


def _decide_dates(
    frame: pd.DataFrame,
    reading: Reading,
    stated: list[Name],
    outcomes: Array,
    earlier: Table | None,
) -> Reading:
    if not stated:
        chosen_before = earlier.reading.date if earlier else None
        return choose_date(frame, reading, reading.dates, outcomes, chosen_before)
    others = [name for name in reading.dates if name not in stated and not is_time_of_day(name)]
    return reading.assign(others, Role.LABEL, f"the rows are about {reading.date!r}")


def _with_unnamed_time(
    frame: pd.DataFrame, reading: Reading, numbers: dict[Name, Array], earlier: Table | None
) -> Reading:
    if earlier is not None:
        numbers = {name: values for name, values in numbers.items() if name not in earlier.experts}
    name = unnamed_time(numbers, codes(frame[reading.by]))
    if name is None or reading.columns[name].reason == GIVEN:
        return reading
    if reading.dates:  # such as months with no year, which the file's own order explains
        return reading.assign([name], Role.ROW_NUMBERS, "it ticks evenly")
    reading = replace(reading.assign([name], Role.DATE, "it ticks evenly"), date=name)
    if counts_rows(numbers[name]) and (np.diff(numbers[name]) > 0).all():
        return reading  # it agrees with the order of the rows
    advice = reading.options.advice
    message = (
        f"{name!r} was taken for the time, as it ticks evenly. "
        f"Confirm with {advice(date=name)}, or use {advice(ignore=name)}."
    )
    return reading.with_guesses(Guess(message, {"date": name}))


def _keys(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """The columns that describe a row, with one spelling for each name that identifies it."""
    names: list[Name] = [name for name in frame.columns if reading.role_of(name) in _KEYS]
    counters = reading.having(Role.ROW_NUMBERS)
    names += [name for name in counters if not (names and UNNAMED.fullmatch(folded(name)))]
    keys = frame[names].copy(deep=False)

    source, dates = file_codes(frame), frame[reading.dates]
    numeric = quantities(reading, names)
    identifying = [*reading.identity, *(reading.having(Role.TEXT) if source.any() else [])]
    for name in identifying:
        if name in keys and (source.any() or name not in reading.dates):
            own = name_codes(keys[name], source, numeric=name in numeric, dates=dates)
            keys[name] = respelt(keys[name], own)
    return keys
