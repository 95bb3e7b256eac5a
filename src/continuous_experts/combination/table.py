"""A table with a row for each thing forecast and a column for each expert, and how to get one."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Array
from .._jit import Whole
from .dates import instants
from .roles import Roles
from .timing import full_dates

_BLANK = ["", "NA"]


@dataclass
class Table:
    roles: Roles
    keys: pd.DataFrame
    """The columns that describe a row, as they were given."""
    experts: "pd.Index[Any]"
    forecasts: Array
    outcomes: Array
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def take(self, rows: Any) -> "Table":
        keys = self.keys.iloc[rows]
        return replace(
            self, keys=keys, forecasts=self.forecasts[rows], outcomes=self.outcomes[rows]
        )

    def labels(self, rows: Any = slice(None)) -> list[str]:
        keys = self.keys.iloc[rows]
        shown = keys[self.roles.identity or list(keys)[:1]]
        if shown.columns.empty:
            return [str(label) for label in keys.index]
        return [
            " ".join(map(str, cells))
            for cells in zip(*(shown[c].tolist() for c in shown), strict=True)
        ]


def codes(keys: pd.DataFrame) -> Whole:
    """The same number for equal rows, counting up as they first appear."""
    numbers = np.zeros(len(keys), dtype=np.int64)
    for _, column in keys.items():
        own, distinct = pd.factorize(column, use_na_sentinel=False)
        numbers = pd.factorize(numbers * len(distinct) + own)[0]
    return numbers


def firsts(numbers: Whole) -> Whole:
    return np.unique(numbers, return_index=True)[1]


def as_text(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """So that 1, 1.0 and "1" are one key."""
    own, distinct = pd.factorize(column)
    text = [re.sub(r"^(-?\d+)\.0+$", r"\1", str(cell)) for cell in distinct.astype(str)]
    return pd.Series(np.array([*text, ""], dtype=object)[own], column.index, dtype=object)


def matching(first: pd.DataFrame, second: pd.DataFrame) -> tuple[Whole, Whole]:
    """Codes that are equal where rows of two tables mean the same, however a date is spelt."""
    joined = {}
    for k, column in enumerate(first):
        parts = [as_text(first[column]), as_text(second[column])]
        text = pd.concat(parts, ignore_index=True)
        if (seconds := instants(text)) is None:
            apart = [s for part in parts if (s := instants(part)) is not None]
            seconds = np.concatenate(apart) if len(apart) == 2 else None
        joined[k] = text if seconds is None else seconds
    numbers = codes(pd.DataFrame(joined, pd.RangeIndex(len(first) + len(second))))
    return numbers[: len(first)], numbers[len(first) :]


def _one_each(numbers: Whole, size: int, values: Array, table: Table, advice: str) -> Array:
    """The value that the rows with each code agree on, or NaN."""
    found, given = np.full(size, np.nan), np.flatnonzero(~np.isnan(values))
    found[numbers[given]] = values[given]
    if (clash := given[~np.isclose(found[numbers[given]], values[given], 1e-12, 0)]).size:
        row = clash[0]
        raise ValueError(
            f"'{table.labels([row])[0]}' has two outcomes, {values[row]:.10g} and "
            f"{found[numbers[row]]:.10g}: {advice}"
        )
    return found


def with_outcomes(table: Table, known: Table) -> Table:
    """Joined on the columns that they share. A row keeps its outcome if `known` has none."""
    roles, keys = table.roles, known.keys
    dates = list(full_dates(table.keys, roles))[:1]
    if dates and dates[0] not in keys:
        theirs = [c for c in keys if c not in table.keys and instants(keys[c]) is not None]
        keys = keys.rename(columns={theirs[0]: dates[0]}) if len(theirs) == 1 else keys
    shared = [c for c in table.keys if c in keys and not as_text(keys[c]).isin(_BLANK).all()]
    shared = [c for c in shared if c != roles.level or roles.layout != "hubverse"]
    timely = dates or roles.dates or roles.label
    needed = [] if set(timely) & set(shared) or roles.issued in shared else timely
    if needed or not shared:
        raise ValueError(
            f"the outcomes need a column {(needed or ['of dates'])[0]!r} "
            "in common with the forecasts"
        )
    if roles.layout == "hubverse" and "output_type" in shared:  # an oracle has rows for each type
        kept = np.flatnonzero(keys["output_type"].isin(table.keys["output_type"]))
        known, keys = known.take(kept), keys.iloc[kept]
    ours, theirs_codes = matching(table.keys[shared], keys[shared])
    about = replace(known, keys=keys[shared], roles=Roles(label=shared))
    advice = f"the tables share only {', '.join(map(str, shared))}"
    found = _one_each(theirs_codes, len(ours) + len(keys), known.outcomes, about, advice)[ours]
    for column in roles.by:
        if column not in shared and _is_series(table, column, shared, found):
            table.warnings.append(
                f"The outcomes have no column {column!r}, so all its groups got the same outcome."
            )
    if np.isnan(found).all():
        table.warnings.append(f"No outcome matches a forecast in {', '.join(map(str, shared))}.")
    report_changes(table, table.outcomes[:, None], found[:, None], ["the outcome"])
    return replace(table, outcomes=np.where(np.isnan(found), table.outcomes, found))


def _is_series(table: Table, column: Any, shared: list[Any], found: Array) -> bool:
    """Whether it tells apart rows that share an outcome, and is no horizon."""
    if re.search(r"horizon|lead|step|ahead|^h$", str(column), re.IGNORECASE):
        return False
    keys = table.keys[~np.isnan(found)]
    return bool(len(keys) and codes(keys[[*shared, column]]).max() > codes(keys[shared]).max())


def report_changes(table: Table, old: Array, new: Array, names: list[Any]) -> Any:
    """Warns of values that replace other values, and says in which rows."""
    changed = np.abs(new - old) > 1e-12 * np.abs(old)
    if changed.any():
        rows, columns = np.nonzero(changed)
        cells = [
            f"{names[k]} at {table.labels([row])[0]} was {old[row, k]:.10g}, is {new[row, k]:.10g}"
            for row, k in zip(rows[:4], columns, strict=False)
        ]
        table.warnings.append(
            f"{rows.size:,} earlier values were replaced: {'; '.join(cells)}. If these are new "
            "rows, tell them apart by a time zone, or by --by or --label."
        )
    return changed.any(axis=1)


def _usable_output(long: Table) -> Table:
    """A hub's file mixes kinds of forecast. Only one can be combined at a time."""
    kinds = long.keys["output_type"]
    usable = [kind for kind in ("quantile", "mean", "median") if (kinds == kind).any()]
    if not usable:
        raise ValueError("there is no output_type quantile, mean or median to combine")
    if (others := kinds[kinds != usable[0]]).size:
        long.notes.append(
            f"Only the output_type {usable[0]} is combined. Left out: {others.size:,} rows of "
            f"{', '.join(map(str, others.unique()))}."
        )
    long = long.take(np.flatnonzero(kinds == usable[0]))
    if usable[0] == "quantile":
        return long
    keys = long.keys.drop(columns="output_type_id")
    return replace(long, keys=keys, roles=replace(long.roles, level=None))


def widen(long: Table) -> tuple[Table, Table]:
    """From a row for each model's forecast. Also gives the rows that hold an outcome alone."""
    if long.roles.layout == "hubverse":
        long = _usable_output(long)
    roles = long.roles
    names = (
        pd.Series(roles.value, long.keys.index) if roles.model is None else long.keys[roles.model]
    )
    nameless = as_text(names).isin(_BLANK).to_numpy()
    if not np.isnan(long.forecasts[nameless]).all():
        raise ValueError(f"some forecasts in {roles.value!r} have no {roles.model!r}")
    alone, long = long.take(np.flatnonzero(nameless)), long.take(np.flatnonzero(~nameless))
    model, experts = pd.factorize(names[~nameless])

    def describes_model(column: Any) -> bool:
        own = codes(long.keys[[column]])
        return bool(own.any() and (own == own[firsts(model)][model]).all()) and len(own) > len(
            experts
        )

    kept = [
        c for c in long.keys if c != roles.model and (c in roles.named or not describes_model(c))
    ]
    roles = replace(roles, label=kept)
    if roles.layout in ("hubverse", "scoringutils") and not roles.by:
        others = [roles.issued, roles.level, "output_type", *roles.dates]
        roles.by = [column for column in kept if column not in others]
    long, unit = replace(long, roles=roles), codes(long.keys[kept])
    if (twice := np.flatnonzero(pd.Index(unit * len(experts) + model).duplicated())).size:
        raise ValueError(
            f"{experts[model[twice[0]]]!r} has two forecasts for '{long.labels(twice[:1])[0]}': "
            "a column that tells them apart is missing"
        )
    first = firsts(unit)
    if first.size == unit.size > len(experts) > 1:
        long.warnings.append(
            f"No two models forecast the same row, so nothing is combined. One of {kept} may "
            f"differ from model to model: use {roles.option('ignore')}."
        )
    forecasts = np.full((first.size, len(experts)), np.nan)
    forecasts[unit, model] = long.forecasts[:, 0]
    outcomes = _one_each(unit, first.size, long.outcomes, long, "the models' rows must agree")
    keys = long.keys[kept].iloc[first].reset_index(drop=True)
    names_in_order = pd.Index(experts.tolist(), dtype=object)
    return replace(
        long, keys=keys, experts=names_in_order, forecasts=forecasts, outcomes=outcomes
    ), alone
