"""A date may stand for a day, a week or a month that was not over when forecasts were issued."""

import re
from collections.abc import Iterator

import numpy as np

from ..._checks import Array
from . import INSTANT, WEEKS
from .dates import DAY, weekdays
from .kinds import folded
from .periods import last_days
from .roles import Guess
from .table import Table
from .timing import has_clock

_NAMED_AS_END = re.compile(r"(.*[ _.-]|week)?end(ing|ed)?([ _.-].*|date)?")  # as in target_end_date


def unfinished_periods(table: Table) -> Iterator[Guess]:
    """If some row learnt from a date whose period may still have been running."""
    reading, when = table.reading, table.times
    if reading.issued is None or reading.options.period is not None:
        return
    if when is None or not when.calendar:
        return
    dates: Array = np.unique(when.due)
    if len(dates) < 3 or has_clock(dates):
        return
    period = _period_of(dates, are_ends=bool(_NAMED_AS_END.fullmatch(folded(reading.date))))

    made = np.unique(when.made[when.made > dates[0]])
    latest_used = dates[np.searchsorted(dates, made) - 1]
    issues, ends = np.floor(made), last_days(latest_used, period)
    if has_clock(issues):
        too_early = issues < ends + DAY
    else:  # an issue that equals a date is only the name of the last period that was seen
        too_early = (issues > latest_used) & (issues < ends)
    if too_early.any():
        advice, word = reading.options.advice, period.partition("-")[0]
        message = (
            f"The scores may be too good: each outcome was taken as known at its date in "
            f"{reading.date!r}. If it is known only when that {word} ends, use "
            f"{advice(period=period)}; if not, confirm with {advice(period=INSTANT)}."
        )
        yield Guess(message, {"period": INSTANT})


def _period_of(dates: Array, are_ends: bool) -> str:
    """The longest period that never holds two of these dates. A week begins at the first date."""
    week = WEEKS[int(weekdays(dates)[0]) - 1]
    for period in () if are_ends else ("year", "quarter", "month", week):
        if len(np.unique(last_days(dates, period))) == len(dates):
            return period
    return "day"
