"""Signs that forecasts were made ahead of time, where the timing has not been given.

Without it, each row learns from every earlier date. That flatters a forecast which was made several
dates ahead. If the table shows that some were, this stops. If it only might be so, it warns.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._checks import Array
from .dates import DAY, instants
from .keys import Codes, agree, as_numbers, codes, column_codes, count, follows, join, value_codes
from .kinds import FEW_ROWS, folded, is_horizon
from .layouts import HUBVERSE
from .options import Name
from .periods import horizons, last_days, later, lead_advice
from .roles import Guess, Role
from .table import Table
from .timing import Times, UnreadableIssues

# Stricter than `is_horizon`, as "leader" and "stepwise" must not stop a run.
_HORIZON = re.compile(r".*horizon.*|(.*[ _.-])?(h|lead|leadtime|steps?|ahead)([ _.-].*)?")
_AHEAD = re.compile(r"\d+ \w+ ahead.*")  # a cell such as "2 wk ahead inc flu hosp"


class _Sign(NamedTuple):
    what: str
    advice: str
    is_proof: bool


def require_times(table: Table) -> None:
    """A time of issue is of use only with a date to compare it to."""
    reading = table.reading
    if reading.issued is None:
        return
    try:
        if table.times is not None:
            return
    except UnreadableIssues as error:
        for lead in _horizon_columns(table)[:1] if reading.options.issued is None else ():
            advice = lead_advice(reading, lead, table.keys[reading.date], ignore=reading.issued)
            raise ValueError(f"{error}. Or give the timing with {advice}") from None
        raise
    said = (
        f"{reading.issued!r} says when the forecasts were made, but no column says what date they "
        "are for, so it is unknown when their outcomes came"
    )
    for lead in _horizon_columns(table)[:1]:
        advice = lead_advice(reading, lead, table.keys[reading.issued])
        raise ValueError(f"{said}. If that date is {lead.name!r} steps later, use {advice}")
    raise ValueError(f"{said}. Add one, such as target_end_date, with dates like 2025-05-19")


def timing_guesses(table: Table, lenient: bool) -> list[Guess]:
    """If `lenient`, even a proof only warns."""
    reading, when = table.reading, table.times
    if reading.has_timing:
        return list(_unfinished_periods(table, when)) if when else []
    signs = [*_origins(table, when), *_horizons(table, when)] if when else []
    if reading.layout == HUBVERSE:
        signs.append(_Sign("this hub has no readable time of issue", "", False))
    if when:
        signs += _within_days(table, when)
    if not signs:
        return []

    proofs = [sign for sign in signs if sign.is_proof]
    what = (proofs or signs)[0].what
    advice = signs[0].advice  # a column of origins is the most exact
    at_once = reading.options.advice(delay=0)
    fix = f"Give the timing with {advice}" if advice else "Give the timing: an issue, or a delay"
    fix += f". If each outcome is known before the next date's forecasts, use {at_once}"
    if proofs and not lenient:
        raise ValueError(f"{what}, so a row could learn from outcomes that came later. {fix}")
    said = f"The scores may be too good: {what}, yet each row learnt from every earlier date."
    return [Guess(f"{said} {fix}.", {"delay": 0})]


def _series(table: Table, lag: Codes | None = None) -> Codes:
    """The groups, with those that differ only in their horizon taken as one."""
    parts = [np.zeros(len(table), dtype=np.intp)]
    for name in table.reading.by:
        own = column_codes(table.keys[name])
        if not is_horizon(name) and not (lag is not None and follows(own, lag)):
            parts.append(own)
    return join(*parts)


def _origins(table: Table, when: Times) -> Iterator[_Sign]:
    """Columns of dates that come before the row's own."""
    reading = table.reading
    for name, column in table.keys.items() if when.calendar else ():
        if name == reading.date or column.dtype.kind == "f":
            continue
        origin = None
        with suppress(ValueError):
            origin = instants(column)
        if origin is None or np.mean(origin <= when.due) <= 0.5:
            continue
        dates = np.unique(when.due)
        skipped = np.searchsorted(dates, when.due) - np.searchsorted(dates, origin, side="right")
        if not (skipped > 0).any():
            continue  # no outcome falls between the two, so no number would move
        own, series = value_codes(origin), _series(table, value_codes(when.due - origin))
        is_proof = not follows(own, join(series, value_codes(when.due))) and count(own) > 1
        is_proof = is_proof and not follows(own, table.group)  # as the day a shop opened does
        if is_proof:
            what = f"one date is forecast from several times in {name!r}"
        else:
            what = f"{name!r} comes before {reading.date!r}, and may be when forecasts were made"
        usable = not np.isnan(origin).any() and name not in reading.by
        groups = _as_groups(table, _horizon_columns(table))
        yield _Sign(what, reading.options.advice(issued=name, **groups) if usable else "", is_proof)


def _horizon_columns(table: Table) -> list[pd.Series]:
    """The columns that are named, or written, as horizons are, and that hold numbers of steps."""
    reading, found = table.reading, []
    for name, column in table.keys.items():
        if reading.role_of(name) in (Role.DATE, Role.ISSUED):
            continue
        named = _HORIZON.fullmatch(folded(name)) or _AHEAD.fullmatch(str(column.iloc[0]))
        if named and horizons(column) is not None:
            found.append(column)
    for k, name in enumerate(table.experts):
        if not reading.is_long and _HORIZON.fullmatch(folded(name)):
            values = table.forecasts[:, k]
            if (values % 1 == 0).all() and len(np.unique(values)) <= len(values) / 2:
                found.append(pd.Series(values, name=name))
    return found


def _horizons(table: Table, when: Times) -> Iterator[_Sign]:
    reading = table.reading
    day = value_codes(when.due)
    named = _horizon_columns(table)
    for column in named:
        steps = horizons(column)
        assert steps is not None
        if not (steps > 1).any():
            continue
        others = [name for name in reading.by if name != column.name]
        several = not follows(steps, join(codes(table.keys[others]), day))
        if several:
            what = f"one date is forecast at several horizons in {column.name!r}"
        else:
            what = f"{column.name!r} suggests that forecasts were made several steps ahead"
        more = _as_groups(table, [column])
        unit = _unit_if_dated_by_issue(table, when, steps, others) if several else None
        if unit is not None:
            flags = {"issued": reading.date, "lead": column.name, "lead_unit": unit}
            what = (
                f"{reading.date!r} seems to be when forecasts were made, for {column.name!r} later"
            )
            yield _Sign(what, reading.options.advice(**more, **flags), True)
            continue
        advice = lead_advice(reading, column, table.keys[reading.date], **more)
        yield _Sign(what, advice, several or reading.layout == HUBVERSE)
    for name in reading.by if not named else ():
        if _may_be_horizon(table, name, day):
            what = f"the groups of {name!r} share their outcomes, as horizons do"
            yield _Sign(
                what, lead_advice(reading, table.keys[name], table.keys[reading.date]), False
            )


def _as_groups(table: Table, columns: list[pd.Series]) -> dict[str, Name]:
    """The flag that gives each horizon its own weights, unless it has them."""
    varying = [column.name for column in columns if column.nunique() > 1]
    return {"by": varying[0]} if varying and not set(varying) & set(table.reading.by) else {}


def _unit_if_dated_by_issue(table: Table, when: Times, steps: Array, by: list[Name]) -> str | None:
    """If one date's outcome changes with the horizon, the date must be that of the issue.

    The horizon's unit is then the one with which the rows about one time agree on the outcome.
    """
    reading = table.reading
    stated = reading.layout is not None or reading.options.date is not None
    others = [
        name for name in reading.row_keys if name not in reading.dates and not is_horizon(name)
    ]
    series = codes(table.keys[list(dict.fromkeys([*by, *others, *reading.having(Role.TEXT)]))])
    if stated or not when.calendar or agree(table.outcomes, join(series, value_codes(when.due))):
        return None
    rows = count(join(series, value_codes(when.due), value_codes(steps)))
    fitting = {}
    for unit in ("hour", "day", "week", "month", "quarter", "year"):
        with suppress(ValueError):
            about = join(series, value_codes(later(when.due, steps, unit)))
            if agree(table.outcomes, about):
                fitting[unit] = count(about) < rows  # whether any two rows were compared
    return max(fitting, key=fitting.__getitem__, default=None)


def _may_be_horizon(table: Table, name: Name, day: Codes) -> bool:
    """Whether it holds numbers, and its groups have the same outcome on each date."""
    known = table.outcomes[~np.isnan(table.outcomes)]
    if len(np.unique(known[:1000])) < FEW_ROWS or as_numbers(table.keys[name])[1] is not None:
        return False
    thing = join(codes(table.keys[[other for other in table.reading.by if other != name]]), day)
    return agree(table.outcomes, thing) and not follows(column_codes(table.keys[name]), thing)


def _within_days(table: Table, when: Times) -> Iterator[_Sign]:
    """Hours are often forecast a day at a time."""
    steps = np.diff(np.unique(when.due[table.group == 0]))
    if when.calendar and steps.size and np.median(steps) <= DAY / 2:
        advice = table.reading.options.advice(block=round(DAY / np.median(steps)))
        yield _Sign("a day has several rows, which may have been forecast together", advice, False)


def _unfinished_periods(table: Table, when: Times) -> Iterator[Guess]:
    """A month that is dated by its first day has no outcome until its last."""
    options = table.reading.options
    if table.reading.issued is None or options.period is not None or not when.calendar:
        return
    dates: Array = np.unique(when.due)
    if len(dates) < 3 or (dates % DAY).any():
        return
    for period in ("year", "quarter", "month"):
        if not (last_days(dates - DAY, period) == dates - DAY).all():
            continue
        latest_used = dates[(np.searchsorted(dates, when.made) - 1).clip(0)]
        # An issue on a first day is only the name of the last period that was seen.
        within = (when.made > latest_used + 1) & (when.made < last_days(latest_used, period))
        if within.any():
            message = (
                f"Each date is the first day of a {period}, and its outcome was taken as known "
                f"from that day. If it covers the {period}, use {options.advice(period=period)}; "
                f"if not, {options.advice(period='day')}."
            )
            yield Guess(message, {"period": "day"})
        return
