"""Holds games to the rule's own `bound(state, eps)`, at every eps for which it is declared."""

import numpy as np

from ..._checks import Array
from ..._jit import Matrix, Whole, helper
from ..._jit.arrays import floats
from ..._jit.declare import lean_entry
from ..._trust import is_trusted
from ...algorithms.base import Algorithm
from ...engine.bounds import around_gaps, bounds_at, declares_bound, refuse_if_rising
from ...state import State, rows_of
from .layouts import Layout
from .ratios import BOUND, ENTRIES, EPS, EXPERT, RATIO, REGRET, ratio_of

_MOST_GAPS = 64  # that are added at one time
_NO_BOUND = np.full((1, 1), np.nan)
_FLOAT_PRECISION = float(np.finfo(float).eps)


class RulesBound:
    """For the games of one layout. If `only_eps` is given, no other quantile is looked at."""

    def __init__(self, rule: Algorithm, layout: Layout, only_eps: list[float] | None) -> None:
        self._rule = rule
        self._layout = layout
        self._is_declared = declares_bound(rule) and only_eps != []
        self._may_have_gaps = self._is_declared and only_eps is None
        self._ends_of_gaps: dict[tuple[float, float], float] = {}
        self.eps = np.array(only_eps) if only_eps else layout.masses

    def look_for_gaps(self, state: State) -> None:
        """Between two masses the regret is constant, so only the last eps before a gap matters."""
        if not self._may_have_gaps:
            return
        sample = rows_of(state, np.array([0, -1]))
        masses = self._layout.masses
        if np.isfinite(bounds_at(self._rule, sample, masses)).all():
            return
        eps = around_gaps(self._rule, sample, masses, self._ends_of_gaps)
        is_declared = (bounds_at(self._rule, sample, eps) < np.inf).any(axis=0)
        is_declared = np.broadcast_to(is_declared, eps.shape)
        before_a_gap = eps[:-1][is_declared[:-1] & ~is_declared[1:]]
        self.eps = np.union1d(self.eps, before_a_gap[-_MOST_GAPS:])

    def at(self, state: State) -> Matrix:
        """The bounds, which broadcast to (rows of the state, `eps`)."""
        return bounds_at(self._rule, state, self.eps) if self._is_declared else _NO_BOUND

    def standings(self, t: Array, regret: Matrix, bounds: Matrix) -> Matrix:
        """From the regret of each group. `t` and `bounds` have an entry for each row, or one."""
        if not is_trusted(self._rule):
            refuse_if_rising(self._rule, bounds, self.eps)
        standings = np.empty((len(regret), ENTRIES))
        order = np.arange(self._layout.groups, dtype=np.int64)
        shares = self._layout.shares
        _judge_each(floats(t), floats(regret), shares, self.eps, floats(bounds), order, standings)
        return standings


@lean_entry
def _judge_each(
    t: Array,
    regret: Matrix,
    shares: Array,
    eps: Array,
    bounds: Matrix,
    order: Whole,
    standings: Matrix,
) -> None:
    for row in range(len(regret)):
        _sort_by_regret(order, regret[row])
        own_t = t[min(row, t.size - 1)]
        own_bounds = bounds[min(row, len(bounds) - 1)]
        _judge(own_t, regret[row], order, shares, eps, own_bounds, standings[row])


@helper
def _sort_by_regret(order: Whole, regret: Array) -> None:
    """From the largest down. It sorts by insertion, as the last round's order is nearly right."""
    for k in range(1, order.size):
        group, place = order[k], k
        while place > 0 and regret[order[place - 1]] < regret[group]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = group


@helper
def _judge(
    t: float,
    regret: Array,
    order: Whole,
    shares: Array,
    eps: Array,
    bounds: Array,
    standing: Array,
) -> None:
    """Walks down the groups as eps rises, and keeps the quantile with the largest ratio."""
    standing[RATIO] = -np.inf
    standing[REGRET] = regret[order[0]]
    standing[BOUND] = standing[EPS] = standing[EXPERT] = np.nan

    nearly_one = 1 - (order.size + 2) * _FLOAT_PRECISION  # a sum of shares is rounded
    rank = 0
    mass = shares[order[0]]
    for k in range(eps.size):
        while mass < eps[k] * nearly_one and rank + 1 < order.size:
            rank += 1
            mass += shares[order[rank]]
        bound = bounds[min(k, bounds.size - 1)]
        if bound < np.inf:
            quantile = regret[order[rank]]
            ratio = ratio_of(quantile, bound, t)
            if ratio > standing[RATIO]:
                standing[RATIO] = ratio
                standing[REGRET] = quantile
                standing[BOUND] = bound
                standing[EPS] = eps[k]
