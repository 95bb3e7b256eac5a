"""When each row is due, and when its forecasts were made."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._checks import Array
from .dates import MONTHS, instants
from .keys import as_text, codes, follows, is_blank, join
from .roles import DATED, Roles
from .table import Table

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
    values = pd.to_numeric(column.astype(object), errors="coerce").to_numpy(float, na_value=np.nan)
    if np.isnan(values).all():
        months = column.astype(str).str[:3].str.casefold()
        values = months.map({name: k for k, name in enumerate(MONTHS)}).to_numpy(
            float, na_value=np.nan
        )
    return None if np.isnan(values).any() else values


def full_dates(keys: pd.DataFrame, roles: Roles, outcomes: Any = None) -> dict[Any, Array]:
    """The columns of whole dates. First comes the one that rows are about: the latest, since an
    earlier one may be the time of issue; but not a week or a month that follows from a day."""
    read = ((c, instants(keys[c])) for c in roles.dates if c != roles.issued)
    found = {column: seconds for column, seconds in read if seconds is not None}
    own = {c: pd.factorize(s, use_na_sentinel=False)[0] for c, s in found.items() if len(found) > 1}

    def is_coarser(column: Any) -> bool:
        finer = any(c.max() > own[column].max() and follows(own[column], c) for c in own.values())
        if not finer or outcomes is None or np.isnan(outcomes).all():
            return finer
        return not follows(outcomes, join(own[column], codes(keys[roles.by])))

    order = sorted(found, key=lambda c: (is_coarser(c), -np.nanmean(found[c])))
    if roles.issued is not None and len(order) > 1 and not is_coarser(order[1]):
        if not (usual := [c for c in order if str(c).casefold() in DATED]):
            raise ValueError(
                f"{order[0]!r} or {order[1]!r} could be the date that is forecast: "
                f"use {roles.option('date', order[1])}, or {roles.option('date', order[0])}"
            )
        order = [usual[0], *(c for c in order if c != usual[0])]
    return {c: found[c] for c in order}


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


def _due(keys: pd.DataFrame, roles: Roles, outcomes: Array) -> tuple[Array, Any, bool] | None:
    for column, seconds in full_dates(keys, roles, outcomes).items():
        has_clock = (
            np.nanmax(seconds % 86400) > np.nanmin(seconds % 86400) + 3600
        )  # not summer time
        return seconds + (0 if has_clock else _time_of_day(keys, roles.dates)), column, True
    by_name = {str(c).casefold(): c for c in [*keys, *roles.dates]}
    for column in roles.dates:
        named = TIME.fullmatch(str(column).casefold()) or roles.issued is not None
        alone = len(roles.dates) == 1 and str(column).casefold() not in ("year", *_WITHIN_YEAR)
        timely = (named or alone or column == roles.clock) and column != roles.issued
        if timely and (values := _numbers(keys[column])) is not None:
            return values + _time_of_day(keys, roles.dates) / 86400 / 2, column, False
    if by_name.get("year") in roles.dates and roles.issued is None:
        parts = [_numbers(keys[by_name[k]]) for k in ("year", *_WITHIN_YEAR) if k in by_name]
        if parts[0] is not None:
            stamps = pd.MultiIndex.from_arrays([part for part in parts if part is not None])
            ranks = pd.factorize(stamps, sort=True)[0]
            # A year need not begin in January: one step back in each is the file's own order.
            back = parts[0][1:][np.diff(ranks) < 0]
            if (np.diff(parts[0]) >= 0).all() and len(set(back)) == len(back) < len(ranks) / 3:
                ranks = pd.factorize(stamps)[0]
            return ranks.astype(float), by_name["year"], False
    return None


def times(table: Table) -> Times | None:
    """None if only their order says when the rows are."""
    keys, roles = table.keys, table.roles
    if (found := _due(keys, roles, table.outcomes)) is None:
        if roles.issued is not None:
            raise ValueError(
                f"{roles.issued!r} says when the forecasts were made, but no column says what date "
                "they are for, so it is unknown when their outcomes came. Add one, such as "
                f"target_end_date, with dates like 2025-05-19, or use {roles.option('date')}"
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

    future = is_blank(keys[roles.issued]) & np.isnan(table.outcomes)  # these are being made now
    stamps = pd.concat([as_text(keys[column]), as_text(keys[roles.issued])[~future]])
    read = instants(stamps) if calendar else _numbers(stamps)  # together, so no day turns month
    if read is None or np.isnan(read).any():
        raise ValueError(f"every row of {roles.issued!r} must be a time, like those of {column!r}")
    issued = np.full(len(keys), np.inf)
    issued[~future] = read[len(keys) :]
    due = due + (read[: len(keys)] - instants(keys[column]) if calendar else 0)
    # What is itself being forecast at some time is not known then, whatever its date.
    batch = pd.Series(due).groupby(
        [issued, *([future * codes(keys[roles.by])] if future.any() else [])]
    )
    # A hub's reference date falls after its forecasts are submitted.
    early = roles.layout == "hubverse" or roles.issued == "reference_date"
    made = np.minimum(issued if early else np.nextafter(issued, np.inf), batch.transform("min"))
    return Times(due, np.asarray(made), column, calendar)
