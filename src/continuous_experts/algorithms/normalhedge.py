"""NormalHedge and its two descendants. Here x = R / 2 and L = ln(1 / eps)."""

import math
from typing import Any

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel, helper
from .._jit.sums import dot, total
from .._jit.vectors import copy, exp, expm1, top
from .._trust import trusted
from ..state import Game, State
from .base import CompiledAlgorithm, never_falls


@builtin_kernel
def _normalhedge(regret: Array, prior: Array, experts: float, weights: Array, work: Array) -> None:
    leader, below = top(regret), work
    if leader <= 1e-12:  # no regret beyond rounding
        copy(prior, weights)
        return
    for i in range(regret.size):
        below[i] = (max(regret[i], 0.0) / leader) ** 2 - 1
    # Newton's method on a convex function, from the right of its root u = (max x)^2 / 2c.
    u = 1 + math.log(experts)
    for _ in range(100):
        for i in range(regret.size):
            weights[i] = prior[i] * exp(u * below[i])
        mass = total(weights)
        step = (u + math.log(mass) - 1) / (1 + dot(weights, below) / mass)
        if step < 1e-7:  # the last step is taken to first order, and leaves about its square
            break
        u -= step
    for i in range(regret.size):
        weights[i] *= (1 - step * below[i]) * max(regret[i], 0.0)


@trusted
class NormalHedge(CompiledAlgorithm):
    """p_i ~ [x_i]+ exp([x_i]+^2 / 2c), where c makes the mean of the exponentials e.

    Q <= 2 sqrt((1 + L) (3 (1 + 50 d) t + 16 ln^2 n (10.2 / d^2 + ln n) / d)) for d <= 1/2.
    """

    name = "normalhedge"
    formula = "2√((1 + L)(3(1 + 50δ)t + 16 ln² n (10.2/δ² + ln n)/δ)), for δ ≤ 1/2"
    source = "Chaudhuri, Freund, Hsu (NeurIPS 2009), Theorem 1"
    discrete_only = True
    kernel = _normalhedge
    _DELTAS = np.geomspace(1e-4, 0.5, 60)

    @never_falls
    def bound(self, state: State, eps: Array) -> Any:
        log_n, d = np.log(state.game.experts), self._DELTAS
        scale = 3 * (1 + 50 * d) * state.t + 16 * log_n**2 / d * (10.2 / d**2 + log_n)
        return 2 * np.sqrt((1 - np.log(eps)) * scale.min(axis=-1, keepdims=True))


@helper
def _potential_step(regret: Array, rates: Array, prior: Array, weights: Array) -> None:
    """prior * (exp(rate [x + 1]+^2) - exp(rate [x - 1]+^2)), scaled so as not to overflow."""
    high = weights
    for i in range(regret.size):
        high[i] = rates[i] * max(regret[i] / 2 + 1, 0.0) ** 2
    highest = top(high)
    for i in range(regret.size):
        fall = rates[i] * 2 * regret[i] if regret[i] > 2 else high[i]
        weights[i] = -prior[i] * exp(high[i] - highest) * expm1(-fall)


@builtin_kernel
def _by_time(t: float, regret: Array, prior: Array, weights: Array, work: Array) -> None:
    for i in range(regret.size):
        work[i] = 1 / (3 * t)
    _potential_step(regret, work, prior, weights)


@trusted
class NormalHedgeDT(CompiledAlgorithm):
    """p_i ~ exp([x_i + 1]+^2 / 3t) - exp([x_i - 1]+^2 / 3t).

    Q <= 2 sqrt(3t ln(1 + (e^(4/3) - 1)(1 + ln t) / (2 eps))).
    """

    name = "normalhedge-dt"
    formula = "2√(3t ln(1 + (e^(4/3) − 1)(1 + ln t)/2ε))"
    source = "Luo, Schapire (NeurIPS 2014), Corollary 2"
    discrete_only = True
    kernel = _by_time

    @never_falls
    def bound(self, state: State, eps: Array) -> Any:
        growth = np.expm1(4 / 3) * (1 + np.log(state.t)) / 2
        return 2 * np.sqrt(3 * state.t * np.log1p(growth / eps))


@builtin_kernel
def _by_travel(regret: Array, prior: Array, travel: Array, weights: Array, work: Array) -> None:
    for i in range(regret.size):
        work[i] = 1 / (3 * (travel[i] + 1))
    _potential_step(regret, work, prior, weights)


@builtin_kernel
def _add_travel(excess: Array, travel: Array) -> None:
    for i in range(excess.size):
        travel[i] += abs(excess[i]) / 2


@trusted
class AdaNormalHedge(CompiledAlgorithm):
    """NormalHedge.DT with C_i + 1 for t, where C_i sums the sizes of x_i's steps.

    Q <= 2 sqrt(3C (L + ln B + 1)), with C = max C_i and B = 5/2 + 3/2 ln(1 + C).
    """

    name = "adanormalhedge"
    formula = "2√(3C(L + ln(5/2 + 3/2 ln(1 + C)) + 1)), with C ≤ t"
    source = "Luo, Schapire (COLT 2015), Algorithm 1 and Theorem 1"
    discrete_only = True
    kernel, learn = _by_travel, _add_travel

    def start(self, game: Game) -> dict[str, Array]:
        return {"travel": np.zeros(game.n)}

    @never_falls
    def bound(self, state: State, eps: Array) -> Any:
        travel = state.memory["travel"].max(axis=1, keepdims=True)
        return 2 * np.sqrt(3 * travel * (np.log(2.5 + 1.5 * np.log1p(travel)) + 1 - np.log(eps)))

    def worst_case(self, game: Game, t: int) -> State:
        return State(game, t, np.zeros((1, 1)), {"travel": np.full((1, 1), t)})
