"""What is known when: the outcomes that each row's prediction may learn from."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._checks import Array
from .._jit import Whole
from .dates import MONTHS, instants
from .roles import Roles

TIME = re.compile(r"(.*[ _.])?(date|datetime|time|timestamp|datum|fecha|ds|when)")
_WITHIN_YEAR = ("quarter", "month", "week", "day", "hour", "minute")


class Times(NamedTuple):
    """A row may learn from the rows whose `due` is below its `made`."""

    due: Array
    made: Array
    column: Any
    calendar: bool
    """Whether `due` is in seconds since 1970."""


def _numbers(column: "pd.Series[Any]") -> Array | None:
    if column.dtype.kind in "mM":
        return None
    values = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    if np.isnan(values).all():
        months = column.astype(str).str[:3].str.casefold()
        values = months.map({name: k for k, name in enumerate(MONTHS)}).to_numpy(
            float, na_value=np.nan
        )
    return None if np.isnan(values).any() else values


def full_dates(keys: pd.DataFrame, roles: Roles) -> dict[Any, Array]:
    """The columns of whole dates, the latest first: an earlier one may be the time of issue."""
    found = {
        c: s for c in roles.dates if c != roles.issued and (s := instants(keys[c])) is not None
    }
    return dict(sorted(found.items(), key=lambda item: -np.nanmean(item[1])))


def _time_of_day(keys: pd.DataFrame, columns: list[Any]) -> Any:
    seconds: Any = 0.0
    for column in columns:
        unit = {"hour": 3600, "minute": 60}.get(str(column).casefold())
        if re.fullmatch(r"\d\d?:\d\d(:\d\d)?( ?[AP]M)?", str(keys[column].iloc[0]), re.I):
            clock = keys[column].astype(str).str.replace("^24:", "00:", regex=True)
            days = keys[column].astype(str).str.startswith("24:").to_numpy()
            since = instants("1 Jan 1970 " + clock)
            seconds = seconds + (0 if since is None else since + 86400 * days)
        elif unit and (values := _numbers(keys[column])) is not None:
            seconds = seconds + unit * values
    return seconds


def _due(keys: pd.DataFrame, roles: Roles) -> tuple[Array, Any, bool] | None:
    for column, seconds in full_dates(keys, roles).items():
        return seconds + _time_of_day(keys, roles.dates), column, True
    by_name = {str(c).casefold(): c for c in [*keys, *roles.dates]}
    for column in roles.dates:
        timely = TIME.fullmatch(str(column).casefold()) or roles.issued is not None
        if timely and column != roles.issued and (values := _numbers(keys[column])) is not None:
            return values + _time_of_day(keys, roles.dates) / 86400 / 2, column, False
    if by_name.get("year") in roles.dates and roles.issued is None:
        parts = [_numbers(keys[by_name[k]]) for k in ("year", *_WITHIN_YEAR) if k in by_name]
        if parts[0] is not None:
            stamps = pd.MultiIndex.from_arrays([part for part in parts if part is not None])
            # While the years are in order, so is the file: a year need not begin in January.
            ranks = pd.factorize(stamps, sort=bool((np.diff(parts[0]) < 0).any()))[0]
            return ranks.astype(float), by_name["year"], False
    return None


def times(keys: pd.DataFrame, roles: Roles) -> Times | None:
    """None if only their order says when the rows are."""
    if (found := _due(keys, roles)) is None:
        if roles.issued is not None:
            raise ValueError(
                f"{roles.option('issued', roles.issued)} needs a column of dates that can be read, "
                "such as 2025-05-19, to compare with"
            )
        return None
    due, column, calendar = found
    if (blank := np.isnan(due)).any():
        if roles.issued is not None or not (np.diff(due[~blank]) > 0).all():
            raise ValueError(
                f"the column {column!r} has rows with no date, so their turn is unknown"
            )
        return None
    if roles.issued is None:
        return Times(due, due, column, calendar)

    issued = instants(keys[roles.issued]) if calendar else _numbers(keys[roles.issued])
    both = instants(pd.concat([keys[column].astype(str), keys[roles.issued].astype(str)]))
    if both is not None and issued is not None:  # read together, day and month cannot swap
        due, issued = (
            both[: len(keys)] + _time_of_day(keys, roles.dates),
            both[len(keys) :] + 0 * issued,
        )
    if issued is None or np.isnan(issued).any():
        raise ValueError(f"every row of {roles.issued!r} must be a time, like those of {column!r}")
    # What is itself being forecast at some time is not known then, whatever its date.
    earliest = pd.Series(due).groupby(issued).transform("min").to_numpy()
    return Times(due, np.minimum(np.nextafter(issued, np.inf), earliest), column, calendar)


class Schedule(NamedTuple):
    """One combination's rows, in the order in which their outcomes arrive."""

    rows: Whole
    known: Whole
    """For each, the number of these rows that its prediction has learnt from."""
    rounds: Whole
    """Rows with the same number are learnt from together."""


def run_starts(ordered: Any) -> Whole:
    """Where each value first occurs."""
    new = np.append(True, ordered[1:] != ordered[:-1])
    return np.maximum.accumulate(np.arange(len(ordered)) * new)


def arrivals(due: Array, made: Array, delay: int, block: int) -> tuple[Whole, Whole]:
    """`known` and `rounds`, for rows that are in order of `due`."""
    position = np.arange(due.size)
    same_date = run_starts(due)
    known = np.minimum(same_date, position - position % block) - delay
    known = same_date[np.minimum(known, np.searchsorted(due, made)).clip(0)]
    starts = np.zeros(due.size, dtype=bool)
    starts[known if block > 1 else same_date] = True
    return known, np.cumsum(starts)
