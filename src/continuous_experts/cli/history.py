"""The state kept between runs: every row seen so far, once, and how the table was understood.

Each run combines the whole history afresh. So it equals an unbroken run, and an outcome that
arrives late, or a cell that is corrected, falls into its proper place.
"""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .. import storage
from .._checks import Array
from .._jit import Whole
from ..reading import MAX_CELLS
from ..reading.dates import is_date
from ..reading.keys import as_text, matching
from ..reading.roles import Roles
from ..reading.table import Table, report_changes
from ..reading.timing import times
from ..storage import Variables, labelled

_KIND = "history of forecasts"
_LABEL = "row"  # version 1 kept one label for each row, and not the name of its column


def save(table: Table, path: Path) -> None:
    variables: Variables = {
        "forecast": (("t", "expert"), table.forecasts, "forecasts"),
        "outcome": ("t", table.outcomes, "outcome"),
    }
    for k, name in enumerate(table.keys):
        variables[f"key_{k}"] = ("t", table.keys[name].to_numpy(object), str(name))
    roles = replace(table.roles, ignore=[], experts=[], known={})  # those are for one run
    about = json.dumps({"roles": asdict(roles), "keys": list(table.keys)})
    dataset = xr.Dataset(
        labelled(variables), {"expert": table.experts.to_numpy()}, {"table": about}
    )
    storage.save(dataset, path, _KIND)


def load(path: Path) -> Table:
    saved = storage.load(path, _KIND)
    about = json.loads(saved.attrs["table"])
    if saved.attrs["format_version"] == 1:
        keys = {_LABEL: saved.indexes["t"].astype(str)} if about["labelled"] else {}
        roles = Roles(about["target"], dates=list(keys), flags=True)
    else:
        keys = {name: saved[f"key_{k}"].values.tolist() for k, name in enumerate(about["keys"])}
        roles = Roles(**about["roles"])
    frame = pd.DataFrame(keys, pd.RangeIndex(saved.sizes["t"]), dtype=object)
    experts = pd.Index(saved["expert"].values.tolist(), dtype=object)
    return Table(roles, frame, experts, saved["forecast"].values.copy(), saved["outcome"].values)


def _has_labels(roles: Roles) -> bool:
    return bool(roles.label or roles.dates)


def _adopt(path: Path, old: Table, new: Table) -> Table:
    """The saved rows, with the columns that this run's table has."""
    keys, roles = old.keys.copy(), new.roles
    if old.roles.layout == "hubverse" and old.roles.model is None and len(new.experts) == 1:
        old = replace(old, experts=new.experts)  # its one model had no name
    if _LABEL in keys and _LABEL not in new.keys and _has_labels(roles):
        names = [c for c in new.keys if c in (roles.label or [*roles.dates, roles.issued])]
        words = np.cumsum([0, *(len(new.keys[c].iloc[0].split()) for c in names)])
        split = keys.pop(_LABEL).str.split()
        if len(names) == 1 or (split.map(len) == words[-1]).all():
            for name, first, last in zip(names, words, [*words[1:-1], None], strict=False):
                keys[name] = split.str[first:last].str.join(" ")
    timely = [set(table.roles.label or table.roles.dates) for table in (old, new)]
    if all(len(names) == 1 for names in timely) and timely[0].isdisjoint(new.keys):
        keys = keys.rename(columns={timely[0].pop(): timely[1].pop()})
    for name in [c for c in new.keys if c not in keys]:
        if name in old.experts:  # it was once taken for an expert
            k = old.experts.get_loc(name)
            keys[name] = as_text(pd.Series(old.forecasts[:, k]))
            forecasts = np.delete(old.forecasts, k, axis=1)
            old = replace(old, experts=old.experts.drop([name]), forecasts=forecasts)
        elif name not in roles.identity:
            keys[name] = ""
        elif name in roles.by and new.keys[name].nunique() == 1:
            keys[name] = new.keys[name].iloc[0]
            new.warnings.append(
                f"The saved rows have no {name!r}, and were taken to be {keys[name].iloc[0]!r}."
            )
    mismatch = _has_labels(old.roles) != _has_labels(roles) or not set(roles.identity) <= set(keys)
    if mismatch or any(_dated(keys[c]) != _dated(new.keys[c]) for c in roles.dates if c in keys):
        raise ValueError(
            f"{path} labels its rows like '{old.labels([-1])[0]}', "
            f"and this file like '{new.labels([-1])[0]}'"
        )
    return replace(old, keys=keys, roles=roles)


def _dated(column: "pd.Series[Any]") -> bool:
    return any(map(is_date, column[:20]))


def _numbered(numbers: Any) -> pd.MultiIndex:
    """A key that one file holds twice stands for two rows."""
    return pd.MultiIndex.from_arrays([numbers, pd.Series(numbers).groupby(numbers).cumcount()])


def _block(table: Table, experts: list[Any]) -> Array:
    block = np.full((len(table.outcomes), len(experts) + 1), np.nan)
    block[:, pd.Index(experts).get_indexer(table.experts)] = table.forecasts
    block[:, -1] = table.outcomes
    return block


def _digests(table: Table, values: Array) -> Any:
    cells = pd.concat(
        [table.keys[table.roles.identity].reset_index(drop=True), pd.DataFrame(values)], axis=1
    )
    return pd.util.hash_pandas_object(cells, index=False).to_numpy()


def _refuse_other_rows(old: Table, new: Table, changed: Whole, known: Whole, repeat: bool) -> None:
    """A row that replaces another must be a correction of it."""
    for name in [c for c in new.keys if c not in new.roles.identity]:
        before, now = old.keys[name].to_numpy()[known[changed]], new.keys[name].to_numpy()[changed]
        differ = np.flatnonzero((before != now) & (before != "") & (now != ""))
        if differ.size and not now[differ[0]].isdigit():
            k = differ[0]
            raise ValueError(
                f"the row '{new.labels([changed[k]])[0]}' was saved with the {name} {before[k]!r}, "
                f"and here has {now[k]!r}: use {new.roles.option('by', name)} to keep both, or "
                f"{new.roles.option('ignore', name)} to replace it"
            )
    if changed.size and repeat:
        raise ValueError(
            f"the row '{new.labels(changed[:1])[0]}' differs from the saved one, and labels "
            "repeat: tell rows apart with --by or --label"
        )


def merge(path: Path, old: Table, new: Table) -> Table:
    old, roles, left_out = _adopt(path, old, new), new.roles, new.left_out
    if roles.value is None:
        lacking = [n for n in old.experts if n not in new.experts and left_out.get(n) != "empty"]
        if unexplained := [name for name in lacking if name not in left_out]:
            raise ValueError(
                f"{path} has experts this file lacks: {unexplained}; keep them as empty columns"
            )
        if lacking:  # the state keeps them, but they are not combined
            new.notes.append(f"Saved, and now left out: {', '.join(lacking)}.")
    experts = [*old.experts, *(name for name in new.experts if name not in old.experts)]
    if _has_labels(roles):
        before, given = _block(old, experts), _block(new, experts)
        theirs, ours = matching(old.keys[roles.identity], new.keys[roles.identity])
    else:
        # Only its numbers identify a row, so one that awaits its outcome cannot be found again.
        old = old.take(np.flatnonzero(~np.isnan(old.outcomes)))
        before, given = _block(old, experts), _block(new, experts)
        shared = [*range(len(old.experts)), -1]
        theirs, ours = _digests(old, before[:, shared]), _digests(new, given[:, shared])
    known = _numbered(theirs).get_indexer(_numbered(ours))
    seen, fresh = np.flatnonzero(known >= 0), np.flatnonzero(known < 0)
    earlier = before[known[seen]]
    names = [*map(repr, experts), "the outcome"]
    changed = seen[report_changes(new.take(seen), earlier, given[seen], names)]
    repeat = not (pd.Index(theirs).is_unique and pd.Index(ours).is_unique)
    _refuse_other_rows(old, new, changed, known, repeat)
    before[known[seen]] = np.where(np.isnan(given[seen]), earlier, given[seen])
    rows = np.vstack([before, given[fresh]])
    if rows.size > MAX_CELLS:
        raise ValueError(f"with {path} there are over {MAX_CELLS:,} cells, which is the limit")

    keys = pd.concat([old.keys, new.keys.iloc[fresh]]).fillna("")
    keys = keys if _has_labels(roles) else keys[roles.identity]
    merged = replace(
        new, keys=keys.set_axis(pd.RangeIndex(1, len(rows) + 1)), outcomes=rows[:, -1].copy(),
        experts=pd.Index(experts, dtype=object), forecasts=np.ascontiguousarray(rows[:, :-1]),
    )  # fmt: skip
    merged.notes.append(
        f"State: {fresh.size} new rows, {seen.size} seen before ({changed.size} corrected)."
    )
    when = times(merged)
    if when and (np.delete(np.diff(when.due), slice(len(before) - 1, len(before))) >= 0).all():
        return merged.take(np.argsort(when.due, kind="stable"))  # both were in order: stay so
    return merged
