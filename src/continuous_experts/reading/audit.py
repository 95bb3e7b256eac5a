"""Whether a reading is coherent. It warns, or stops where the answer would mislead."""

from typing import Any

import numpy as np
import pandas as pd

from .keys import as_text, codes, follows, is_blank, join, typed
from .table import Table
from .timing import times


def audit(table: Table, growing: bool = False) -> None:
    """A table that is `growing` may yet get the rows that it lacks."""
    if table.experts.empty:
        raise ValueError(f"there is no column of forecasts beside {table.roles.target!r}")
    _models_meet(table, growing)
    _groups_stay_apart(table)
    _groups_learn(table)
    _errors_are_real(table)
    for column in table.roles.by:
        if 0 < (blank := is_blank(table.keys[column]).sum()) < len(table.keys):
            table.warnings.append(f"{blank:,} rows have no {column!r}, and form one group.")


def _models_meet(table: Table, growing: bool) -> None:
    roles = table.roles
    if roles.value is None or len(table.experts) < 2:
        return
    given = ~np.isnan(table.forecasts)
    alone = table.experts[~given[given.sum(axis=1) > 1].any(axis=0)]
    if len(alone) < len(table.experts):
        said = f"These never forecast the same row as another model: {', '.join(map(str, alone))}."
        table.warnings += [said] * bool(len(alone))
        return
    free = [c for c in roles.identity if c not in [*roles.dates, roles.level]]
    rows = {c: codes(table.keys[[d for d in roles.identity if d != c]]).max() for c in free}
    said = "no two models forecast the same row, so nothing can be combined"
    for column in sorted((c for c in rows if rows[c] + 1 < len(given)), key=rows.__getitem__)[:1]:
        advice = roles.option("ignore", column)
        said += f". They differ in {column!r}: if that does not matter, use {advice}"
    if not growing:
        raise ValueError(said)
    table.warnings.append(f"So far, {said}.")


def _groups_stay_apart(table: Table) -> None:
    """Names such as 1.1 and 1.10 are one number. If both have a row for one date, they are two."""
    roles = table.roles
    for column in roles.by if roles.dates and roles.value is None else ():
        spelling = pd.factorize(as_text(table.keys[column]))[0]
        merged = spelling.max() > typed(table.keys[column]).max()
        if merged and not follows(spelling, codes(table.keys[roles.identity])):
            raise ValueError(
                f"some groups in {column!r} are spelt apart but are the same number, as 1.1 and "
                "1.10 are, and share a date: give them names that are no numbers"
            )


def _groups_learn(table: Table) -> None:
    roles, size = table.roles, len(table.keys)
    if not roles.by and not roles.dates:
        return
    when = times(table)
    moment: Any = np.unique(when.due, return_inverse=True)[1] if when else np.arange(size)
    moment = (
        moment
        if when or roles.level is None
        else codes(table.keys[[c for c in roles.identity if c != roles.level]])
    )

    def learns(by: list[Any]) -> bool:
        group = codes(table.keys[by])
        return bool(join(group, moment).max() > group.max())

    if learns(roles.by) or size < 3 or np.isnan(table.outcomes).all():
        return
    if not moment.any():
        table.warnings.append(
            "All rows have one date, so nothing is learnt: the weights stay equal."
        )
        return
    column = max(
        roles.by,
        key=lambda c: (learns([d for d in roles.by if d != c]), typed(table.keys[c]).max()),
    )
    advice = roles.option("ignore" if when else "date", column)
    if when and when.made.max() <= when.due.min():  # one issue, with a row for each horizon
        return
    raise ValueError(
        f"no group has a second round to learn from, as {column!r} changes with the time: "
        f"use {advice}"
    )


def _errors_are_real(table: Table) -> None:
    scored = np.flatnonzero(~np.isnan(table.outcomes))
    rows = scored[:: scored.size // 2000 + 1]
    if np.unique(table.outcomes[rows]).size < 3:
        return
    values = table.forecasts[rows]
    same, given = np.isclose(values, table.outcomes[rows, None], 1e-12, 0), ~np.isnan(values)
    exact = (same == given).all(axis=0) & (given.sum(axis=0) >= 3)
    if exact.all() and len(exact) > 1:
        raise ValueError("every forecast equals its outcome, so these are no forecasts of it")
    for name in table.experts[exact]:
        table.warnings.append(
            f"The error of {name!r} is exactly zero. If it is a copy of the outcome, the "
            f"predictions look ahead: use {table.roles.option('ignore', name)}."
        )
