"""A game's state as one vector, so that a kernel can file a copy of it for NumPy to read later."""

from typing import Any

import numpy as np

from .._checks import Array
from .._jit import Matrix, Whole, compiled
from .._jit.vectors import aligned, file_copy
from ..state import State


class Ledger:
    def __init__(self, start: State) -> None:
        self._game = start.game
        parts = [start.regret[0], *(value[0] for value in start.memory.values())]
        self._ends = np.cumsum([1, *(part.size for part in parts)]).tolist()
        self._shapes = {key: value.shape[1:] for key, value in start.memory.items()}
        self.line = aligned(self._ends[-1], at=1)
        """The time, the regret and the memory."""
        np.concatenate([[float(start.t)], *(part.ravel() for part in parts)], out=self.line)
        self.state = self.read(self.line[None])

    def read(self, lines: Array) -> State:
        """As views, with a row for each line, and t as a column."""
        regret, *rest = (lines[:, a:b] for a, b in zip(self._ends, self._ends[1:], strict=False))
        memory = {
            key: part.reshape(len(lines), *shape)
            for (key, shape), part in zip(self._shapes.items(), rest, strict=True)
        }
        return State(self._game, lines[:, :1], regret, memory)

    def shelf(self, lines: int) -> tuple[Array, Any]:
        """Room for copies, and their count."""
        return np.empty((lines, self.line.size)), np.zeros(1, dtype=np.int64)


@compiled
def file_if_marked(marked: float, ended: float, line: Array, filed: Matrix, count: Whole) -> None:
    if marked:
        file_copy(ended, line, filed, count)
