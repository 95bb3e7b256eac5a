"""A table with a row for each thing forecast, and a column for each expert."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Array
from .keys import as_numbers
from .roles import Roles

LARGEST = 1e140  # squares of differences, and long sums of them, must stay finite


@dataclass
class Table:
    roles: Roles
    keys: pd.DataFrame
    """The columns that describe a row, as they were given."""
    experts: "pd.Index[Any]"
    forecasts: Array
    outcomes: Array
    left_out: dict[Any, str] = field(default_factory=dict)
    """Why each other column, or model, is no expert."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def take(self, rows: Any) -> "Table":
        forecasts, outcomes = self.forecasts[rows], self.outcomes[rows]
        return replace(self, keys=self.keys.iloc[rows], forecasts=forecasts, outcomes=outcomes)

    def labels(self, rows: Any = slice(None)) -> list[str]:
        keys = self.keys.iloc[rows]
        shown = [keys[c].tolist() for c in self.roles.identity or list(keys)[:1]] or [keys.index]
        return [" ".join(map(str, cells)) for cells in zip(*shown, strict=True)]


def complaint(column: Any, k: int, problem: str) -> ValueError:
    row, cell = column.index[k], str(column.iloc[k])[:40]
    place = ", ".join(map(str, row[::-1])) if isinstance(row, tuple) else row
    return ValueError(f"row {place}, column {column.name!r}: {cell!r} {problem}")


def require_numbers(column: Any, advice: str = "", truth: bool = False) -> Array:
    values, word = as_numbers(column, truth)
    if word is not None:
        raise complaint(column, word, f"is not a number{advice}")
    if (large := np.abs(values) > LARGEST).any():
        raise complaint(column, int(large.argmax()), "is too large")
    return values


def one_each(numbers: Any, size: int, values: Array) -> tuple[Array, Any]:
    """The value that the rows with each code give, or NaN; and the rows that disagree with it."""
    found, given = np.full(size, np.nan), np.flatnonzero(~np.isnan(values))
    found[numbers[given]] = values[given]
    return found, given[~np.isclose(found[numbers[given]], values[given], 1e-12, 0)]


def one_outcome(numbers: Any, size: int, table: Table, advice: str) -> Array:
    found, clash = one_each(numbers, size, table.outcomes)
    for row in clash[:1]:
        raise ValueError(
            f"'{table.labels([row])[0]}' has two outcomes, {table.outcomes[row]:.10g} and "
            f"{found[numbers[row]]:.10g}: {advice}"
        )
    return found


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
