"""A table with a column for each expert: which columns are those, and which describe the row."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Array
from . import cells
from .dates import instants, is_date
from .keys import as_numbers, codes, firsts, follows, is_blank
from .roles import Roles, find
from .table import Table, complaint, one_each, one_outcome, require_numbers
from .timing import TIME, times

_UNNAMED = re.compile(r"\(column \d+\)|unnamed: ?\d+(\.\d+)?|\.\.\.1")
_COUNTER = re.compile(r"x|v1|#|id|index|level_0|row|rows?[ _]?names?|no\.?|nr|n")
_CALENDAR = {"year": (1000, 2999), "quarter": (1, 4), "month": (1, 12), "week": (0, 53),
             "day": (1, 366), "weekday": (0, 7), "hour": (0, 24), "minute": (0, 59)}  # fmt: skip
_EDGE = r"(lo|hi|low|high|lower|upper|lwr|upr|sd|std|se|stderr)([-_. ]?(bound|ci|[\d.]+))*"
_ASIDE = rf"({_EDGE}|(q|ql|p|quantile)[-_. ]?[\d.]+)"
_FEW = 6  # rows; in fewer, a pattern may well be chance


def kind_of(column: Any) -> str | None:
    """Why it holds no forecasts, as far as the column alone can say."""
    name, (values, word) = str(column.name).casefold(), as_numbers(column)
    if np.isnan(values).all():
        if word is None:
            return "empty"
        given = column[~is_blank(column)]
        distinct = pd.unique(given)
        if 2 * sum(map(is_date, distinct[:50])) <= len(distinct[:50]):
            return "text"
        if instants(distinct) is None:
            for cell in (c for c in distinct if not is_date(c) and cells.number(c, ".") is None):
                raise complaint(
                    given, int((given == cell).argmax()), "is not a date like the others"
                )
        return "dates"
    if word is not None:
        return "dates" if is_date(column.iloc[word]) and instants(column) is not None else None
    if not TIME.fullmatch(name) and (values[:50] % 1 > 0).any():
        return None
    whole, steps = (values % 1 == 0).all(), np.diff(values)
    low, high = _CALENDAR.get(name, (1, 0))
    if whole and (_UNNAMED.fullmatch(name) or (name == "label" and (steps > 0).all())):
        return "row numbers"
    counts = whole and (np.diff(np.unique(values)) == 1).all()
    if counts and _COUNTER.fullmatch(name) and (np.ptp(values) > 1 or values.min() in (0, 1)):
        return "row numbers" if np.ptp(values) + 1 == len(values) else None
    if whole and low <= values.min() and values.max() <= high:
        return "dates"
    if TIME.fullmatch(name) and not np.isnan(values).any():  # serial numbers of days or seconds
        in_order = (steps >= 0).all() or (steps <= 0).all()
        return "dates" if in_order or (whole and not name.endswith("time")) else None
    # "last_week" may well be a forecast, so it must tick evenly.
    if counts and re.fullmatch(r"(.*[ _.])?(day|week|month|year)|t|step|round|period", name):
        return "dates" if np.ptp(values) > 1 or name in ("t", "step", "round", "period") else None
    return "dates" if len(values) >= 4 and whole and instants(column) is not None else None


def _describes_another(name: Any, names: list[Any]) -> bool:
    """As A-lo-90, A_upper and A_ql0.1 do."""
    found = re.fullmatch(rf"(.+?)[-_. ]{_ASIDE}", str(name), re.IGNORECASE)
    bare = {"lower", "upper"} <= {str(other).casefold() for other in names} and len(names) > 2
    if found:
        return found[1] in names or bool(re.search(r"-(lo|hi)-[\d.]+$", str(name)))
    return bare and str(name).casefold() in ("lower", "upper")


def read_wide(frame: pd.DataFrame, roles: Roles, outcomes: Array, index: list[Any]) -> Table:
    """`frame` has no target. Its columns `index` came from a DataFrame's index."""
    chosen = [find(name, list(frame)) for name in roles.experts]
    why = dict.fromkeys(roles.label, "label") | dict.fromkeys(roles.dates, "dates")
    why |= dict.fromkeys(roles.by, "group") | {roles.issued: "issued", roles.level: "level"}
    why |= {find(name, list(frame)): "ignored" for name in roles.ignore}
    for name, column in frame.items():
        if why.get(name, "label") != "label" or name in chosen:
            continue
        own = None if roles.known.get(name) == "expert" else kind_of(column)
        if own == "text" and not (chosen or name in why or name in index):
            word = as_numbers(column)[1] or 0
            if cells.WITH_UNIT.fullmatch(cells.tidy(column.iloc[word])):
                advice = f"is not a number; remove the unit, or use {roles.option('ignore', name)}"
                raise complaint(column, word, advice)
        aside = "interval" if _describes_another(name, list(frame)) else None
        usual = "label" if name in index or roles.known.get(name) == "label" else aside
        if reason := own if own == "dates" else why.get(name) or own or usual:
            why[name] = reason
        elif chosen:
            why[name] = "not chosen"

    def having(*kinds: str) -> list[Any]:
        return [name for name in frame if why.get(name) in kinds]

    within_day = [c for c in having("dates") if re.search(r"^(hour|minute|time)$", str(c).lower())]
    roles.dates = list(dict.fromkeys(roles.dates + within_day)) if roles.dates else having("dates")
    roles.dates = roles.dates or ([] if roles.issued is None else index[-1:])
    keys = having("label", "dates", "group", "issued", "level", "text")
    keys += [c for c in having("row numbers") if not (keys and _UNNAMED.fullmatch(str(c).lower()))]
    columns = {name: _forecasts(frame[name], roles, chosen) for name in frame if name not in why}
    left_out = {name: why[name] for name in frame if name in why and name not in index}
    table = Table(roles, frame[keys], pd.Index([]), np.empty((len(frame), 0)), outcomes, left_out)
    for name, reason in _derived(table, columns).items() if not chosen else ():
        if roles.known.get(name) != "expert":
            table.keys[name], left_out[name] = frame[name], reason
            roles.dates += [name] * (reason == "dates")
            del columns[name]
    table.experts = frame.columns[frame.columns.isin(list(columns))]
    table.forecasts = np.empty((len(frame), len(columns)))
    for first in range(0, len(frame), 1000):  # in strips, which stay in the cache
        for k, values in enumerate(columns.values()):
            table.forecasts[first : first + 1000, k] = values[first : first + 1000]
    return _across_files(table) if frame.index.names == ["file", None] else table


def _forecasts(column: Any, roles: Roles, chosen: list[Any]) -> Array:
    name = column.name
    if str(name).startswith("(column ") and name not in chosen:
        raise ValueError(
            f"{name} has numbers and no name: name it, or use {roles.option('ignore', name)}"
        )
    flags = f"{roles.option('ignore', name)} or {roles.option('by', name)}"
    return require_numbers(
        column, f"; correct or empty the cell. If these are no forecasts, use {flags}"
    )


def _calendar(seconds: Array) -> list[Any]:
    """Whole numbers that people work out from a date."""
    at = pd.DatetimeIndex(seconds.astype("datetime64[s]"))
    weeks: list[Any] = [at.isocalendar().week, (at + pd.Timedelta(days=1)).isocalendar().week]
    weeks += [at.strftime(form).astype(int) for form in ("%U", "%W", "%Y%m", "%G%V")]
    days = [at.day_of_week, at.day_of_week + 1, (at.day_of_week + 1) % 7, at.day, at.day_of_year]
    serial = [seconds, 1000 * seconds, *(seconds // 86400 + k for k in (0, 25569, 719163))]
    return [at.year, at.quarter, at.month, at.hour, *weeks, *days, *serial]


def _strangers(columns: dict[Any, Array], day: Any) -> list[Any]:
    """Where most columns move together: those far from them that do not, or that only tick."""
    if len(columns) < 3:
        return []
    rows = np.argsort(day, kind="stable")[:: day.size // 500 + 1]
    sample = pd.DataFrame({k: values[rows] for k, values in enumerate(columns.values())})
    centre = sample.median(axis=1)
    with np.errstate(all="ignore"):
        moves = sample.corrwith(centre).abs() > 0.5
    far = sample.sub(centre, axis=0).abs().median() > 1.5 * (centre.max() - centre.min())
    steps = sample.diff().dropna()
    ticks = (steps >= 0).all() & (steps.std() < 0.1 * steps.mean())
    odd = far & (~moves | ticks) & ((moves & ~far).sum() >= 2)
    return [name for name, is_odd in zip(columns, odd, strict=True) if is_odd]


def _derived(table: Table, columns: dict[Any, Array]) -> dict[Any, str]:
    """Columns of numbers that follow from the date or the group. No outcome has a say in this."""
    roles, size, found = table.roles, len(table.outcomes), dict[Any, str]()
    if size < _FEW or len(columns) < 2:
        return found
    when, group = times(table), codes(table.keys[roles.by])
    day = np.unique(when.due, return_inverse=True)[1] if when else np.arange(size)
    some, suspects = slice(None, None, size // 500 + 1), []
    calendar = _calendar(when.due[some]) if when and when.calendar else []
    for name, values in columns.items():
        whole = (values[some] % 1 == 0).all() and (values % 1 == 0).all()
        if whole and values.min() in (0, 1):
            if np.ptp(values - day) == 0 and day.max() + 1 >= _FEW and when:
                found[name] = "follows from the date"
            elif np.array_equal(np.sort(values) - values.min(), np.arange(size)):
                found[name] = "row numbers" if when or "dates" in found.values() else "dates"
        if whole and np.ptp(values) and any(np.array_equal(values[some], p) for p in calendar):
            found[name] = "follows from the date"
        repeats = [own for own in (group, day) if own.max() < size * 0.6]
        tied = any(follows(values[:2000], own[:2000]) and follows(values, own) for own in repeats)
        coarse = whole and (
            len(np.unique(values)) <= size / 2 or np.ptp(np.abs(np.diff(np.unique(values)))) == 0
        )
        suspects += [name] * bool(name not in found and (tied or coarse) and values.any())
    free = {name: values for name, values in columns.items() if name not in [*found, *suspects]}
    strangers = _strangers(free, day)
    free = {name: values for name, values in free.items() if name not in strangers}
    if free and suspects:  # a steady benchmark stays, if it lies among the other forecasts
        low = pd.Series(np.fmin.reduce(list(free.values()))).groupby(group).transform("min")
        high = pd.Series(np.fmax.reduce(list(free.values()))).groupby(group).transform("max")
        strangers += [
            n for n in suspects if ((columns[n] < low) | (columns[n] > high)).mean() > 0.8
        ]
    for name in strangers:
        steps = np.diff(np.unique(columns[name]))
        ticks = steps.size + 1 >= max(size / (group.max() + 1), _FEW) and not np.ptp(steps)
        found[name] = (
            "dates" if ticks and not when and "dates" not in found.values() else "no forecast"
        )
        done = "taken for the time" if found[name] == "dates" else "left out"
        table.warnings.append(
            f"{name!r} was {done}: it is far from the forecasts, and does not move with them. Use "
            f"{roles.option('ignore', name)}, or {roles.option('by', name)} if it names a group. "
            f"To keep it, list the experts with {roles.option('experts')}."
        )
    for name in suspects if free and group.any() else ():
        if name not in found and np.ptp(columns[name]) and follows(columns[name], group):
            table.warnings.append(
                f"{name!r} was taken for an expert, but is constant in each group. If it is no "
                f"forecast, use {roles.option('ignore', name)}."
            )
    return found if len(found) < len(columns) else {}


def _across_files(table: Table) -> Table:
    """One row may be spread over several files, or stand in each."""
    roles, source = table.roles, table.keys.index.codes[0]  # type: ignore[attr-defined]
    told = [
        c for c in table.keys if table.left_out.get(c) == "text" and table.keys[c].notna().all()
    ]
    if not (roles.dates or roles.label):
        return table
    row = codes(table.keys[list(dict.fromkeys([*roles.identity, *told]))], source)
    if pd.MultiIndex.from_arrays([source, row]).has_duplicates or row.max() + 1 == row.size:
        return table
    first, advice = firsts(row), f"if each file is a series, use {roles.option('by', 'file')}"
    merged = [one_each(row, first.size, values) for values in table.forecasts.T]
    for name, (_, clash) in zip(table.experts, merged, strict=True):
        for label in table.labels(clash[:1]):
            raise ValueError(f"two files differ on {name!r} at '{label}': {advice}")
    table.notes.append(f"{row.size - first.size:,} rows were joined to their like in another file.")
    return replace(
        table.take(first), forecasts=np.column_stack([values for values, _ in merged]),
        outcomes=one_outcome(row, first.size, table, advice),
    )  # fmt: skip
