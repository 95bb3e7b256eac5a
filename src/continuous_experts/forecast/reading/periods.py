"""Times that are worked out: the end of a date's period, and a time that is some horizons away."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._checks import Array
from . import INSTANT, PERIODS, WEEKS
from .dates import DAY, instants, weekdays
from .kinds import holds_dates, is_horizon
from .leads import BUSINESS_DAY, MONTHS_IN, SECONDS_IN, Leads, require_leads, unit_named_in
from .options import Name, require
from .roles import GIVEN, Guess, Reading, Role
from .timing import as_counts, choose_date, has_clock, year_ends

WORKED_OUT_DATE, WORKED_OUT_ISSUE = "(date)", "(issued)"
_UNITS = [*SECONDS_IN, BUSINESS_DAY, *MONTHS_IN]
_UNIT = re.compile(rf"(\d*) ?({'|'.join(_UNITS)})s?")


def with_worked_out_times(
    frame: pd.DataFrame, reading: Reading, outcomes: Array
) -> tuple[pd.DataFrame, Reading]:
    """Applies the options `period` and `lead`. The latter adds a column."""
    options = reading.options
    if options.lead is None and options.lead_unit is not None:
        raise ValueError("the lead's unit needs a column of leads")
    if options.lead is None and options.period in (None, INSTANT):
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
        frame[WORKED_OUT_DATE] = _shifted(frame[reading.issued], frame[lead], 1, reading)
        reading = reading.assign([WORKED_OUT_DATE], Role.DATE, reason)
        reading = replace(reading, date=WORKED_OUT_DATE)
    if reading.date is None:
        raise ValueError("a lead or a period needs a column of dates, and none was found")
    if options.period == "week" and reading.issued is not None:
        reading = reading.with_guesses(*_weeks_that_may_end_later(frame, reading))
    if options.period is not None:
        frame[reading.date] = period_ends(frame[reading.date], options.period)
    if lead is not None and reading.issued is None:
        frame[WORKED_OUT_ISSUE] = _shifted(frame[reading.date], frame[lead], -1, reading)
        reading = reading.assign([WORKED_OUT_ISSUE], Role.ISSUED, reason)
    if lead is not None and lead not in reading.columns and not reading.is_long:
        reading = reading.assign([lead], Role.LABEL, GIVEN)
    return frame, reading


def _weeks_that_may_end_later(frame: pd.DataFrame, reading: Reading) -> Iterator[Guess]:
    """A Sunday may begin its week. Its outcome then comes six days after a plain week's end."""
    dates, issues = instants(frame[reading.date]), instants(frame[reading.issued])
    if dates is None or issues is None:
        return
    days = np.unique(weekdays(dates[~np.isnan(dates)]))
    if len(days) != 1 or days[0] == 0:
        return
    last_day = int(days[0]) - 1
    latest_seen = weekdays(issues - DAY if has_clock(issues) else issues)
    if ((latest_seen == 6) | (latest_seen < last_day)).any():  # from Sunday until that last day
        advice = reading.options.advice
        message = (
            f"Weeks were taken to end on Sunday. If each date in {reading.date!r} is the first day "
            f"of its week, the scores are too good: use {advice(period=WEEKS[last_day])}. "
            f"If not, confirm with {advice(period='week-sun')}."
        )
        yield Guess(message, {"period": "week-sun"})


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
    """The last day of each time's period. A plain week ends on Sunday."""
    if period == INSTANT:
        return seconds
    if period not in (*PERIODS, *WEEKS):
        known = ", ".join((*PERIODS, *WEEKS, INSTANT))
        raise ValueError(f"unknown period {period!r}; choose one of: {known}")
    days = seconds // DAY
    if period == "day":
        return days * DAY
    if period.startswith("week"):
        last_day = WEEKS.index("week-sun" if period == "week" else period)
        return (days + (last_day - weekdays(seconds)) % 7) * DAY
    length = MONTHS_IN[period]
    months = seconds.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)
    following = ((months // length + 1) * length).astype("datetime64[M]")
    ends = following.astype("datetime64[s]").astype(float) - DAY
    return np.where(np.isnan(seconds), np.nan, ends)


def period_ends(column: pd.Series, period: str) -> pd.Series:
    """Each date as the last day of its period, so that all in one period are equal."""
    if period == INSTANT:
        return column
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


def _spacing(seconds: Array) -> str:
    """The usual step between dates, as a unit of leads."""
    distinct = np.unique(seconds[~np.isnan(seconds)])
    if len(distinct) < 2:
        return "day"
    spacing = float(np.median(np.diff(distinct)))
    for unit, months in MONTHS_IN.items():
        if 28 * months <= spacing / DAY <= 31 * months:
            return unit
    if spacing == DAY and len(distinct) > 7 and (weekdays(distinct) < 5).all():
        return BUSINESS_DAY
    for unit, length in reversed(SECONDS_IN.items()):
        if spacing % length == 0:
            return unit if spacing == length else f"{spacing // length:.0f}{unit}s"
    return "day"


def lead_advice(reading: Reading, lead: pd.Series, start: pd.Series, **more: object) -> str:
    """How to give the timing by the column `lead`, which counts from or to the times `start`."""
    advice, seconds = reading.options.advice, instants(start)
    if seconds is None or not require_leads(lead).need_a_unit:
        return advice(**more, lead=lead.name)
    if unit := unit_named_in(lead.name) or reading.hubs_unit:
        return advice(**more, lead=lead.name, lead_unit=unit)
    flags = advice(**more, lead=lead.name, lead_unit=_spacing(seconds))
    return f"{flags} (check that unit: it is only the step between the dates)"


def _shifted(column: pd.Series, lead: pd.Series, direction: int, reading: Reading) -> np.ndarray:
    """These times, each moved by its lead: forwards if `direction` is 1, and back if it is -1."""
    leads, seconds = require_leads(lead), instants(column)
    steps = direction * leads.steps
    if seconds is None:
        counts = as_counts(column)
        if counts is None:
            raise ValueError(f"a lead counts from {column.name!r}, which must hold times")
        if len(leads.units) > 1:
            raise ValueError(f"{lead.name!r} has several units, so {column.name!r} must hold dates")
        return counts + steps
    given = reading.options.lead_unit
    if given is None and leads.need_a_unit:
        advice = lead_advice(reading, lead, column)
        raise ValueError(f"say what {lead.name!r} counts, for instance with {advice}")
    moved = np.empty(len(seconds))
    for kind, unit in enumerate(_units(leads, given)):
        rows = leads.kind == kind
        moved[rows] = later(seconds[rows], steps[rows], unit)
    return _as_written(moved)


def _units(leads: Leads, given: str | None) -> list[str]:
    """For each kind of cell, its own unit, or else the one given. Days may be business days."""
    own = leads.units - {"day"} if given and given.startswith(BUSINESS_DAY) else leads.units
    return [word if word in own or given is None else given for word in leads.words]


def lead_warnings(lead: pd.Series, reading: Reading) -> Iterator[str]:
    """Where the leads, or the hub, say something else than the unit given, or than was read."""
    leads, name, given = require_leads(lead), lead.name, reading.options.lead_unit
    if (leads.steps < 0).any() and not (leads.steps > 0).any():
        yield (
            f"No lead in {name!r} is positive, so no forecast was taken as made before its date. "
            "If they were made ahead, drop the minus signs."
        )
    if given is None:
        return
    unit = "day" if given.startswith(BUSINESS_DAY) else given.removesuffix("s")
    named = unit_named_in(name) or reading.hubs_unit
    unknown = sorted(set(leads.words) - leads.units)
    if not unknown and unit not in leads.units:
        yield f"The cells of {name!r} have their own unit, which was used in place of {given!r}."
    elif unknown and named not in (None, unit):
        yield f"The leads in {name!r} were counted in units of {given!r}, though they are {named}s."
    if len(unknown) > 1:
        yield (
            f"The leads in {name!r} were counted in units of {given!r}, whether they say "
            f"{unknown[-1]!r} or {unknown[-2]!r}. If those differ, write each lead like '3 days'."
        )


def later(seconds: Array, steps: Array, lead_unit: str) -> Array:
    """Each time, moved by its number of steps."""
    match = _UNIT.fullmatch(lead_unit)
    if not match:
        raise ValueError(
            f"unknown unit {lead_unit!r}; choose one of {', '.join(_UNITS)}, "
            "or a multiple such as 15minutes"
        )
    steps, unit = steps * int(match[1] or 1), match[2]
    if unit in SECONDS_IN:
        return seconds + steps * SECONDS_IN[unit]
    moved = np.full(len(seconds), np.nan)
    for step in np.unique(steps[~np.isnan(steps)]):
        if step % 1:
            raise ValueError(f"a lead must be a whole number, to count in {unit}s; got {step:g}")
        moved[steps == step] = _by_calendar(seconds[steps == step], int(step), unit)
    return moved


def _by_calendar(seconds: Array, steps: int, unit: str) -> Array:
    dates = _as_dates(seconds)
    if unit == BUSINESS_DAY:
        return _as_seconds(dates + pd.offsets.BusinessDay(steps))
    moved = _as_seconds(dates + pd.DateOffset(months=steps * MONTHS_IN[unit]))
    at_month_ends = (dates.is_month_end | dates.isna()).all()
    return last_days(moved, "month") if at_month_ends else moved  # 28 February, less a month
