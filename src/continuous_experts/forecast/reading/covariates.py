"""Columns of numbers that are no forecasts: counters, parts of the date, and covariates.

No outcome has a say in leaving a column out, since that would itself look ahead.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..._checks import Array
from .dates import DAY
from .keys import Codes, count, follows, sample
from .kinds import FEW_ROWS, is_named_as_key
from .options import Name
from .roles import Decision, Role
from .timing import Times

Columns = Mapping[Name, Array]

_SAMPLE = 500  # rows
_SERIAL_DAY_OF_1970 = (0, 25569, 719163)  # in Unix, in Excel, and in Python's ordinals
_MOVES_WITH = 0.5  # a correlation
_FAR = 1.5  # times the range of the forecasts' median
_REPEATED = 0.6  # codes per row, below which it means something to follow from them
_MOSTLY = 0.8  # of the rows

_FAR_AWAY = "the values are far from the forecasts, and unlike them"


def judge_covariates(columns: Columns, when: Times | None, group: Codes) -> dict[Name, Decision]:
    """The decisions about those of these columns whose values raise a doubt."""
    size = len(group)
    if size < FEW_ROWS or len(columns) < 2:
        return {}
    day = np.unique(when.due, return_inverse=True)[1] if when else np.arange(size)
    whole = {name: values for name, values in columns.items() if _is_whole(values)}
    decided = _counters(whole, day, when) if when else {}

    rest = {name: values for name, values in columns.items() if name not in decided}
    steady = [name for name in rest if _is_steady(rest[name], name in whole, group, day)]
    moving = {name: values for name, values in rest.items() if name not in steady}
    strangers = _far_from_the_rest(moving, day)
    forecasts = [values for name, values in moving.items() if name not in strangers]
    if forecasts and steady:  # a steady benchmark stays, if it lies among the other forecasts
        low = pd.Series(np.fmin.reduce(forecasts)).groupby(group).transform("min").to_numpy()
        high = pd.Series(np.fmax.reduce(forecasts)).groupby(group).transform("max").to_numpy()
        for name in steady:
            values = columns[name]
            if ((values < low) | (values > high)).mean() > _MOSTLY:
                strangers.append(name)
            elif np.ptp(values) and count(group) > 1 and follows(values, group):
                reason = "the value is constant in each group"
                decided[name] = Decision(Role.EXPERT, reason, guessed=True)
    decided |= dict.fromkeys(strangers, Decision(Role.COVARIATE, _FAR_AWAY, guessed=True))
    left_out = [decision for decision in decided.values() if decision.role != Role.EXPERT]
    return decided if len(left_out) < len(columns) else {}


def unnamed_time(columns: Columns, group: Codes) -> Name:
    """In a table with no dates, a column that counts the rows or ticks evenly; or None."""
    size = len(group)
    if size < FEW_ROWS or len(columns) < 2:
        return None
    for name, values in columns.items():
        if _is_whole(values) and counts_rows(values):
            return name
    enough = max(size / count(group), FEW_ROWS)
    ticking = [name for name, values in columns.items() if _ticks(values, enough)]
    if not ticking:
        return None
    judged = judge_covariates(columns, None, group)
    return next((n for n in ticking if n in judged and judged[n].role == Role.COVARIATE), None)


def counts_rows(values: Array) -> bool:
    """Whether these are the numbers from 0 or from 1, in any order."""
    first = values.min()
    return first in (0, 1) and np.array_equal(np.sort(values) - first, np.arange(len(values)))


def _is_whole(values: Array) -> bool:
    return bool((values[sample(len(values), _SAMPLE)] % 1 == 0).all() and (values % 1 == 0).all())


def _ticks(values: Array, least: float) -> bool:
    """Whether at least so many different values are evenly spaced."""
    with np.errstate(all="ignore"):
        early = np.diff(np.unique(values[:_SAMPLE]))
        if not np.allclose(early / early.min(initial=np.inf) % 1, 0):
            return False  # settled without sorting the whole column
    steps = np.diff(np.unique(values))
    return steps.size + 1 >= least and bool(np.allclose(steps, steps[0], 1e-9, 0))


def _counters(whole: Columns, day: Codes, when: Times) -> dict[Name, Decision]:
    """Columns that count the rows or the dates, or are a part of the date. These are no guess."""
    some = sample(len(day), _SAMPLE)
    calendar = _calendar(when.due[some]) if whole and when.calendar else []
    decided = {}
    for name, values in whole.items():
        counts_dates = values.min() in (0, 1) and not np.ptp(values - day)
        in_calendar = any(np.array_equal(values[some], part) for part in calendar)
        if (counts_dates and count(day) >= FEW_ROWS) or (in_calendar and np.ptp(values)):
            decided[name] = Decision(Role.CALENDAR, "it can be worked out from the date")
        elif counts_rows(values):
            decided[name] = Decision(Role.ROW_NUMBERS, "it counts the rows")
    return decided


def _calendar(seconds: Array) -> list[np.ndarray]:
    """The whole numbers that people work out from a date."""
    at = pd.DatetimeIndex(seconds.astype("datetime64[s]"))
    from_sunday = at + pd.Timedelta(days=1)
    parts = [at.year, at.quarter, at.month, at.day, at.day_of_year, at.hour]
    parts += [at.day_of_week, at.day_of_week + 1, from_sunday.day_of_week]
    parts += [at.strftime(form).astype(int) for form in ("%U", "%W", "%V", "%Y%m", "%G%V")]
    parts += [from_sunday.strftime("%V").astype(int)]
    serial_days = [seconds // DAY + offset for offset in _SERIAL_DAY_OF_1970]
    return [*map(np.asarray, parts), *serial_days, seconds, 1000 * seconds]


def _is_steady(values: Array, is_whole: bool, group: Codes, day: Codes) -> bool:
    """Whether it follows from the group or the date, or is a code with few or even values."""
    size = len(values)
    for own in (group, day):
        repeats = count(own) - 1 < _REPEATED * size
        if repeats and follows(values[:_SAMPLE], own[:_SAMPLE]) and follows(values, own):
            return bool(values.any())
    if not is_whole:
        return False
    distinct = np.unique(values)
    is_code = len(distinct) <= size / 2 or not np.ptp(np.diff(distinct))
    return bool(is_code and values.any())


def _far_from_the_rest(columns: Columns, day: Codes) -> list[Name]:
    """Where some columns move together: those far from them that do not, or that only rise."""
    if len(columns) < 3:
        return []
    rows = np.argsort(day, kind="stable")[sample(len(day), _SAMPLE)]
    some = pd.DataFrame(np.column_stack([values[rows] for values in columns.values()]))
    centre = some.median(axis=1)
    with np.errstate(all="ignore"):
        moves_along = some.corrwith(centre).abs() > _MOVES_WITH
    is_far = some.sub(centre, axis=0).abs().median() > _FAR * (centre.max() - centre.min())
    if (moves_along & ~is_far).sum() < 2:
        return []
    steps = some.diff().dropna()
    rises_evenly = (steps >= 0).all() & (steps.std() < 0.1 * steps.mean())
    named = np.array([is_named_as_key(name) for name in columns])  # latitude moves with the cold
    is_stranger = is_far & (~moves_along | rises_evenly | named)
    return [name for name, strange in zip(columns, is_stranger, strict=True) if strange]
