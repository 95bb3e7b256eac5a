"""Combines a whole table: an aggregator for each group and level, and one result for them all."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._checks import Array, distribution, fits_in_memory
from ..._jit import Matrix, Whole, entry, mode
from ..._jit.arrays import read_only
from ..reading.audit import levels
from ..reading.keys import Codes, Positions
from ..reading.kinds import LARGEST
from ..reading.table import Table
from .aggregator import Aggregator
from .rowwise import RowArrays
from .schedule import events, schedules
from .settings import Settings, Start

Progress = Callable[[int, int], None]  # takes the rows done, and their total


class Group(NamedTuple):
    aggregator: Aggregator
    rows: Positions
    """In order of time."""


@dataclass
class Combination:
    """A table that has been combined."""

    table: Table
    level: Array | None
    """Each row's quantile level."""
    arrays: RowArrays
    groups: list[Group]
    loss: Array
    """(rows,)"""
    regret: Array
    """(rows, experts) after each row, within its group; or (rows, 1), to the best expert."""

    @property
    def algorithm(self) -> str:
        return self.groups[0].aggregator.player.rule.label

    @property
    def loss_name(self) -> str:
        return self.groups[0].aggregator.loss.name

    def next_weights(self) -> Array:
        """(groups, experts)"""
        return np.array([group.aggregator.player.weights() for group in self.groups])

    def group_keys(self) -> pd.DataFrame:
        first_rows = [group.rows[0] for group in self.groups]
        return self.table.keys[self.table.reading.groups].iloc[first_rows]


def combine_table(
    table: Table,
    start: Start,
    progress: Progress | None = None,
    *,
    all_weights: bool = True,
    all_regrets: bool = True,
) -> Combination:
    """Plays every group, sorts any quantiles, and then scores the predictions as issued.

    To save memory, it can keep only the weights of live forecasts, and only the largest regret.
    """
    size, n = table.forecasts.shape
    copies = 1 + int(all_weights) + int(all_regrets)  # of the size of the forecasts
    fits_in_memory(copies * size * n, f"Combining {size:,} rows of {n:,} experts")
    level = levels(table)
    event = events(table, level)
    all_schedules = list(schedules(table, level, event))
    groups = []
    for schedule in all_schedules:
        rows = schedule.rows
        own_level = None if level is None else float(level[rows[0]])
        groups.append(Group(start(rows.size, own_level), rows))
    given = _count_forecasts(table, groups[0].aggregator.value_range)
    weights_kept = np.isnan(table.outcomes) | all_weights
    arrays = RowArrays.blank(table.forecasts, table.outcomes, given, weights_kept)

    done = 0
    for group, schedule in zip(groups, all_schedules, strict=True):
        for rows_played in group.aggregator.play(arrays, schedule):
            done += rows_played
            if progress:
                progress(done, size)
    if level is not None:
        _uncross(arrays, groups, event, level)

    loss = np.empty(size)
    regret = np.empty((size, n if all_regrets else 1))
    for group in groups:
        for rows, own_loss, own_regret in group.aggregator.score(arrays, group.rows):
            loss[rows] = own_loss
            regret[rows] = own_regret if all_regrets else own_regret.max(axis=1, keepdims=True)
    return Combination(table, level, arrays, groups, loss, regret)


def _count_forecasts(table: Table, value_range: tuple[float, float] | None) -> Whole:
    """The number in each row. Every forecast and outcome must lie in the range."""
    low, high = value_range or (-LARGEST, LARGEST)

    def counted(values: Array, names: pd.Index) -> Whole:
        present = np.empty(len(table), dtype=np.int64)
        with mode.sized_job(*values.shape):
            row = _count_until_outside(read_only(values), low, high, present)
        if row < len(table):
            k = int(np.argmax((values[row] < low) | (values[row] > high)))
            raise ValueError(
                f"row {table.label(row)}, column {names[k]}: {values[row, k]} is outside the "
                f"{'given' if value_range else 'finite'} range [{low:g}, {high:g}]"
            )
        return present

    counted(table.outcomes[:, None], pd.Index(["the target"]))
    return counted(table.forecasts, table.experts)


@entry
def _count_until_outside(values: Matrix, low: float, high: float, present: Whole) -> int:
    """Writes how many values each row has. Returns how many rows pass before one is outside."""
    for row in range(len(values)):
        count = 0
        outside = 0
        for i in range(values.shape[1]):
            count += not math.isnan(values[row, i])
            outside += (values[row, i] < low) | (values[row, i] > high)
        if outside:
            return row
        present[row] = count
    return len(values)


def _uncross(arrays: RowArrays, groups: list[Group], event: Codes, level: Array) -> None:
    """Sorts each forecast's quantiles. What that costs or saves a level goes into its bound."""
    unsorted = arrays.predictions.copy()
    rows = np.flatnonzero(arrays.given)
    by_level = rows[np.lexsort((level[rows], event[rows]))]
    by_value = rows[np.lexsort((unsorted[rows], event[rows]))]
    arrays.predictions[by_level] = unsorted[by_value]
    for aggregator, own in groups:
        after = aggregator.loss(arrays.predictions[own], arrays.outcomes[own])
        before = aggregator.loss(unsorted[own], arrays.outcomes[own])
        arrays.bound[own] += np.nancumsum(after - before)


def add_median(table: Table, settings: Settings) -> tuple[Table, Settings]:
    """As one more expert, which holds half of the prior."""
    name = "median"
    while name in table.experts:
        name += " of all"
    others = distribution(settings.prior_of(table.experts), len(table.experts))
    table = replace(
        table,
        experts=table.experts.append(pd.Index([name])),
        forecasts=np.column_stack([table.forecasts, row_medians(table.forecasts)]),
    )
    return table, replace(settings, prior=np.append(others, 1) / 2)


def row_medians(values: Array) -> Array:
    """Of what is not NaN. Sorting is many times faster than `np.nanmedian`."""
    ordered = np.sort(values)  # NaN comes last
    given = (~np.isnan(values)).sum(axis=1)
    rows = np.arange(len(values))
    return np.asarray((ordered[rows, (given - 1) // 2] + ordered[rows, given // 2]) / 2)
