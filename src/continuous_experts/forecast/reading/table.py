"""The reader's result: a row for each thing forecast, and a column for each expert."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..._checks import Array
from . import timing
from .keys import Codes, Mask, Positions, agree, as_text, codes, count, join, one_each, sample
from .options import Name
from .roles import Reading

_SEVERAL = 2  # rows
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
    unused: dict[Name, pd.Series] = field(default_factory=dict)
    """What may be keys, and is not kept: each row's file, and columns that `experts` left out."""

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
            unused={name: column.iloc[rows] for name, column in self.unused.items()},
        )

    def only_experts(self, kept: Mask) -> "Table":
        if kept.all():
            return self
        return replace(self, experts=self.experts[kept], forecasts=self.forecasts.compress(kept, 1))

    def scored_sample(self, most: int) -> tuple[Array, Array]:
        """The forecasts and the outcomes of some rows that have an outcome."""
        scored = np.flatnonzero(~np.isnan(self.outcomes))
        rows = scored[sample(scored.size, most)]
        return self.forecasts[rows], self.outcomes[rows]

    def columns_besides_forecasts(self, doubted: Collection[Name]) -> dict[Name, pd.Series]:
        """The keys, and any columns that may be keys, such as the `doubted` experts."""
        columns: dict[Name, pd.Series] = {**dict(self.keys.items()), **self.unused}
        for name, values in zip(self.experts, self.forecasts.T, strict=True):
            if name in doubted and not self.reading.is_long:
                columns[name] = pd.Series(values, name=name)
        return columns

    def is_forecast_again(self, thing: Codes, own: Codes) -> bool:
        """Whether each thing has one outcome, and many have rows that differ in the codes `own`."""
        known = ~np.isnan(self.outcomes)
        things, rows = count(join(thing[known])), count(join(thing[known], own[known]))
        return rows - things >= max(_SEVERAL, things / 4) and agree(self.outcomes, thing)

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
