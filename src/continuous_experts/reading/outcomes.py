"""Outcomes from a table of their own."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .dates import instants
from .keys import codes, follows, is_blank, join, matching, typed
from .long import HORIZON
from .roles import Roles, find
from .table import Table, one_outcome, report_changes, require_numbers
from .timing import full_dates, times


def _columns(table: Table, keys: pd.DataFrame) -> tuple[pd.DataFrame, Any, Any]:
    """Their keys under our names; the column of dates, and that of versions."""
    roles, ours = table.roles, list(table.keys)
    keys = keys.rename(
        columns=lambda name: name if name in ours else find(name, ours, False) or name
    )
    date = next(iter(full_dates(table.keys, roles)), None)
    dated = [c for c in keys if keys[c].dtype.kind != "f" or c == date]
    dated = [c for c in dated if instants(keys[c]) is not None]
    if date is not None and date not in keys:  # the one that meets our dates most often
        due = instants(table.keys[date])
        met = {c: np.isin(due, instants(keys[c])).mean() for c in dated if c != roles.issued}
        met = {c: share for c, share in met.items() if c not in ours and c != "as_of"}
        if met:
            best = max(met, key=lambda c: (met[c], -np.nanmean(instants(keys[c]))))
            keys, dated = keys.rename(columns={best: date}), [c for c in dated if c != best]
    if date not in keys:
        return keys, None, None
    others = [c for c in dated if c != date and (c not in roles.identity or c == roles.issued)]
    day = typed(keys[date])
    versions = [c for c in others if c == "as_of" or not follows(typed(keys[c]), day)]
    return keys, date, min(versions, key=lambda c: c != "as_of", default=None)


def _shared(table: Table, keys: pd.DataFrame, date: Any, version: Any) -> list[Any]:
    roles = table.roles
    usable = roles.identity if roles.value is not None else list(table.keys)
    usable = [c for c in usable if table.left_out.get(c) != "row numbers" or not roles.identity]
    shared = [c for c in usable if c in keys and not is_blank(keys[c]).all() and c != version]
    shared = [c for c in shared if c != roles.level or roles.layout != "hubverse"]
    if date is not None:
        when = codes(keys[[date, *filter(None, [version])]])
        for column in [c for c in shared if c != date]:
            own, is_horizon = typed(keys[column]), HORIZON.fullmatch(str(column))
            aside = column not in roles.by or column == "output_type" or is_horizon
            if column == roles.issued or (aside and follows(own, when)):
                shared.remove(column)
    timely = roles.dates or roles.label
    if not shared or not (set(timely) & set(shared) or roles.issued in shared or not timely):
        needed = (timely or ["of dates"])[0]
        raise ValueError(f"the outcomes need a column {needed!r} in common with the forecasts")
    return shared


def with_outcomes(table: Table, frame: pd.DataFrame, required: bool = True) -> Table:
    """Joined on the keys that they share. A row keeps its outcome if `frame` has none for it."""
    roles = table.roles
    target = find(roles.target, list(frame))
    times(table)  # if rows have no date, that is the cause to report
    if "output_type" in frame and "output_type" in table.keys:  # an oracle has rows for each type
        same = frame["output_type"].isin(table.keys["output_type"]).to_numpy()
        usable = same if same.any() else ~frame["output_type"].isin(["pmf", "cdf"]).to_numpy()
        frame = frame[usable].drop(columns="output_type")
    values = require_numbers(frame[target], truth=True)
    keys, date, version = _columns(table, frame.drop(columns=target))
    shared = _shared(table, keys, date, version)
    ours, theirs = matching(table.keys[shared], keys[shared])
    if version is not None:
        issued = pd.Series(np.nan_to_num(instants(keys[version]), nan=np.inf))
        values = np.where(issued == issued.groupby(theirs).transform("max"), values, np.nan)
        table.notes.append(f"The outcomes come in versions, by {version}. The latest is used.")
    values = np.where(np.isin(theirs, ours), values, np.nan)
    known = Table(Roles(label=shared), keys, pd.Index([]), np.empty((len(keys), 0)), values)
    advice = (
        f"the tables share only {', '.join(map(str, shared))}. Give the column that tells them "
    )
    found = one_outcome(theirs, len(ours) + len(keys), known, f"{advice}apart one name in both")[
        ours
    ]
    same = join(ours, codes(table.keys[[] if roles.issued is None else [roles.issued]]))
    for column in [c for c in roles.by if c not in shared and not HORIZON.fullmatch(str(c))]:
        if not follows(typed(table.keys[column]), same):
            said = f"The outcomes have no column {column!r}"
            table.warnings.append(f"{said}, so all its groups got the same outcome.")
    _audit_join(table, keys, shared, date, np.isin(ours, theirs), required)
    report_changes(table, table.outcomes[:, None], found[:, None], ["the outcome"])
    return replace(table, outcomes=np.where(np.isnan(found), table.outcomes, found))


def _audit_join(
    table: Table, keys: pd.DataFrame, shared: list[Any], date: Any, met: Any, required: bool
) -> None:
    """Rows after the last outcome are simply not due yet."""
    expected = np.isnan(table.outcomes)
    if date is not None:
        due, seen = instants(table.keys[date]), instants(keys[date])
        if due is not None and seen is not None:
            expected &= (due <= np.nanmax(seen)) & (required | (due >= np.nanmin(seen)))
    if not (missed := expected & ~met).any():
        return
    shares = {c: np.isin(*matching(table.keys[[c]][missed], keys[[c]])) for c in shared}
    column = min(shares, key=lambda c: shares[c].mean())
    ours = table.keys[column][missed].iloc[shares[column].argmin()]
    said = (
        f"{missed.sum():,} of {expected.sum():,} rows find no outcome. In {column!r}, the "
        f"forecasts have {str(ours)!r}, and the outcomes such as {str(keys[column].iloc[0])!r}."
    )
    whole_groups = column in table.roles.by and met.any()  # those that join are read rightly
    if required and missed.sum() > 0.75 * expected.sum() and not whole_groups:
        advice = f" If it is no key, use {table.roles.option('ignore', column)}."
        raise ValueError(said + advice * (column not in [date, *table.roles.by]))
    (table.warnings if missed.sum() > 0.1 * expected.sum() else table.notes).append(said)
