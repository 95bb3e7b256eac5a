"""Combines a whole table: a course for each group and level, and one result for them all."""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._checks import Array, count, distribution, fits_in_memory
from .._jit import Whole
from .._jit.arrays import read_only
from ..reading.keys import as_numbers, as_text, codes, firsts, join
from ..reading.table import LARGEST, Table
from ..reading.timing import Times, times
from ..storage import Variables, labelled
from . import rowwise
from .course import Course, Sheet
from .schedule import Schedule, arrivals

Start = Callable[[int, float | None], Course]  # from a group's number of rows, and its level


def levels(table: Table) -> Array | None:
    if table.roles.level is None:
        return None
    column = table.keys[table.roles.level]
    values = as_numbers(as_text(column).str.replace(",", "."))[0].round(7)  # without the noise
    if not (inside := (values > 0) & (values < 1)).all():
        bad = column.iloc[int(inside.argmin())]
        raise ValueError(f"the levels in {table.roles.level!r} must lie in (0, 1); got {bad!r}")
    return values


def add_median(table: Table, prior: Any) -> tuple[Table, Any]:
    """As one more expert, which holds half of the prior."""
    name, n = "median", len(table.experts)
    while name in table.experts:
        name += " of all"
    forecasts = np.column_stack([table.forecasts, row_medians(table.forecasts)])
    prior = np.append(distribution(by_expert(prior, table.experts), n), 1) / 2
    return replace(
        table, experts=table.experts.append(pd.Index([name])), forecasts=forecasts
    ), prior


def row_medians(values: Array) -> Array:
    """Of what is not NaN. Sorting is many times faster than `np.nanmedian`."""
    ordered, given, rows = np.sort(values), (values == values).sum(axis=1), np.arange(len(values))
    return np.asarray((ordered[rows, (given - 1) // 2] + ordered[rows, given // 2]) / 2)


def by_expert(values: Any, experts: pd.Index) -> Any:
    """A prior given by name, in the order of `experts`; any other as it is."""
    if not isinstance(values, Mapping | pd.Series):
        return values
    require_same(pd.Index(list(values.keys())), experts, "the prior")
    return [values[name] for name in experts]


def require_same(given: pd.Index, experts: pd.Index, what: str) -> None:
    lacking = [name for name in experts if name not in given]
    extra = [name for name in given if name not in experts]
    if lacking or extra:
        raise ValueError(f"{what} must name the same experts: lacking {lacking}, extra {extra}")


def _split(rows: Whole, numbers: Any) -> list[Whole]:
    """By their numbers, with each part in its given order."""
    order = np.argsort(numbers, kind="stable")
    return np.split(rows[order], np.flatnonzero(np.diff(numbers[order])) + 1)


def _events(table: Table, level: Array | None) -> Any:
    """The same number for the rows that are quantiles of one forecast."""
    if level is None:
        return np.arange(len(table.outcomes))
    roles = table.roles
    named = codes(table.keys[[c for c in roles.identity if c != roles.level]])
    repeat = pd.Series(named).groupby([named, level]).cumcount().to_numpy()
    return join(named, repeat)


def _schedules(
    table: Table, when: Times | None, level: Array | None, event: Whole
) -> Iterator[Schedule]:
    roles, first = table.roles, firsts(event)
    delay = count("delay", roles.delay or 0, least=0)
    block = count("block", 1 if roles.block is None else roles.block)
    due, made = (when.due, when.made) if when else (event.astype(np.float64),) * 2
    order = np.lexsort((event, due))
    for rows in _split(order, codes(table.keys[roles.by])[order]):
        # Levels share one schedule, since sorting them mixes what they know.
        position = np.cumsum(np.append(0, np.diff(event[rows]) != 0))
        leading = first[event[rows[firsts(position)]]]
        known, rounds = arrivals(due[leading], made[leading], delay, block)
        for part in _split(np.arange(rows.size), 0 * rows if level is None else level[rows]):
            own = position[part]
            yield Schedule(rows[part], np.searchsorted(own, known[own]), rounds[own])


def count_forecasts(table: Table, value_range: tuple[float, float] | None) -> Whole:
    low, high = value_range or (-LARGEST, LARGEST)
    counts = np.empty((len(table.outcomes), 2), dtype=np.int64)
    for values, names in (
        (table.outcomes[:, None], ["the target"]),
        (table.forecasts, table.experts),
    ):
        rowwise.census(read_only(values), low, high, counts)
        if counts[:, 1].any():
            row = int(np.argmax(counts[:, 1] > 0))
            column = int(np.argmax((values[row] < low) | (values[row] > high)))
            raise ValueError(
                f"row {table.labels([row])[0]}, column {names[column]}: {values[row, column]} "
                f"is outside the {'given' if value_range else 'finite'} range [{low:g}, {high:g}]"
            )
    return counts[:, 0].copy()


@dataclass
class Combination:
    table: Table
    when: Times | None
    level: Array | None
    sheet: Sheet
    groups: list[tuple[Course, Whole]]
    """Each with its rows, in order of time."""
    loss: Array
    regret: Array
    """A column for each expert, or one for the best."""

    def next_weights(self) -> Array:
        return np.array([course.player.weights() for course, _ in self.groups])

    def group_keys(self) -> pd.DataFrame:
        return self.table.keys[self.table.roles.groups].iloc[[rows[0] for _, rows in self.groups]]

    def dataset(self, index: "pd.Index[Any]", keys: pd.DataFrame) -> xr.Dataset:
        sheet, (course, _) = self.sheet, self.groups[0]
        totals = np.array([course.totals[1] for course, _ in self.groups])
        totals, coming = totals if course.loss.known else totals * np.nan, self.next_weights()
        grouped = bool(self.table.roles.groups)
        by_expert, which = (("group", "expert"), slice(None)) if grouped else (("expert",), 0)
        variables: Variables = {
            "prediction": ("t", sheet.predictions, "combined forecast"),
            "outcome": ("t", sheet.outcomes.copy(), "outcome"),
            "weights": (("t", "expert"), sheet.used[:-1], "weights used"),
            "loss": ("t", self.loss, "loss of the combined forecast"),
            "regret": (
                ("t", "expert"),
                self.regret,
                "regret to each expert, over the rows it forecast",
            ),
            "bound": ("t", sheet.bound, "guaranteed bound on the regret to every expert"),
            "forecasts_given": ("t", sheet.given, "number of forecasts in the row"),
            "expert_loss": (
                by_expert,
                totals[which],
                "total loss of each expert, over the rows it forecast",
            ),
            "next_weights": (by_expert, coming[which], "weights for the next row"),
        }
        coordinates: Variables = {
            "t": ("t", index.to_flat_index().rename("t"), "row"),
            "expert": ("expert", self.table.experts.to_flat_index().rename("expert"), "expert"),
        }
        if grouped:
            names = [" ".join(map(str, row)) for row in self.group_keys().to_numpy(object)]
            coordinates["group"] = ("group", names, " ".join(map(str, self.table.roles.groups)))
        for name, column in keys.items():
            free = f"key_{name}" if str(name) in variables | coordinates else str(name)
            coordinates[free] = ("t", column.to_numpy(), str(name))
        attributes = {
            "algorithm": course.player.rule.label,
            "loss": course.loss.name,
            "rows_without_forecasts": int((sheet.given == 0).sum()),
            "left_out": json.dumps({str(name): why for name, why in self.table.left_out.items()}),
            "notes": "\n".join(self.table.notes),
        }
        return xr.Dataset(labelled(variables), labelled(coordinates), attributes)


def combine_table(
    table: Table,
    start: Start,
    progress: Callable[[int, int], None] | None = None,
    weights: bool = True,
    regrets: bool = True,
) -> Combination:
    """Without `weights`, only those of live forecasts are kept; without `regrets`, the largest."""
    size, n = table.forecasts.shape
    fits_in_memory((1 + weights + regrets) * size * n, f"Combining {size:,} rows of {n:,} experts")
    when, level = times(table), levels(table)
    event = _events(table, level)
    schedules = list(_schedules(table, when, level, event))
    groups = [
        (start(s.rows.size, None if level is None else float(level[s.rows[0]])), s.rows)
        for s in schedules
    ]
    given = count_forecasts(table, groups[0][0].value_range)
    sheet = Sheet.blank(table.forecasts, table.outcomes, given, np.isnan(table.outcomes) | weights)

    done = 0

    def advance(rows: int) -> None:
        nonlocal done
        done += rows
        if progress:
            progress(done, size)

    for (course, _), schedule in zip(groups, schedules, strict=True):
        course.play(sheet, schedule, advance)
    if level is not None:
        _uncross(sheet, groups, event, level)
    loss, regret = np.empty(size), np.empty((size, n if regrets else 1))
    for course, rows in groups:
        for part, own, behind in course.score(sheet, rows):
            loss[part], regret[part] = own, behind if regrets else behind.max(axis=1, keepdims=True)
    return Combination(table, when, level, sheet, groups, loss, regret)


def _uncross(sheet: Sheet, groups: list[tuple[Course, Whole]], event: Whole, level: Array) -> None:
    """Sorts each forecast's quantiles. What that costs or saves a level goes into its bound."""
    mixed, rows = sheet.predictions.copy(), np.flatnonzero(sheet.given)
    by_level, by_value = (rows[np.lexsort((key[rows], event[rows]))] for key in (level, mixed))
    sheet.predictions[by_level] = mixed[by_value]
    for course, own in groups:
        issued, unsorted = (
            course.loss(p[own], sheet.outcomes[own]) for p in (sheet.predictions, mixed)
        )
        sheet.bound[own] += np.nancumsum(issued - unsorted)
