"""Which column says what time a row is about; when its outcome is due; when it was forecast."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._checks import Array
from . import INSTANT
from .dates import DAY, HOUR, MONTHS, instants
from .keys import agree, as_text, codes, count, follows, is_blank, join, value_codes
from .kinds import FEW_ROWS, TIME, folded
from .layouts import HUBVERSE, USUAL_DATES
from .options import Name
from .roles import Guess, Reading, Role

_WITHIN_YEAR = ("quarter", "month", "week", "day", "hour", "minute")
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[AP]M)?", re.IGNORECASE)


class Times(NamedTuple):
    """Each row's two times. A row may learn from those whose `due` is below its `made`."""

    due: Array
    made: Array
    calendar: bool
    """Whether they are seconds since 1970, and not the table's own numbers."""


def whole_dates(columns: pd.DataFrame) -> dict[Name, Array]:
    """Those that hold dates with a year, in seconds since 1970."""
    read = {name: instants(column) for name, column in columns.items()}
    return {name: seconds for name, seconds in read.items() if seconds is not None}


def choose_date(
    frame: pd.DataFrame, reading: Reading, dated: list[Name], outcomes: Array, earlier: Name = None
) -> Reading:
    """Sets the reading's `date` to one of the columns `dated`, if one can put the rows in order.

    A state keeps the column that its `earlier` runs chose.
    """
    seconds = whole_dates(frame[dated])
    if not seconds:
        return replace(reading, date=_numbered_time(frame, reading, dated))
    static = _static(frame, reading, seconds, outcomes) if len(seconds) > 1 else []
    seconds = {name: own for name, own in seconds.items() if name not in static or name == earlier}
    if len(seconds) == 1:
        return replace(reading, date=next(iter(seconds)))

    rivals = _Rivals(seconds, outcomes, codes(frame[reading.by]))
    date, *others = rivals.in_order()
    advice = reading.options.advice
    if earlier in seconds:
        date, others = earlier, [name for name in (date, *others) if name != earlier]
    elif reading.issued is not None and others:
        usual = [name for name in (date, *others) if folded(name) in USUAL_DATES]
        if not usual:
            raise ValueError(
                f"{date!r} or {others[0]!r} could be the date that is forecast: "
                f"use {advice(date=others[0])}, or {advice(date=date)}"
            )
        date, others = usual[0], []  # an earlier column cannot be the time of issue

    later = [name for name in others if np.nanmean(seconds[name]) > np.nanmean(seconds[date])]
    for name in later:
        reading = reading.assign([name], Role.LABEL, "it seems to say when a row was written")
        other = advice(date=name) if reading.issued is not None else advice(date=name, issued=date)
        message = (
            f"The rows were taken to be about {date!r}, and not the later {name!r}. "
            f"Confirm with {advice(date=date)}, or use {other}."
        )
        reading = reading.with_guesses(Guess(message, {"date": date}))
    return replace(reading, date=date)


def _static(
    frame: pd.DataFrame, reading: Reading, seconds: dict[Name, Array], outcomes: Array
) -> list[Name]:
    """Dates that stand still in each series while another runs on, such as a shop's opening day.

    The series are the groups, or else those of any column of text.
    """
    own = {name: value_codes(values) for name, values in seconds.items()}
    group = codes(frame[reading.by])
    static = [name for name in own if count(own[name]) > 1 and follows(own[name], group)]
    finest = max(own.values(), key=count)
    for text, column in frame.items():
        if column.dtype.kind == "f" or text in (*own, reading.issued):
            continue
        series = join(group, value_codes(column))
        within = [n for n in own if 1 < count(own[n]) < count(finest) and follows(own[n], series)]
        share_their_dates = within and count(join(series, finest)) > 1.5 * count(finest)
        if share_their_dates and not agree(outcomes, series):
            static += within
    runs_on = any(name not in static and not follows(own[name], group) for name in own)
    return static if runs_on else []


class _Rivals:
    """Several columns of whole dates, of which the rows are about one."""

    def __init__(self, seconds: dict[Name, Array], outcomes: Array, group: np.ndarray) -> None:
        self._seconds, self._outcomes, self._group = seconds, outcomes, group
        self._codes = {name: value_codes(values) for name, values in seconds.items()}

    def in_order(self) -> list[Name]:
        """Those that could be meant, the likeliest first.

        That is the latest, as an earlier one may be the time of issue; but not a time stamp.
        """
        fine = [name for name in self._seconds if not self._is_coarser(name)]
        latest_first = sorted(fine, key=lambda name: -np.nanmean(self._seconds[name]))
        stamps = [
            name
            for k, name in enumerate(latest_first)
            if any(self._is_stamp(name, other) for other in latest_first[k + 1 :])
        ]
        return [name for name in latest_first if name not in stamps] + stamps

    def _fixes_the_outcome(self, name: Name) -> bool:
        return agree(self._outcomes, join(self._codes[name], self._group))

    def _is_coarser(self, name: Name) -> bool:
        """As a week or a month is that follows from a day, unless the outcomes are monthly too."""
        own = self._codes[name]
        finer = [other for other in self._codes.values() if count(other) > count(own)]
        if not any(follows(own, other) for other in finer):
            return False
        return bool(np.isnan(self._outcomes).all()) or not self._fixes_the_outcome(name)

    def _is_stamp(self, name: Name, earlier: Name) -> bool:
        """Whether it is when rows were saved, and the rows are about the column `earlier`."""
        own, other = self._seconds[name], self._seconds[earlier]
        if count(self._codes[name]) < count(self._codes[earlier]):
            return False
        # A forecast's date keeps pace with its issue. An export stamps all its rows at once.
        if _span(own) < _span(other) / 2:
            return True
        # Horizons are few, and recur. Edits come after a different lag nearly every time.
        lags = count(value_codes(own - other))
        if lags <= count(self._codes[name]) / 2:
            return False
        is_short = len(own) < FEW_ROWS
        only_it_has_a_clock = has_clock(own) and not has_clock(other)
        other_is_named_as_date = not is_short and folded(earlier) in USUAL_DATES
        if not (only_it_has_a_clock or other_is_named_as_date):
            return False
        if np.isnan(self._outcomes).all():
            return is_short  # one day's new rows have no outcomes yet; a long table should show it
        return self._fixes_the_outcome(earlier)


def _span(seconds: Array) -> float:
    return float(np.nanmax(seconds) - np.nanmin(seconds))


def has_clock(seconds: Array) -> bool:
    """Whether any has a time of day."""
    return bool((seconds % DAY > 0).any())


def _numbered_time(frame: pd.DataFrame, reading: Reading, dated: list[Name]) -> Name:
    """A column of numbers that counts time, or else the year of a date that comes in parts."""
    for name in dated:
        alone = len(dated) == 1 and folded(name) not in ("year", *_WITHIN_YEAR)
        counts_time = alone or TIME.fullmatch(folded(name)) or reading.issued is not None
        if counts_time and as_counts(frame[name]) is not None:
            return name
    return next((name for name in dated if folded(name) == "year"), None)


def as_counts(column: pd.Series) -> Array | None:
    """Its numbers, or those of the months that it names. None if any is missing."""
    if column.dtype.kind in "mM":
        return None
    values = pd.to_numeric(column.astype(object), errors="coerce")
    if values.isna().all():
        months = column.astype(str).str[:3].str.casefold()
        values = months.map({name: k for k, name in enumerate(MONTHS)})
    return None if values.isna().any() else values.to_numpy(float)


def times(keys: pd.DataFrame, reading: Reading, outcomes: Array) -> Times | None:
    """None if only their order says when the rows are."""
    found = _due(keys, reading)
    if found is None:
        return None
    due, calendar = found
    undated = np.isnan(due)
    if undated.any():
        in_order = (np.diff(due[~undated]) > 0).all()
        if reading.issued is None and in_order:
            return None
        raise ValueError(
            f"the column {reading.date!r} has rows with no date, so their turn is unknown"
        )
    if reading.issued is None:
        return Times(due, due, calendar)
    return _with_issues(keys, reading, outcomes, Times(due, due, calendar))


def _due(keys: pd.DataFrame, reading: Reading) -> tuple[Array, bool] | None:
    """Each row's time, and whether that is in seconds since 1970."""
    if reading.date is None:
        return None
    column = keys[reading.date]
    seconds = instants(column)
    if seconds is not None:
        if _span(seconds % DAY) <= HOUR:  # no time of day, though summer time may shift it
            seconds = seconds + _time_of_day(keys[reading.dates])
        return seconds, True
    values = as_counts(column)
    if values is None:
        return None
    in_parts = folded(reading.date) == "year" and reading.options.date is None
    if in_parts and reading.issued is None:
        return _rank_of_parts(keys, values), False
    # The clock only orders the rows of one step. So even 24:00 must add less than a whole step.
    within_step = _time_of_day(keys[reading.dates]) / (2 * DAY)
    return values + within_step, False


def _time_of_day(columns: pd.DataFrame) -> Array:
    """In seconds, from a column such as 17:30, or from those of the hour and the minute."""
    seconds = np.zeros(len(columns))
    for name, column in columns.items():
        unit = {"hour": HOUR, "minute": 60}.get(folded(name))
        if _CLOCK.fullmatch(str(column.iloc[0])):
            clock = column.astype(str)
            is_day_end = clock.str.startswith("24:").to_numpy()
            since = instants("1 Jan 1970 " + clock.str.replace("^24:", "00:", regex=True))
            if since is not None:
                seconds += since + DAY * is_day_end
        elif unit and (values := as_counts(column)) is not None:
            seconds += unit * values
    return seconds


def _rank_of_parts(keys: pd.DataFrame, years: Array) -> Array:
    """The order of dates that are written as a year, a month, a day and so on."""
    by_name = {folded(name): column for name, column in keys.items()}
    parts = [as_counts(by_name[name]) for name in _WITHIN_YEAR if name in by_name]
    dates = pd.MultiIndex.from_arrays([years, *(part for part in parts if part is not None)])
    ranks = pd.factorize(dates, sort=True)[0]
    # A year need not begin in January. One step back in each year is the file's own order.
    steps_back = years[1:][np.diff(ranks) < 0]
    once_a_year = len(set(steps_back)) == len(steps_back) < len(ranks) / 3
    if once_a_year and (np.diff(years) >= 0).all():
        ranks = pd.factorize(dates)[0]
    return np.asarray(ranks, dtype=float)


def year_ends(years: Array) -> Array | None:
    """31 December of each, in seconds since 1970. None unless all are years."""
    if not ((years % 1 == 0) & (years >= 1000) & (years < 3000)).all():
        return None
    next_years = (years - 1969).astype(np.int64).astype("datetime64[Y]")
    return np.asarray(next_years.astype("datetime64[s]").astype(float) - DAY)


def _with_issues(keys: pd.DataFrame, reading: Reading, outcomes: Array, dated: Times) -> Times:
    """The same times, with `made` from the column of issues."""
    live = is_blank(keys[reading.issued]) & np.isnan(outcomes)  # these are being made now
    due, issues, calendar = _on_one_scale(keys, reading, keys[reading.issued][~live], dated)
    issued = np.full(len(keys), np.inf)
    issued[~live] = issues

    # An outcome dated at the time of issue is known then. But a hub's reference date falls after
    # its forecasts are submitted.
    is_early = reading.layout == HUBVERSE or reading.issued == "reference_date"
    made = issued if is_early else np.nextafter(issued, np.inf)
    is_about_years = calendar and not dated.calendar
    has_periods = is_about_years or reading.options.period not in (None, INSTANT)
    if has_periods and has_clock(issues):  # at 09:00 on its last day, a period is not over
        made[~live] = issues // DAY * DAY

    # What is still being forecast at some time is not known then, whatever its date.
    batches: list[np.ndarray] = [issued]
    if live.any():  # these have no time in common, so each group's are a batch of their own
        batches.append(np.where(live, codes(keys[reading.by]), 0))
    earliest_forecast = pd.Series(due).groupby(batches).transform("min").to_numpy()
    return Times(due, np.minimum(made, earliest_forecast), calendar)


def _on_one_scale(
    keys: pd.DataFrame, reading: Reading, issues: pd.Series, dated: Times
) -> tuple[Array, Array, bool]:
    """Every row's date; these issues; and whether both are in seconds since 1970."""
    size = len(keys)
    # Read together, so that day and month are the same way round in both.
    both = pd.concat([as_text(keys[reading.date]), as_text(issues)])
    read = instants(both) if dated.calendar else as_counts(both)
    if read is not None and not np.isnan(read).any():
        alone = instants(keys[reading.date]) if dated.calendar else None
        due = dated.due if alone is None else dated.due + (read[:size] - alone)
        return due, read[size:], dated.calendar

    ends = None if dated.calendar else year_ends(dated.due)
    issued = instants(issues)
    if ends is not None and issued is not None and not np.isnan(issued).any():
        return ends, issued, True
    raise UnreadableIssues(
        f"every row of {reading.issued!r} must be a time, like those of {reading.date!r}"
    )


class UnreadableIssues(ValueError):
    """The column of issues cannot be compared with that of the dates."""
