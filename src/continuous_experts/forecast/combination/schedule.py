"""In what order each group's rows are played, and what each may learn from.

An *event* is one thing that is forecast: a row, or the rows that are quantiles of one forecast.
`codes` numbers the distinct values of some keys from 0, and `firsts` gives each number's first row.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._checks import Array, count
from ..reading.keys import Codes, Positions, codes, firsts, join
from ..reading.table import Table


class Schedule(NamedTuple):
    """One group's rows, in the order in which their outcomes arrive."""

    rows: Positions
    known: Positions
    """For each, the number of these rows that its prediction has learnt from."""
    rounds: Codes
    """Rows with the same number are learnt from together."""


def events(table: Table, level: Array | None) -> Codes:
    """Equal for the rows that are quantiles of one forecast. With no levels, each row is one."""
    if level is None:
        return np.arange(len(table))
    reading = table.reading
    subject = codes(table.keys[[name for name in reading.identity if name != reading.level]])
    repeat = pd.Series(subject).groupby([subject, level]).cumcount()  # 0, unless labels repeat
    return join(subject, np.asarray(repeat))


def schedules(table: Table, level: Array | None, event: Codes) -> Iterator[Schedule]:
    """One for each group and level. `level` and `event` have an entry for each row."""
    options = table.reading.options
    delay = count("delay", options.delay or 0, least=0)
    block = count("block", 1 if options.block is None else options.block)
    times = table.times
    due = times.due if times else event.astype(np.float64)  # when each outcome becomes known
    made = times.made if times else due  # when each forecast was made
    first_row_of_event = firsts(event)

    in_order = np.lexsort((event, due))
    for rows in _split(in_order, table.group[in_order]):
        # A group's levels share one schedule of events, since sorting them mixes what they know.
        starts_event = np.diff(event[rows]) != 0
        event_number = np.cumsum(np.append(0, starts_event))  # within the group, for each row
        one_row_each = first_row_of_event[event[rows[firsts(event_number)]]]
        known, rounds = _arrivals(due[one_row_each], made[one_row_each], delay, block)

        places = np.arange(rows.size)
        by_level = [places] if level is None else _split(places, level[rows])
        for part in by_level:
            numbers = event_number[part]
            known_rows = np.searchsorted(numbers, known[numbers])  # a level may lack some events
            yield Schedule(rows[part], known_rows, rounds[numbers])


def _split(rows: Positions, key: Codes | Array) -> list[Positions]:
    """A part for each value of the key, with its rows in their given order."""
    order = np.argsort(key, kind="stable")
    return np.split(rows[order], np.flatnonzero(np.diff(key[order])) + 1)


def run_starts(ordered: Codes | Array) -> Positions:
    """For each of these sorted values, the first position that holds it."""
    is_new = np.append(True, ordered[1:] != ordered[:-1])
    return np.maximum.accumulate(np.where(is_new, np.arange(len(ordered)), 0))


def _arrivals(due: Array, made: Array, delay: int, block: int) -> tuple[Positions, Codes]:
    """A schedule's `known` and `rounds`, for events that are in order of `due`.

    With four dates and a delay of 1, the third is the first to have learnt from an outcome:

    >>> dates = np.arange(4.0)
    >>> _arrivals(dates, dates, delay=1, block=1)
    (array([0, 0, 1, 2]), array([1, 2, 3, 4]))
    """
    position = np.arange(due.size)
    date_start = run_starts(due)
    block_start = position - position % block
    known = np.minimum(date_start, block_start) - delay
    known = np.minimum(known, np.searchsorted(due, made))  # only what was due before it was made
    known = date_start[known.clip(0)]  # a date's outcomes arrive together
    starts_round = np.zeros(due.size, dtype=bool)
    starts_round[known if block > 1 else date_start] = True
    return known, np.cumsum(starts_round)
