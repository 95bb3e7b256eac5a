"""Signs that forecasts were made ahead of time, where the timing has not been given.

Without it, each row learns from every earlier date. That flatters a forecast which was made several
dates ahead. If the table shows that some were, this stops. If it only might be so, it warns.
"""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._checks import Array
from .dates import DAY, instants
from .keys import Codes, agree, as_numbers, codes, column_codes, count, follows, join, value_codes
from .kinds import FEW_ROWS, folded, is_horizon, kind_of
from .layouts import HUBVERSE
from .leads import Leads, read_leads, require_leads, unit_named_in
from .options import Name, Options
from .periods import later, lead_advice
from .repeats import are_levels
from .roles import Guess, Reading, Role
from .sources import file_dates
from .table import Table
from .timing import Times, UnreadableIssues

# Stricter than `is_horizon`, as "leader" and "stepwise" must not stop a run.
_HORIZON = re.compile(r".*horizon.*|(.*[ _.-])?(h|lead|leadtime|steps?|ahead)([ _.-].*)?")
_AHEAD = re.compile(r"\d+ \w+ ahead.*")  # a cell such as "2 wk ahead inc flu hosp"
_MANY_ROWS = 40  # in so many, even outcomes of 0 and 1 seldom agree by chance


class _Sign(NamedTuple):
    what: str
    advice: str
    """How to give the timing; or "" if this sign does not show how."""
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
        return []
    signs = []  # the most exact first
    if when:
        signs += [*_origins(table, when), *_horizons(table, when), *_shared_outcomes(table, when)]
    if reading.layout == HUBVERSE:
        signs.append(_Sign("this hub has no readable time of issue", "", False))
    if when:
        signs += _within_days(table, when)
    if not signs:
        return []

    first = signs[0]
    proof = next((sign for sign in signs if sign.is_proof), None)
    if proof is None or lenient:
        return [_as_guess(first, reading.options)]
    what = first.what if first.is_proof else f"{first.what}, and {proof.what}"
    fix = _fix(first.advice or proof.advice, reading.options)
    raise ValueError(f"{what}, so a row could learn from outcomes that came later. {fix}")


def _fix(advice: str, options: Options) -> str:
    how = f" with {advice}" if advice else ": a column of issues or of leads, or a delay"
    return (
        f"Give the timing{how}. If each outcome is known before the next date's forecasts, "
        f"use {options.advice(delay=0)}"
    )


def _as_guess(sign: _Sign, options: Options) -> Guess:
    said = f"The scores may be too good: {sign.what}, yet each row learnt from every earlier date."
    return Guess(f"{said} {_fix(sign.advice, options)}.", {"delay": 0})


def dated_files(frame: pd.DataFrame, reading: Reading) -> Iterator[Guess]:
    """Files may be named by their dates of issue. `frame` is as it was loaded."""
    if reading.has_timing or reading.date not in frame:
        return
    origin = file_dates(frame)
    due = None if origin is None else instants(frame[reading.date])
    if origin is not None and due is not None and skips_a_date(origin, due):
        what = "the dates in the files' names may be when forecasts were made"
        yield _as_guess(_Sign(what, reading.options.advice(issued="file"), False), reading.options)


def skips_a_date(origin: Array, due: Array) -> bool:
    """Whether most origins precede their dates, and some outcome falls between the two."""
    if np.mean(origin <= due) <= 0.5:
        return False
    dates = np.unique(due)
    return bool((np.searchsorted(dates, due) > np.searchsorted(dates, origin, side="right")).any())


def _series(table: Table, lag: Codes | None = None) -> Codes:
    """The groups, with those that differ only in their horizon taken as one."""
    parts = [np.zeros(len(table), dtype=np.intp)]
    for name in table.reading.by:
        own = column_codes(table.keys[name])
        if not is_horizon(name) and not (lag is not None and follows(own, lag)):
            parts.append(own)
    return join(*parts)


def _earlier_times(table: Table, when: Times) -> Iterator[tuple[Name, Array]]:
    """The other columns that hold times, on the scale of the rows' own."""
    reading = table.reading
    others = {name: column for name, column in table.keys.items() if name != reading.date}
    if when.calendar:
        for name, column in others.items():
            with suppress(ValueError):
                if column.dtype.kind != "f" and (seconds := instants(column)) is not None:
                    yield name, seconds
        return
    others |= {name: column for name, column in table.unused.items() if name != "file"}
    for name, values in zip(table.experts, table.forecasts.T, strict=True):
        if not reading.is_long and keeps_pace(values, when.due):
            others[name] = pd.Series(values, name=name)
    for name, column in others.items():
        values = as_numbers(column)[0]
        if keeps_pace(values, when.due) and not _counts_rows(column):
            yield name, values


def keeps_pace(values: Array, due: Array) -> bool:
    """Whether these numbers are mostly the table's own times, rise with them, and never lead."""
    if values[0] % 1 or not (values <= due).all() or np.ptp(values) == 0 or np.ptp(due) == 0:
        return False
    return bool(np.isin(values, due).mean() > 0.5 and np.corrcoef(values, due)[0, 1] > 0.5)


def _counts_rows(column: pd.Series) -> bool:
    kind = kind_of(column)
    return kind is not None and kind.role == Role.ROW_NUMBERS


def _origins(table: Table, when: Times) -> Iterator[_Sign]:
    """Columns of times that come before the row's own."""
    reading = table.reading
    for name, origin in _earlier_times(table, when):
        if not skips_a_date(origin, when.due):
            continue
        own, series = value_codes(origin), _series(table, value_codes(when.due - origin))
        is_long_before = np.nanmin(when.due - origin) > np.ptp(when.due)
        if is_long_before and count(own) > 1 and follows(own, table.group):
            continue  # as the day on which each shop opened is
        day = value_codes(when.due)
        is_proof = not follows(own, join(series, day)) and count(own) > 1
        # Days of birth differ within a date too. But horizons recur, and share an outcome.
        lags_recur = count(value_codes(when.due - origin)) < count(day)
        is_proof = is_proof and (lags_recur or table.is_forecast_again(join(series, day), own))
        is_proof = is_proof and not follows(own, table.group)
        is_proof = is_proof and when.calendar  # plain numbers may be no times at all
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
        if named and read_leads(column) is not None:
            found.append(column)
    for name, column in table.unused.items():  # left out by `experts`, so the name must be plain
        is_plain = "horizon" in folded(name) or (is_horizon(name) and unit_named_in(name))
        if is_plain and read_leads(column) is not None:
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
    for column in _horizon_columns(table):
        leads = require_leads(column)
        steps = leads.steps
        is_ahead = bool((steps > 1).any())
        if when.calendar and (leads.units or unit_named_in(column.name)):
            is_dated_by_issue = is_ahead and not agree(table.outcomes, join(_series(table), day))
            if not (is_dated_by_issue or _lead_skips_a_date(column, leads, when)):
                continue
            if not (is_ahead or leads.units):
                continue
        elif not is_ahead:
            continue
        others = [name for name in reading.by if name != column.name]
        thing = join(codes(table.keys[others]), day)
        several = is_ahead and not follows(steps, thing)
        more = _as_groups(table, [column])
        if several and (unit := _unit_if_dated_by_issue(table, when, column, others)):
            flags = {"issued": reading.date, "lead": column.name, "lead_unit": unit}
            what = (
                f"{reading.date!r} seems to be when forecasts were made, for {column.name!r} later"
            )
            yield _Sign(what, reading.options.advice(**more, **flags), True)
            continue
        # A name proves nothing: rows at several horizons must also have one outcome.
        texts = codes(table.keys[[n for n in _other_keys(reading) if n != column.name]])
        is_proof = several and _share_an_outcome(table, join(thing, texts), steps)
        if is_proof:
            what = f"one date is forecast at several horizons in {column.name!r}"
        else:
            what = f"{column.name!r} suggests that forecasts were made several steps ahead"
        advice = lead_advice(reading, column, table.keys[reading.date], **more)
        yield _Sign(what, advice, is_proof or (reading.layout == HUBVERSE and is_ahead))


def _other_keys(reading: Reading) -> list[Name]:
    """Those that may tell series apart, besides the groups."""
    keys = [name for name in reading.row_keys if name not in reading.dates and not is_horizon(name)]
    return list(dict.fromkeys([*keys, *reading.having(Role.TEXT)]))


def _share_an_outcome(table: Table, thing: Codes, steps: Array) -> bool:
    return not follows(steps, thing) and agree(table.outcomes, thing)


def _lead_skips_a_date(column: pd.Series, leads: Leads, when: Times) -> bool:
    """Whether a lead passes over a date, in the unit that its cell, or else its column, names."""
    origin = np.empty(len(when.due))
    for kind, word in enumerate(leads.words):
        unit = word if word in leads.units else unit_named_in(column.name)
        if unit is None:
            return True
        rows = leads.kind == kind
        origin[rows] = later(when.due[rows], -np.ceil(leads.steps[rows]), unit)
    return skips_a_date(np.minimum(origin, when.due), when.due)


def _shared_outcomes(table: Table, when: Times) -> Iterator[_Sign]:
    """Rows with one date and one outcome are one thing, forecast several times."""
    reading, day = table.reading, value_codes(when.due)
    known = table.outcomes[~np.isnan(table.outcomes)]
    enough_values = 2 if len(known) >= _MANY_ROWS else FEW_ROWS
    if count(day) == len(table) or len(np.unique(known[:1000])) < enough_values:
        return
    judged = [*reading.dates, reading.level]
    for column in _horizon_columns(table):
        if not (require_leads(column).steps < 0).any():
            judged.append(column.name)
    keys = [name for name in reading.identity if name not in reading.dates]
    own = {name: column_codes(table.keys[name]) for name in keys}
    if count(join(day, *own.values())) < len(table):  # some other column tells these rows apart
        own |= {name: column_codes(column) for name, column in table.keys.items()}
    for name in own:
        if name in judged or follows(own[name], day):
            continue
        thing = join(day, *(own[key] for key in keys if not follows(own[key], own[name])))
        if follows(own[name], thing) or not agree(table.outcomes, thing):
            continue
        column = table.keys[name]
        if are_levels(column) and reading.level is None:
            continue  # `repeats` speaks of these
        what = f"rows that differ in {name!r} share their dates and outcomes, as horizons do"
        if read_leads(column) is None or not (is_horizon(name) or _is_written_as_lead(column)):
            yield _Sign(what, "", False)
        else:
            groups = _as_groups(table, [column])
            yield _Sign(
                what, lead_advice(reading, column, table.keys[reading.date], **groups), False
            )


def _is_written_as_lead(column: pd.Series) -> bool:
    """As "2 wk" is, or the name of the file horizon_7.csv."""
    return bool(require_leads(column).units) or is_horizon(os.path.basename(str(column.iloc[0])))


def _as_groups(table: Table, columns: list[pd.Series]) -> dict[str, Name]:
    """The flag that gives each horizon its own weights, unless it has them."""
    varying = [column.name for column in columns if column.nunique() > 1]
    return {"by": varying[0]} if varying and not set(varying) & set(table.reading.by) else {}


def _unit_if_dated_by_issue(
    table: Table, when: Times, lead: pd.Series, by: list[Name]
) -> str | None:
    """If one date's outcome changes with the horizon, the date must be that of the issue.

    The horizon's unit is then the one with which the rows about one time agree on the outcome.
    """
    reading = table.reading
    stated = reading.layout is not None or reading.options.date is not None
    series = codes(table.keys[list(dict.fromkeys([*by, *_other_keys(reading)]))])
    if stated or not when.calendar or agree(table.outcomes, join(series, value_codes(when.due))):
        return None
    steps = require_leads(lead).steps
    rows = count(join(series, value_codes(when.due), value_codes(steps)))
    for unit in ("hour", "day", "week", "month", "quarter", "year"):
        with suppress(ValueError):
            about = join(series, value_codes(later(when.due, steps, unit)))
            if count(about) < rows and agree(table.outcomes, about):
                return unit
    return None


def _within_days(table: Table, when: Times) -> Iterator[_Sign]:
    """Hours are often forecast a day at a time."""
    steps = np.diff(np.unique(when.due[table.group == 0]))
    if when.calendar and steps.size and np.median(steps) <= DAY / 2:
        advice = table.reading.options.advice(block=round(DAY / np.median(steps)))
        yield _Sign("a day has several rows, which may have been forecast together", advice, False)
