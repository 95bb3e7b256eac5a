"""No row may learn from an outcome that it is itself scored on. And rows are not played in the
file's order while a column could say when they are.
"""

from collections.abc import Collection
from itertools import permutations

import numpy as np
import pandas as pd

from ...._checks import Array
from .. import RESHAPE
from ..keys import as_numbers, codes, column_codes, count, follows, join, value_codes
from ..kinds import FEW_ROWS
from ..lookahead import keeps_pace, skips_a_date
from ..options import Name
from ..repeats import are_levels
from ..roles import Guess, Role
from ..table import Table

_REPEATS = 1.5  # the least number of rows for each value, if things are forecast again


def _is_in_file_order(table: Table) -> bool:
    options = table.reading.options
    return table.times is None and not options.delay and (options.block or 1) == 1


def refuse_file_order_beside_times(table: Table) -> None:
    """Two columns of whole numbers may be when a forecast was made, and what time it is for."""
    if not _is_in_file_order(table):
        return
    reading = table.reading
    times = _whole_numbers(table)
    series = [name for name in reading.by if name not in times]
    for issued, date in permutations(times, 2):
        origin, due = times[issued], times[date]
        if not keeps_pace(origin, due) or (origin == due).all():
            continue
        thing = join(codes(table.keys[series]), value_codes(due))
        advice = reading.options.advice(date=date, issued=issued)
        said = f"{issued!r} seems to be when forecasts were made, and {date!r} what they are for"
        if table.is_forecast_again(thing, value_codes(origin)):
            raise ValueError(f"{said}, so in the file's order they would look ahead: use {advice}")
        are_times = {issued, date} <= set(reading.dates)
        is_out_of_order = (pd.Series(due).groupby(table.group).diff() < 0).any()
        if are_times and not reading.has_timing and (is_out_of_order or skips_a_date(origin, due)):
            message = (
                f"The scores may be too good: {said}, yet rows were played in the file's order. "
                f"Use {advice}, or confirm with {reading.options.advice(delay=0)}."
            )
            table.reading = table.reading.with_guesses(Guess(message, {"delay": 0}))


def _whole_numbers(table: Table) -> dict[Name, Array]:
    """The columns that are no forecasts, and could count time."""
    found = {}
    for name, column in (*table.keys.items(), *table.unused.items()):
        values = as_numbers(column)[0]
        is_counter = name == "file" or table.reading.role_of(name) == Role.ROW_NUMBERS
        if not is_counter and (values % 1 == 0).all():
            found[name] = values
    return found


def refuse_learning_own_outcome(table: Table, doubted: Collection[Name]) -> None:
    """Rows that differ only in one column, such as a level, may be forecasts of one thing."""
    reading = table.reading
    known = table.outcomes[~np.isnan(table.outcomes)]
    is_timed = reading.has_timing if table.times else not _is_in_file_order(table)
    if is_timed or not FEW_ROWS <= np.unique(known).size <= len(known) / _REPEATS:
        return
    columns = table.columns_besides_forecasts(doubted)
    own = {name: column_codes(column) for name, column in columns.items()}
    own = {name: part for name, part in own.items() if 1 < count(part) <= len(table) / _REPEATS}
    played_in_turn = [name for name in own if table.times is None or name == reading.date]
    played_in_turn = [name for name in played_in_turn if name not in reading.groups]
    for name in sorted(played_in_turn, key=lambda name: not are_levels(columns[name])):
        others = [own[other] for other in own if not follows(own[other], own[name])]
        thing = join(table.group, *others)
        if count(thing) < FEW_ROWS or follows(own[name], thing):
            continue
        is_told_apart = count(join(thing, own[name])) == len(table)
        if is_told_apart and table.is_forecast_again(thing, own[name]):
            raise ValueError(
                f"rows that differ only in {name!r} have one outcome, so each would learn its own "
                f"from the row before: {_advice(table, columns[name])}"
            )


def _advice(table: Table, column: pd.Series) -> str:
    advice = table.reading.options.advice
    if are_levels(column):
        return f"use {advice(level=column.name)}"
    if table.times is None:
        return f"use {advice(by=column.name)}"
    return (
        f"if it is when forecasts were made, {RESHAPE}. If the outcomes were known by then, "
        f"use {advice(delay=0)}"
    )
