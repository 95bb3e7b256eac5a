"""The reader's result: a row for each thing forecast, and a column for each expert."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..._checks import Array
from . import timing
from .keys import Codes, Mask, Positions, as_text, codes, one_each
from .roles import Reading

_SHOWN = 4  # changed cells, in a warning


@dataclass
class Table:
    reading: Reading
    keys: pd.DataFrame
    """The columns that describe a row."""
    experts: pd.Index
    forecasts: Array
    """(rows, experts), with NaN for what is missing."""
    outcomes: Array
    """(rows,), with NaN for what is not known."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """About the data. Those about the reading are its guesses."""

    def __len__(self) -> int:
        return len(self.outcomes)

    @cached_property
    def times(self) -> timing.Times | None:
        """None if only their order says when the rows are."""
        return timing.times(self.keys, self.reading, self.outcomes)

    @cached_property
    def group(self) -> Codes:
        """Equal for the rows that agree in the columns `by`."""
        return codes(self.keys[self.reading.by])

    def all_warnings(self) -> list[str]:
        return [*self.warnings, *(guess.message for guess in self.reading.guesses())]

    def take(self, rows: Positions | Mask) -> "Table":
        return replace(
            self,
            keys=self.keys.iloc[rows],
            forecasts=self.forecasts[rows],
            outcomes=self.outcomes[rows],
        )

    def only_experts(self, kept: Mask) -> "Table":
        if kept.all():
            return self
        return replace(self, experts=self.experts[kept], forecasts=self.forecasts.compress(kept, 1))

    def labels(self, rows: Positions | slice = slice(None)) -> list[str]:
        """What to call these rows."""
        keys = self.keys.iloc[rows]
        names = self.reading.identity or list(keys.columns[:1])
        columns = [as_text(keys[n]) if keys[n].dtype.kind == "f" else keys[n] for n in names]
        shown = [column.tolist() for column in columns] or [keys.index.tolist()]
        return [" ".join(map(str, cells)) for cells in zip(*shown, strict=True)]

    def label(self, row: int | np.integer) -> str:
        return self.labels(np.array([row]))[0]


def one_outcome(table: Table, own: Codes, size: int, advice: str) -> Array:
    """The outcome for each of `size` codes. The rows that share a code must agree on it."""
    found, clashes = one_each(own, size, table.outcomes)
    if clashes.size:
        row = clashes[0]
        raise ValueError(
            f"'{table.label(row)}' has two outcomes, {table.outcomes[row]:.10g} and "
            f"{found[own[row]]:.10g}: {advice}"
        )
    return found


def report_changes(table: Table, old: Array, new: Array, names: list[str]) -> Mask:
    """Warns of values that replace others, and gives their rows. The arrays are (rows, names)."""
    changed = np.abs(new - old) > 1e-12 * np.abs(old)
    rows, columns = np.nonzero(changed)
    if rows.size:
        cells = [
            f"{names[k]} at {table.label(row)} was {old[row, k]:.10g}, is {new[row, k]:.10g}"
            for row, k in zip(rows[:_SHOWN], columns, strict=False)
        ]
        table.warnings.append(
            f"{rows.size:,} earlier values were replaced: {'; '.join(cells)}. If these are new "
            "rows, tell them apart by a time zone, a group or a label."
        )
    return np.asarray(changed.any(axis=1))
