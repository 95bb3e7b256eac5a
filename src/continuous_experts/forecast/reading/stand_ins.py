"""A number that may stand for a missing value: it recurs exactly, and lies far from all the rest.

It is kept, since a closed shop truly sells 0. `screening` has already blanked -9999 and its like.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ..._checks import Array
from .kinds import FEW_ROWS
from .roles import Guess
from .table import Table

_STRIP = 2000  # rows that are compared at a time, so that no large array is made


def stand_ins(table: Table) -> Iterator[Guess]:
    options = table.reading.options
    if np.isnan(options.missing).any():
        return
    names = [*table.experts, table.reading.target or "the outcome"]
    columns = [*table.forecasts.T, table.outcomes]
    for value, places in _repeated_extremes(table).items():
        far = [k for k in places if _is_far(value, columns[k])]
        if not far:
            continue
        rows = np.flatnonzero(columns[far[0]] == value)
        dates = rows if table.times is None else np.unique(table.times.due[rows])
        if len(far) == 1 and len(dates) == 1:
            continue  # one true peak recurs at each horizon and level
        message = (
            f"{value:.15g} recurs far from the other values, as in {names[far[0]]!r} at "
            f"{table.label(rows[0])}, and was taken for a true value. If it stands for a missing "
            f"one, use {options.advice(missing=value)}. If not, confirm with "
            f"{options.advice(missing='nan')}."
        )
        yield Guess(message, {"missing": ["nan"]})


def _repeated_extremes(table: Table) -> dict[float, list[int]]:
    """The values that are some columns' least or greatest in several cells, with those columns.

    The outcomes are the last column.
    """
    cells: Counter[float] = Counter()
    places: dict[float, list[int]] = {}
    for first, block in ((0, table.forecasts), (len(table.experts), table.outcomes[:, None])):
        for extremes in (np.fmin.reduce(block), np.fmax.reduce(block)):
            counts = np.zeros(len(extremes), dtype=np.intp)
            for start in range(0, len(block), _STRIP):
                found = np.flatnonzero(block[start : start + _STRIP] == extremes)
                np.add.at(counts, found % len(extremes), 1)
            for k, value in enumerate(extremes.tolist()):
                cells[value] += int(counts[k])
                places.setdefault(value, []).append(first + k)
    return {value: places[value] for value, times in cells.items() if times > 1}


def _is_far(value: float, column: Array) -> bool:
    """Whether it is further from the column's other values than those are from each other."""
    rest = column[(column != value) & ~np.isnan(column)]
    if rest.size < FEW_ROWS:
        return False
    low, high = rest.min(), rest.max()
    gap = max(low - value, value - high)
    return bool(gap > high - low and len(np.unique(rest)) >= FEW_ROWS)
