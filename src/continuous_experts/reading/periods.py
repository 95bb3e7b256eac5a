"""Times that are worked out: the end of a date's period, and a time that is some horizons away."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from .._checks import Array
from . import PERIODS
from .dates import DAY, HOUR, instants
from .keys import as_numbers, as_text
from .kinds import complaint, holds_dates, is_horizon
from .options import Name, require
from .roles import GIVEN, Reading, Role
from .timing import as_counts, choose_date, year_ends

WORKED_OUT_DATE, WORKED_OUT_ISSUE = "(date)", "(issued)"
_SECONDS = {"second": 1, "minute": 60, "hour": HOUR, "day": DAY, "week": 7 * DAY}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_BUSINESS_DAY = "business-day"
_UNITS = [*_SECONDS, _BUSINESS_DAY, *_MONTHS]
_UNIT = re.compile(rf"(\d*) ?({'|'.join(_UNITS)})s?")
_WHOLE_NUMBER = re.compile(r"\D*?(-?\d+)(\D.*)?")


def with_worked_out_times(
    frame: pd.DataFrame, reading: Reading, outcomes: Array
) -> tuple[pd.DataFrame, Reading]:
    """Applies the options `period` and `lead`. The latter adds a column."""
    options = reading.options
    if options.lead is None and options.lead_unit is not None:
        raise ValueError("the lead's unit needs a column of leads")
    if options.lead is None and options.period is None:
        return frame, reading
    lead = None if options.lead is None else require(options.lead, frame.columns)
    if reading.date is None:
        free = [name for name in frame.columns if name not in reading.columns and name != lead]
        dated: list[Name] = [
            name for name in free if not is_horizon(name) and holds_dates(frame[name])
        ]
        reading = choose_date(frame, reading, dated, outcomes)
        if reading.date is not None:
            reading = reading.assign([reading.date], Role.DATE, "it holds dates")

    frame = frame.copy(deep=False)
    reason = f"it is worked out from {lead!r}"
    if lead is not None and reading.date is None and reading.issued is not None:
        frame[WORKED_OUT_DATE] = _shifted(frame[reading.issued], _leads(frame[lead]), reading)
        reading = reading.assign([WORKED_OUT_DATE], Role.DATE, reason)
        reading = replace(reading, date=WORKED_OUT_DATE)
    if reading.date is None:
        raise ValueError("a lead or a period needs a column of dates, and none was found")
    if options.period is not None:
        frame[reading.date] = period_ends(frame[reading.date], options.period)
    if lead is not None and reading.issued is None:
        frame[WORKED_OUT_ISSUE] = _shifted(frame[reading.date], -_leads(frame[lead]), reading)
        reading = reading.assign([WORKED_OUT_ISSUE], Role.ISSUED, reason)
    if lead is not None and lead not in reading.columns and not reading.is_long:
        reading = reading.assign([lead], Role.LABEL, GIVEN)
    return frame, reading


def _as_dates(seconds: Array) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(seconds.astype("datetime64[s]"))


def _as_seconds(dates: pd.DatetimeIndex) -> Array:
    seconds = dates.to_numpy("datetime64[s]").astype(float)
    return np.where(dates.isna(), np.nan, seconds)


def _as_written(seconds: Array) -> np.ndarray:
    """As ISO 8601 text, with "" for NaN."""
    own, distinct = pd.factorize(seconds)
    form = "%Y-%m-%d %H:%M:%S" if (distinct % DAY).any() else "%Y-%m-%d"
    return np.array([*_as_dates(distinct).strftime(form), ""], dtype=object)[own]


def last_days(seconds: Array, period: str) -> Array:
    """The last day of each time's period. A week ends on Sunday."""
    if period not in PERIODS:
        raise ValueError(f"unknown period {period!r}; choose one of: {', '.join(PERIODS)}")
    days = seconds // DAY
    if period == "day":
        return days * DAY
    if period == "week":
        return (days + (3 - days) % 7) * DAY  # day 3, 4 January 1970, was a Sunday
    length = _MONTHS[period]
    months = seconds.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)
    following = ((months // length + 1) * length).astype("datetime64[M]")
    ends = following.astype("datetime64[s]").astype(float) - DAY
    return np.where(np.isnan(seconds), np.nan, ends)


def period_ends(column: pd.Series, period: str) -> pd.Series:
    """Each date as the last day of its period, so that all in one period are equal."""
    seconds = instants(column)
    if seconds is None and (years := as_counts(column)) is not None:
        seconds = year_ends(years)
    if seconds is None:
        raise ValueError(f"a period needs dates, and {column.name!r} holds none")
    return pd.Series(_as_written(last_days(seconds, period)), column.index, dtype=object)


def common_period(first: Array, second: Array) -> str | None:
    """The period in which two sets of dates meet best, if each has one date to a period."""
    sides = [np.unique(seconds[~np.isnan(seconds)]) for seconds in (first, second)]
    meetings = {}
    for period in PERIODS:
        ours, theirs = (np.unique(last_days(side, period)) for side in sides)
        met = len(np.intersect1d(ours, theirs))
        one_each = len(ours) == len(sides[0]) and len(theirs) == len(sides[1])
        if one_each and met > 1 and 2 * met >= min(len(ours), len(theirs)):
            meetings[period] = met
    return max(meetings, key=meetings.__getitem__, default=None)


def horizons(column: pd.Series) -> Array | None:
    """Its numbers, or the first in each cell, as in "2 wk ahead". None if a cell has none."""
    values, first_word = as_numbers(column)
    if first_word is None:
        return values
    own, distinct = pd.factorize(as_text(column))
    matches = [_WHOLE_NUMBER.fullmatch(cell) for cell in distinct]
    if not all(matches):
        return None
    return np.array([float(match[1]) for match in matches if match])[own]


def _leads(column: pd.Series) -> Array:
    values = horizons(column)
    if values is None:
        raise complaint(column, as_numbers(column)[1] or 0, "is not a number of steps ahead")
    return values


def likely_unit(seconds: Array, leads: Array) -> str:
    """The unit to suggest for leads: the dates' spacing, divided by that of the leads."""
    distinct = np.unique(seconds[~np.isnan(seconds)])
    if len(distinct) < 2:
        return "day"
    spacing = float(np.median(np.diff(distinct)))
    lead_steps = np.diff(np.unique(leads[~np.isnan(leads)]))
    if lead_steps.size:
        spacing /= max(float(lead_steps.min()), 1)
    for unit, months in _MONTHS.items():
        if 28 * months <= spacing / DAY <= 31 * months:
            return unit
    if spacing == DAY and len(distinct) > 7 and (_as_dates(distinct).day_of_week < 5).all():
        return _BUSINESS_DAY
    for unit, length in reversed(_SECONDS.items()):
        if spacing % length == 0:
            return unit if spacing == length else f"{spacing // length:.0f}{unit}s"
    return "day"


def lead_advice(reading: Reading, lead: pd.Series, start: pd.Series, **more: object) -> str:
    """How to give the timing by the column `lead`, which counts from or to the times `start`."""
    flags: dict[str, Name] = {"lead": lead.name}
    seconds = instants(start)
    if seconds is not None:
        flags["lead_unit"] = likely_unit(seconds, _leads(lead))
    return reading.options.advice(**more, **flags)


def _shifted(column: pd.Series, steps: Array, reading: Reading) -> np.ndarray:
    """These times, each moved by its number of the lead's units."""
    options = reading.options
    seconds = instants(column)
    if seconds is None:
        counts = as_counts(column)
        if counts is None:
            raise ValueError(f"a lead counts from {column.name!r}, which must hold times")
        return counts + steps
    if options.lead_unit is None:
        advice = options.advice(lead_unit=likely_unit(seconds, steps))
        raise ValueError(f"say what {options.lead!r} counts, for instance with {advice}")
    return _as_written(later(seconds, steps, options.lead_unit))


def later(seconds: Array, steps: Array, lead_unit: str) -> Array:
    """Each time, moved by its number of steps."""
    match = _UNIT.fullmatch(lead_unit)
    if not match:
        raise ValueError(
            f"unknown unit {lead_unit!r}; choose one of {', '.join(_UNITS)}, "
            "or a multiple such as 15minutes"
        )
    steps, unit = steps * int(match[1] or 1), match[2]
    if unit in _SECONDS:
        return seconds + steps * _SECONDS[unit]
    moved = np.full(len(seconds), np.nan)
    for step in np.unique(steps[~np.isnan(steps)]):
        if step % 1:
            raise ValueError(f"a lead must be a whole number, to count in {unit}s; got {step:g}")
        moved[steps == step] = _by_calendar(seconds[steps == step], int(step), unit)
    return moved


def _by_calendar(seconds: Array, steps: int, unit: str) -> Array:
    dates = _as_dates(seconds)
    if unit == _BUSINESS_DAY:
        return _as_seconds(dates + pd.offsets.BusinessDay(steps))
    moved = _as_seconds(dates + pd.DateOffset(months=steps * _MONTHS[unit]))
    at_month_ends = (dates.is_month_end | dates.isna()).all()
    return last_days(moved, "month") if at_month_ends else moved  # 28 February, less a month
