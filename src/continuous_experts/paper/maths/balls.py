"""Inequalities proved in ball arithmetic, by subdivision."""

import heapq
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import arb

Point = tuple[float, ...]
Box = tuple[tuple[float, float], ...]


def m(x: arb) -> arb:
    """M0(x^2 / 2)."""
    return (x * x / 2).hypgeom_1f1(arb(-0.5), arb(0.5))


def phi(t: arb, x: arb) -> arb:
    return t.sqrt() * m(x.max(arb(0)) / t.sqrt())


@dataclass
class Proof:
    proved: bool
    slack: float
    """The least at the points visited. Negative only if a violation is certain."""
    point: Point
    cells: int


def prove(
    slack: Callable[[Point], arb], positive_on: Callable[[Box], bool], box: Box, budget: int
) -> Proof:
    """Halve cells, the least slack first, until `positive_on` accepts each or a point violates."""

    def at(point: Point) -> tuple[float, Point]:
        value = slack(point)
        return float(value) if value < 0 or value > 0 else 0.0, point

    def queued(cell: Box) -> tuple[tuple[float, Point], Box]:
        return at(tuple((low + high) / 2 for low, high in cell)), cell

    least, cells, waiting = min(map(at, itertools.product(*box))), 0, [queued(box)]
    while waiting and least[0] >= 0 and cells < budget:
        centre, cell = heapq.heappop(waiting)
        least, cells = min(least, centre), cells + 1
        if not positive_on(cell):
            for half in _halves(cell):
                heapq.heappush(waiting, queued(half))
    return Proof(not waiting and least[0] >= 0, least[0], least[1], cells)


def _halves(cell: Box) -> Sequence[Box]:
    axis = max(range(len(cell)), key=lambda k: cell[k][1] - cell[k][0])
    low, high = cell[axis]
    middle = (low + high) / 2
    return [(*cell[:axis], part, *cell[axis + 1 :]) for part in ((low, middle), (middle, high))]
