"""Outcomes from a table of their own, joined on the keys that both tables have."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._checks import Array
from .dates import instants
from .joining import target_holds_forecasts
from .keys import Codes, Mask, agree, codes, column_codes, follows, is_blank, join
from .kinds import is_horizon, kind_of, quantities, require_numbers
from .layouts import HUBVERSE
from .lookahead import require_times
from .names import matching
from .options import Name, Options, find, require
from .periods import common_period, last_days, period_ends
from .roles import Reading, Role
from .sources import source_of_models
from .table import Table, one_outcome, report_changes
from .timing import whole_dates

_HOPELESS, _WORRYING = 0.75, 0.1  # shares of the rows that are due and find no outcome


class _OutcomeKeys(NamedTuple):
    """The outcomes' other columns, under the names that the forecasts use."""

    columns: pd.DataFrame
    date: Name
    version: Name
    """The column that says when an outcome was published, if it is there in several versions."""


def columns_in_both(frame: pd.DataFrame, outcomes: pd.DataFrame) -> list[Name]:
    """The forecasts' columns that have their name, and some value, in common with the outcomes."""

    def is_shared(ours: pd.Series) -> bool:
        name = find(ours.name, outcomes.columns)
        if name is None or (ours.dtype.kind == "f" and (ours.iloc[:99] % 1 > 0).any()):
            return False
        kind = kind_of(outcomes[name])
        if kind is not None and kind.role == Role.ROW_NUMBERS:
            return False
        first, second = (pd.DataFrame({0: c.dropna().unique()}) for c in (ours, outcomes[name]))
        return bool(np.isin(*matching(first, second, numeric=[0])).any())

    return [name for name, column in frame.items() if is_shared(column)]


def with_outcomes(table: Table, frame: pd.DataFrame, required: bool = True) -> Table:
    """A row keeps its own outcome if `frame` has none for it.

    Unless they are `required`, `frame` may cover only some of the dates, as in a daily run.
    """
    reading = table.reading
    require_times(table)  # if the rows have no date, that is the cause to report
    target = require(reading.target, frame.columns)
    frame = _of_our_output_type(frame, table)
    values = require_numbers(frame[target], truth=True)
    keys = _outcome_keys(table, frame.drop(columns=[target]))
    shared = _shared_columns(table, keys)
    ours, theirs = matching(table.keys[shared], keys.columns, quantities(reading, shared))
    if source_of_models(table.keys) and not agree(table.outcomes, ours):
        raise target_holds_forecasts(table)

    if keys.version is not None:
        values = np.where(_is_latest(keys.columns[keys.version], theirs), values, np.nan)
        table.notes.append(f"The outcomes come in versions, by {keys.version}. The latest is used.")
    values = np.where(np.isin(theirs, ours), values, np.nan)
    found = _one_for_each(keys.columns[shared], values, theirs, len(ours) + len(theirs))[ours]

    _warn_of_unshared_groups(table, shared, ours)
    _report_unmatched(table, keys, shared, np.isin(ours, theirs), required)
    report_changes(table, table.outcomes[:, None], found[:, None], ["the outcome"])
    return replace(table, outcomes=np.where(np.isnan(found), table.outcomes, found))


def _of_our_output_type(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    """A hub's oracle has rows for each type of output."""
    if "output_type" not in frame or "output_type" not in table.keys:
        return frame
    usable = frame["output_type"].isin(table.keys["output_type"])
    if not usable.any():
        usable = ~frame["output_type"].isin(["pmf", "cdf"])
    return frame[usable.to_numpy()].drop(columns="output_type")


def _outcome_keys(table: Table, keys: pd.DataFrame) -> _OutcomeKeys:
    reading, ours = table.reading, list(table.keys.columns)
    keys = keys.rename(columns=lambda name: name if name in ours else find(name, ours) or name)
    date, period = reading.date, reading.options.period
    due = None if date is None else instants(table.keys[date])
    if due is None:
        return _OutcomeKeys(keys, None, None)

    dated = whole_dates(keys[[n for n in keys if keys[n].dtype.kind != "f" or n == date]])
    if date not in keys:
        unclaimed = {n: dated[n] for n in dated if n not in (*ours, "as_of")}
        if not unclaimed:
            return _OutcomeKeys(keys, None, None)
        best = max(unclaimed, key=lambda name: _fit(due, unclaimed[name], period))
        table.notes.append(f"The outcomes' {best} was matched to {date}.")
        keys = keys.rename(columns={best: date})
        del dated[best]
    if period is not None:
        keys = keys.assign(**{str(date): period_ends(keys[date], period)})

    day = column_codes(keys[date])
    others = [n for n in dated if n != date and (n not in reading.identity or n == reading.issued)]
    if "as_of" in others:
        return _OutcomeKeys(keys, date, "as_of")
    versions = (name for name in others if not follows(column_codes(keys[name]), day))
    return _OutcomeKeys(keys, date, next(versions, None))


def _fit(due: Array, seconds: Array, period: str | None) -> tuple[float, float]:
    """How many of our dates a column meets. Of two that meet as many, the earlier fits better."""
    seconds = seconds if period is None else last_days(seconds, period)
    return float(np.isin(due, seconds).mean()), -float(np.nanmean(seconds))


def _shared_columns(table: Table, keys: _OutcomeKeys) -> list[Name]:
    """The columns to join on."""
    reading, theirs = table.reading, keys.columns
    usable = reading.identity if reading.is_long else list(table.keys.columns)
    if reading.identity:
        usable = [name for name in usable if reading.role_of(name) != Role.ROW_NUMBERS]
    if reading.layout == HUBVERSE:
        usable = [name for name in usable if name != reading.level]
    shared = [name for name in usable if name in theirs and name != keys.version]
    shared = [name for name in shared if not is_blank(theirs[name]).all()]

    if keys.date is not None:
        when = codes(theirs[[name for name in (keys.date, keys.version) if name is not None]])

        def adds_nothing(name: Name) -> bool:
            is_series = name in reading.by and name != "output_type" and not is_horizon(name)
            return not is_series and follows(column_codes(theirs[name]), when)

        shared = [name for name in shared if name != reading.issued]
        shared = [name for name in shared if name == keys.date or not adds_nothing(name)]

    timely = reading.dates or list(reading.row_keys)
    has_time = not timely or any(name in shared for name in (*timely, reading.issued))
    if not (shared and has_time):
        needed = repr(timely[0]) if timely else "of dates"
        raise ValueError(f"the outcomes need a column {needed} in common with the forecasts")
    return shared


def _is_latest(versions: pd.Series, own: Codes) -> Mask:
    seconds = instants(versions)
    assert seconds is not None
    published = pd.Series(np.nan_to_num(seconds, nan=np.inf))
    return np.asarray(published == published.groupby(own).transform("max"))


def _one_for_each(keys: pd.DataFrame, values: Array, own: Codes, size: int) -> Array:
    reading = Reading(Options(), row_keys=tuple(keys.columns))
    rows = Table(reading, keys, pd.Index([]), np.empty((len(keys), 0)), values)
    advice = (
        f"the tables share only {', '.join(map(str, keys.columns))}. "
        "Give the column that tells them apart one name in both"
    )
    return one_outcome(rows, own, size, advice)


def _warn_of_unshared_groups(table: Table, shared: list[Name], ours: Codes) -> None:
    reading = table.reading
    occasion = join(ours, codes(table.keys[reading.having(Role.ISSUED)]))
    for name in reading.by:
        if name in shared or is_horizon(name) or follows(column_codes(table.keys[name]), occasion):
            continue
        table.warnings.append(
            f"The outcomes have no column {name!r}, so all its groups got the same outcome."
        )


def _report_unmatched(
    table: Table, keys: _OutcomeKeys, shared: list[Name], met: Mask, required: bool
) -> None:
    """Rows after the last outcome are simply not due yet."""
    reading, expected, period = table.reading, np.isnan(table.outcomes), None
    if keys.date is not None:
        due, seen = instants(table.keys[keys.date]), instants(keys.columns[keys.date])
        if due is not None and seen is not None:
            expected &= due <= np.nanmax(seen)
            expected &= required | (due >= np.nanmin(seen))
            period = None if met.any() else common_period(due, seen)
    missed = expected & ~met
    if not missed.any():
        return

    numeric = quantities(reading, shared)
    found = {n: np.isin(*matching(table.keys[[n]][missed], keys.columns, numeric)) for n in shared}
    culprit = min(found, key=lambda name: found[name].mean())
    ours = table.keys[culprit][missed].iloc[found[culprit].argmin()]
    said = (
        f"{missed.sum():,} of {expected.sum():,} rows find no outcome. In {culprit!r}, the "
        f"forecasts have {str(ours)!r}, and the outcomes such as "
        f"{str(keys.columns[culprit].iloc[0])!r}."
    )
    if culprit == keys.date and period is not None:
        said += f" If a row is about a whole {period}, use {reading.options.advice(period=period)}."
    elif culprit not in (keys.date, *reading.by):
        said += f" If it is no key, use {reading.options.advice(ignore=culprit)}."

    share = missed.sum() / expected.sum()
    whole_groups = culprit in reading.by and met.any()  # those that do join are read rightly
    if required and share > _HOPELESS and not whole_groups:
        raise ValueError(said)
    (table.warnings if share > _WORRYING else table.notes).append(said)
