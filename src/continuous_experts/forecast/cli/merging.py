"""Adds today's rows to those of a state. A row that is there already is completed or corrected."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..._checks import Array
from ..reading import MAX_CELLS
from ..reading.dates import is_date
from ..reading.keys import Codes, Positions, as_text
from ..reading.kinds import quantities
from ..reading.layouts import HUBVERSE
from ..reading.names import matching, name_codes, respelt
from ..reading.options import Name
from ..reading.periods import WORKED_OUT_ISSUE, with_worked_out_times
from ..reading.roles import Reading, Role
from ..reading.table import Table, report_changes
from . import _released
from .state import SavedState

_SAMPLED_ROWS = 20  # enough to tell dates from other labels


def merge(saved: SavedState, new: Table) -> Table:
    """Every row so far, with today's reading."""
    if saved.lenient:
        saved = replace(saved, table=_released.with_todays_model_names(saved.table, new))
    old = _with_todays_columns(saved.table, new)
    _require_the_saved_experts(saved, old, new)
    experts = [*old.experts, *(name for name in new.experts if name not in old.experts)]
    labelled = _has_labels(new.reading)
    if not labelled:  # only its numbers identify a row, so one without an outcome is dropped
        old = old.take(~np.isnan(old.outcomes))

    before = _numbers(old, experts)  # (rows, experts + 1)
    today = _numbers(new, experts)
    identity = new.reading.identity
    if labelled:
        numeric = quantities(new.reading, identity)
        old_codes, new_codes = matching(old.keys[identity], new.keys, numeric, fractions=False)
    else:
        shared = [*range(len(old.experts)), -1]  # the columns that both have
        old_codes = _digests(old, before[:, shared])
        new_codes = _digests(new, today[:, shared])
    place = _with_turns(old_codes).get_indexer(_with_turns(new_codes))  # in the old rows, or -1
    seen = np.flatnonzero(place >= 0)
    fresh = np.flatnonzero(place < 0)

    names = [*map(repr, experts), "the outcome"]
    changed = seen[report_changes(new.take(seen), before[place[seen]], today[seen], names)]
    if changed.size:
        labels_repeat = not (pd.Index(old_codes).is_unique and pd.Index(new_codes).is_unique)
        _require_corrections(old.take(place[changed]), new.take(changed), labels_repeat)
    before[place[seen]] = np.where(np.isnan(today[seen]), before[place[seen]], today[seen])
    rows = np.vstack([before, today[fresh]])
    if rows.size > MAX_CELLS:
        raise ValueError(f"with the state there are over {MAX_CELLS:,} cells, which is the limit")

    new.notes.append(
        f"State: {fresh.size} new rows, {seen.size} seen before ({changed.size} corrected)."
    )
    merged = replace(
        new,
        keys=_all_keys(old, new, fresh),
        experts=pd.Index(experts, dtype=object),
        forecasts=np.ascontiguousarray(rows[:, :-1]),
        outcomes=rows[:, -1].copy(),
        unused={},  # the state does not keep them
    )
    return _still_in_order(merged, len(old))


def _has_labels(reading: Reading) -> bool:
    return bool(reading.row_keys or reading.dates)


def _with_todays_columns(old: Table, new: Table) -> Table:
    """The saved rows, with the keys and the reading that today's table has."""
    was, reading = old.reading, new.reading
    if was.layout == HUBVERSE and was.model is None and len(new.experts) == 1:
        old = replace(old, experts=new.experts)  # its one model had no name
    old = _released.with_named_keys(old, new)
    keys = old.keys.copy()
    before = was.row_keys or was.dates
    now = reading.row_keys or reading.dates
    if len(before) == len(now) == 1 and before[0] not in new.keys and now[0] not in keys:
        keys = keys.rename(columns={before[0]: now[0]})

    for name in [name for name in new.keys.columns if name not in keys]:
        if name in old.experts:  # it was once taken for an expert
            keys[name] = as_text(pd.Series(old.forecasts[:, old.experts.get_loc(name)]))
            old = old.only_experts(old.experts != name)
        elif name not in reading.identity:
            keys[name] = ""
        elif name in reading.by and new.keys[name].nunique() == 1:
            only = new.keys[name].iloc[0]
            keys[name] = only
            new.warnings.append(f"The saved rows have no {name!r}, and were taken to be {only!r}.")
    if reading.date in keys and _timing_of(was) != _timing_of(reading):
        keys = _with_todays_timing(keys, reading, old.outcomes)

    fits = _has_labels(was) == _has_labels(reading) and set(reading.identity) <= set(keys.columns)
    if not fits or any(_has_dates(keys[n]) != _has_dates(new.keys[n]) for n in reading.dates):
        raise ValueError(
            f"the state labels its rows like '{old.label(-1)}', "
            f"and this file like '{new.label(-1)}'"
        )
    return replace(old, keys=keys, reading=reading)


def _timing_of(reading: Reading) -> tuple[Name, ...]:
    return reading.options.lead, reading.options.lead_unit, reading.options.period


def _with_todays_timing(keys: pd.DataFrame, reading: Reading, outcomes: Array) -> pd.DataFrame:
    """Works the saved rows' times out again, as a lead or a period is new."""
    stated = {name: role for name, role in reading.columns.items() if name != WORKED_OUT_ISSUE}
    keys = with_worked_out_times(keys, replace(reading, columns=stated), outcomes)[0]
    return keys.apply(as_text)


def _has_dates(column: pd.Series) -> bool:
    return any(map(is_date, column.iloc[:_SAMPLED_ROWS]))


def _require_the_saved_experts(saved: SavedState, old: Table, new: Table) -> None:
    """In a wide table, a column that has gone is more likely a slip than an absent expert."""
    if new.reading.is_long:
        return
    absent = [name for name in old.experts if name not in new.experts and saved.has_played(name)]
    if gone := [name for name in absent if name not in new.reading.columns]:
        raise ValueError(
            f"the state has experts this file lacks: {gone}; keep them as empty columns"
        )
    if absent:
        new.notes.append(f"Saved, and now left out: {', '.join(absent)}.")


def _numbers(table: Table, experts: list[Name]) -> Array:
    """A column for each of these experts, and one for the outcome."""
    numbers = np.full((len(table), len(experts) + 1), np.nan)
    numbers[:, pd.Index(experts).get_indexer(table.experts)] = table.forecasts
    numbers[:, -1] = table.outcomes
    return numbers


def _digests(table: Table, numbers: Array) -> Codes:
    keys = table.keys[table.reading.identity].reset_index(drop=True)
    cells = pd.concat([keys, pd.DataFrame(numbers)], axis=1)
    return pd.util.hash_pandas_object(cells, index=False).to_numpy().astype(np.intp)


def _with_turns(rows: Codes) -> pd.MultiIndex:
    """Each with its number among its like, as a label that one file holds twice is two rows."""
    return pd.MultiIndex.from_arrays([rows, pd.Series(rows).groupby(rows).cumcount()])


def _require_corrections(old: Table, new: Table, labels_repeat: bool) -> None:
    """Each of the `new` rows replaces an `old` one, so it must be about the same thing."""
    reading, advice = new.reading, new.reading.options.advice
    for name in [name for name in new.keys.columns if name not in reading.identity]:
        before, now = old.keys[name].to_numpy(), new.keys[name].to_numpy()
        differing = np.flatnonzero((before != now) & (before != "") & (now != ""))
        if differing.size and not now[differing[0]].isdigit():
            row = differing[0]
            raise ValueError(
                f"the row '{new.label(row)}' was saved with the {name} {before[row]!r}, and here "
                f"has {now[row]!r}: use {advice(by=name)} to keep both, or "
                f"{advice(ignore=name)} to replace it"
            )
    if labels_repeat:
        raise ValueError(
            f"the row '{new.label(0)}' differs from the saved one, and labels repeat: "
            "tell rows apart with --by or --label"
        )


def _all_keys(old: Table, new: Table, fresh: Positions) -> pd.DataFrame:
    """The old rows' keys and the fresh ones', with each name as the state spells it."""
    reading = new.reading
    keys = pd.concat([old.keys, new.keys], ignore_index=True).fillna("")
    source = np.repeat([0, 1], [len(old), len(new)])
    numeric = quantities(reading, reading.identity)
    for name in reading.identity:
        own = name_codes(keys[name], source, numeric=name in numeric, fractions=False)
        keys[name] = respelt(keys[name], own)
    keys = keys.iloc[np.concatenate([np.arange(len(old)), len(old) + fresh])]
    described = [n for n in keys.columns if reading.role_of(n) != Role.EXPERT]
    keys = keys[described if _has_labels(reading) else reading.identity]
    return keys.set_axis(pd.RangeIndex(1, len(keys) + 1))


def _still_in_order(merged: Table, old_rows: int) -> Table:
    """In order of date, if the old rows and the new both were."""
    when = merged.times
    if when is None:
        return merged
    parts = np.split(when.due, [old_rows])
    if all((np.diff(part) >= 0).all() for part in parts):
        return merged.take(np.argsort(when.due, kind="stable"))
    return merged
