"""What each row may learn from, and which rows are learnt from together."""

from typing import Any, NamedTuple

import numpy as np

from .._checks import Array
from .._jit import Whole


class Schedule(NamedTuple):
    """One combination's rows, in the order in which their outcomes arrive."""

    rows: Whole
    known: Whole
    """For each, the number of these rows that its prediction has learnt from."""
    rounds: Whole
    """Rows with the same number are learnt from together."""


def run_starts(ordered: Any) -> Whole:
    """Where each value first occurs."""
    new = np.append(True, ordered[1:] != ordered[:-1])
    return np.maximum.accumulate(np.arange(len(ordered)) * new)


def arrivals(due: Array, made: Array, delay: int, block: int) -> tuple[Whole, Whole]:
    """`known` and `rounds`, for rows that are in order of `due`."""
    position = np.arange(due.size)
    same_date = run_starts(due)
    known = np.minimum(same_date, position - position % block) - delay
    known = same_date[np.minimum(known, np.searchsorted(due, made)).clip(0)]
    starts = np.zeros(due.size, dtype=bool)
    starts[known if block > 1 else same_date] = True
    return known, np.cumsum(starts)
