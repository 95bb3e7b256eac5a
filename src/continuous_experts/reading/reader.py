"""The steps of a reading, in order."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .files import Loader
from .frames import as_floats, as_frame, floats, is_foreign, with_index
from .keys import matching
from .long import read_long
from .outcomes import with_outcomes
from .roles import Roles, find, recognise
from .table import Table, require_numbers
from .wide import kind_of, read_wide


def from_frame(
    frame: pd.DataFrame, roles: Roles, outcomes: pd.DataFrame | None, known: Any = None,
    index: Any = (),
) -> Table:  # fmt: skip
    """The outcomes are the column `roles.target`, or are `known`, or will be joined later."""
    if frame.index.names == ["file", None] and "file" in roles.by and "file" not in frame:
        frame = frame.assign(file=frame.index.get_level_values(0))
    roles = recognise(list(frame), roles)
    if known is None:
        target = find(roles.target, list(frame), required=outcomes is None)
        if target is not None and target in [
            *roles.named,
            roles.value,
            *roles.ignore,
            *roles.experts,
        ]:
            if outcomes is None:
                raise ValueError(f"{target!r} is the target, and can be nothing else")
            target = None  # the same name means something else here
        known = np.full(len(frame), np.nan)
        if target is not None:
            roles.target, known = target, require_numbers(frame[target], truth=True).copy()
            frame = frame.drop(columns=target)
    if roles.value is None:
        return read_wide(frame, roles, known, list(index))
    return read_long(frame, roles, known, [] if outcomes is None else _in_both(frame, outcomes))


def _in_both(frame: pd.DataFrame, outcomes: pd.DataFrame) -> list[Any]:
    """The columns that have a name and some value in common."""

    def meet(ours: Any, theirs: Any) -> bool:
        first, second = (pd.DataFrame({"key": pd.unique(c.dropna())}) for c in (ours, theirs))
        return kind_of(theirs) != "row numbers" and bool(np.isin(*matching(first, second)).any())

    pairs = {name: find(name, list(outcomes), False) for name in frame}
    fractional = {n for n in frame if frame[n].dtype.kind == "f" and (frame[n][:99] % 1 > 0).any()}
    return [
        n for n, c in pairs.items() if c and n not in fractional and meet(frame[n], outcomes[c])
    ]


def chosen(table: Table) -> Table:
    """A long table's experts are not columns, and a state may hold some that are not wanted now."""
    roles, why = table.roles, table.left_out
    if roles.value is not None:
        why |= {
            name: "not chosen"
            for name in table.experts
            if name not in (roles.experts or table.experts)
        }
        why |= {name: "ignored" for name in table.experts if name in roles.ignore}
    reasons = (
        ("ignored", "not chosen") if roles.value is not None else set(why.values()) - {"empty"}
    )
    kept = np.array([why.get(name) not in reasons for name in table.experts], dtype=bool)
    if not kept.all():
        table = replace(
            table, experts=table.experts[kept], forecasts=table.forecasts.compress(kept, 1)
        )
    return replace(table, left_out={name: why[name] for name in why if name not in table.experts})


def _paths(given: Any) -> list[Path]:
    several = given if isinstance(given, list | tuple) else [given]
    return (
        list(map(Path, several)) if all(isinstance(p, str | os.PathLike) for p in several) else []
    )


def read(
    forecasts: Any, target: Any, roles: Roles, outcomes: Any = None
) -> tuple[Table, list[Any]]:
    """From Python. Also gives those of the table's keys that its index does not hold."""
    loader, by_name = Loader(), isinstance(target, str)
    roles = replace(roles, target=target if by_name else None)
    if outcomes is not None:
        if not by_name:
            raise ValueError("with `outcomes`, `target` must be the name of their column")
        outcomes = outcomes.to_frame(target) if isinstance(outcomes, pd.Series) else outcomes
        paths = _paths(outcomes)
        outcomes = loader.load(paths, target, []) if paths else with_index(as_frame(outcomes)[0])
    if paths := _paths(forecasts):
        frame = loader.load(paths, target if by_name and outcomes is None else None, roles.ignore)
        indexed = frame
    else:
        frame, target = as_frame(forecasts, target)
        indexed = with_index(frame, roles.issued is not None and roles.value is None)
    if 0 in frame.shape:
        raise ValueError(f"forecasts need at least one row and one expert; got {frame.shape}")
    known = None if by_name else np.array(floats("target", target))
    if known is not None and known.shape not in ((len(frame),), (len(frame), 1)):
        raise ValueError(f"target must have shape ({len(frame)},), one per row; got {known.shape}")
    known, index = None if known is None else known.ravel(), [c for c in indexed if c not in frame]
    labelled = paths or is_foreign(forecasts) or not isinstance(frame.columns, pd.RangeIndex)
    if labelled or roles.named or roles.ignore or roles.experts or known is None:
        table = from_frame(indexed, roles, outcomes, known, index)
    else:  # bare numbers have no layout to misread
        roles.dates = [c for c in index if indexed[c].dtype.kind not in "fiu"][:1]
        table = Table(roles, indexed[index], frame.columns, as_floats(frame), known)
    table.notes += loader.notes
    if paths:
        table.keys = table.keys.reset_index(drop=True)
    table = chosen(table if outcomes is None else with_outcomes(table, outcomes))
    return table, [c for c in table.keys if c not in index or table.roles.value is not None]
