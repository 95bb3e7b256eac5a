"""Plays many games of one rule side by side, and holds each to the rule's bound in every round."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._checks import Array
from .._jit import Matrix
from ..algorithms.base import Algorithm, CompiledAlgorithm
from ..engine.bounds import Ends, around_gaps, bounds_at, refuse_if_rising
from ..engine.rounds import begin, choose, settle
from ..engine.weights import Monitor
from ..state import Game, State, rows_of
from .fields import Field

_FEW = 8  # teams

Strategy = Callable[[int, Matrix], Matrix]
"""From the round and the weight on each team, to each team's gain. A row for each game."""


@dataclass(frozen=True)
class Finding:
    """A game, and the round in which it first broke the bound, or else came nearest."""

    field: Field
    horizon: int
    gains: Matrix
    """By round and team."""
    by: str
    t: int = 0
    eps: float = np.nan
    regret: float = np.nan
    bound: float = np.nan
    ratio: float = -np.inf
    """Above 1 only if the bound is broken by more than rounding."""

    @property
    def refutes(self) -> bool:
        return self.ratio > 1

    @property
    def merit(self) -> tuple[bool, float]:
        """A shorter refutation is better, and otherwise a nearer approach."""
        return self.refutes, -self.t if self.refutes else self.ratio


class Table:
    """Games in progress. `weigh` begins a round, and `pay` ends it."""

    def __init__(self, rule: Algorithm, field: Field, horizon: int, games: int) -> None:
        self.state = begin(rule, Game(field.prior, horizon), games)
        if isinstance(rule, CompiledAlgorithm):  # or they would be looked up in every round
            rule, kernels = copy(rule), rule.kernels(self.state)
            vars(rule)["kernels"] = lambda state: kernels
        self.rule, self.field, self._captains = rule, field, field.captains
        self._watch, self._weights = Monitor(rule.label, games), np.empty(0)
        self._shares = np.add.reduceat(field.prior, self._captains)
        self._masses = self._eps = _masses(field, self._shares)
        self._ends: Ends = {}

    @property
    def regret(self) -> Matrix:
        return self.state.regret[:, self._captains]

    def weigh(self) -> Matrix:
        self.state.t += 1
        self._weights = choose(self.rule, self.state, self._watch)
        return np.add.reduceat(self._weights, self._captains, axis=1)

    def branch(self, parents: Any) -> None:
        self.state, self._weights = rows_of(self.state, parents), self._weights[parents]
        self._watch.histories = self._watch.histories[parents]

    def pay(self, gains: Matrix) -> None:
        settle(self.rule, self.state, self._weights, gains[:, self.field.team], self._watch)

    def standing(self) -> Matrix:
        """For each game: its largest ratio now, and the eps, regret and bound of that."""
        state, t = self.state, self.state.t
        if t < 16 or not t & (t - 1) or t == state.game.horizon:
            self._look_for_gaps()
        eps, regret = self._eps, self.regret
        bound = bounds_at(self.rule, state, eps)
        refuse_if_rising(self.rule, bound, eps)
        order = np.argsort(-regret, axis=1)
        mass = np.cumsum(self._shares[order], axis=1)[:, :-1]
        if len(mass) == 1:
            place: Any = np.searchsorted(mass[0], eps * (1 - 1e-12))[None]
        else:
            place = sum(column[:, None] < eps * (1 - 1e-12) for column in mass.T)
        rows = np.arange(len(regret))[:, None]
        quantile = regret[rows, order[rows, place]]
        bound = np.broadcast_to(bound, quantile.shape)
        rounding = 1e-8 * t + 2e-7 * np.abs(bound)  # enough for a rule in single precision
        with np.errstate(invalid="ignore"):
            ratio = (quantile - np.minimum(bound, 0)) / (np.maximum(bound, 0) + rounding)
        ratio = np.where(bound < np.inf, np.where(bound == -np.inf, np.inf, ratio), -np.inf)
        at = rows[:, 0], ratio.argmax(axis=1)
        return np.column_stack([ratio[at], eps[at[1]], quantile[at], bound[at]])

    def _look_for_gaps(self) -> None:
        """Between masses the regret is constant, so only the end of a declared stretch matters."""
        some = rows_of(self.state, slice(2))
        if np.isfinite(bounds_at(self.rule, some, self._masses)).all():
            return
        eps = around_gaps(self.rule, some, self._masses, self._ends)
        inside = np.broadcast_to((bounds_at(self.rule, some, eps) < np.inf).any(axis=0), eps.shape)
        self._eps = np.union1d(self._eps, eps[:-1][inside[:-1] & ~inside[1:]][-64:])


def _masses(field: Field, shares: Array) -> Array:
    """Each share that some teams can hold together, and that of one expert."""
    sizes, sums = np.rint(shares * field.n).astype(np.int64).tolist(), {0}
    for size in sizes if len(sizes) <= _FEW else []:
        sums |= {size + total for total in sums}
    if len(sizes) > _FEW:  # all teams but the first are of one size, or nearly
        sums = {*np.cumsum(sizes).tolist(), *np.cumsum(sizes[1:]).tolist(), 0}
    return np.unique([min(max(total, 1) / field.n, 1.0) for total in sums])


@dataclass
class Bout:
    """The games of one call of `contest`."""

    blank: Finding
    gains: Any
    """By game, round and team."""
    records: Matrix
    """By game: the round of its finding, and `Table.standing` in that round."""
    last: State

    def finding(self, game: int | None = None) -> Finding:
        """By default, the best."""
        t, ratio = self.records[:, :2].T
        if game is None:
            game = int(
                np.where(ratio > 1, t, np.inf).argmin() if ratio.max() > 1 else ratio.argmax()
            )
        t, ratio, eps, regret, bound = self.records[game].tolist()
        found = {"t": int(t), "ratio": ratio, "eps": eps, "regret": regret, "bound": bound}
        return replace(self.blank, gains=self.gains[game].copy(), **found)


def contest(
    rule: Algorithm, blank: Finding, strategy: Strategy, games: int, rounds: int, stop: bool = True
) -> Bout:
    """On the field and horizon of `blank`. With `stop`, it ends once any game breaks the bound."""
    table, gains = Table(rule, blank.field, blank.horizon, games), []
    records = np.tile([0, -np.inf, np.nan, np.nan, np.nan], (games, 1))
    for t in range(1, rounds + 1):
        gains.append(strategy(t, table.weigh()))
        table.pay(gains[-1])
        now = table.standing()
        better = now[:, 0] > records[:, 1]
        records[better, 0], records[better, 1:] = t, now[better]
        if stop and records[:, 1].max() > 1:
            break
    return Bout(blank, np.stack(gains, axis=1), records, table.state)


def best_of(rule: Algorithm, blank: Finding, tables: Any) -> Finding:
    """Of fixed games, given by game, round and team."""
    games, rounds, _ = tables.shape
    return contest(rule, blank, lambda t, _: tables[:, t - 1], games, rounds).finding()
