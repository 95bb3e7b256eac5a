"""NormalHedge and its two descendants, whose potentials are exp([x]+^2 / scale), for x = R / 2."""

import math

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel, helper
from .._jit.sums import dot, total
from .._jit.vectors import copy, exp, expm1, top
from .._trust import trusted
from ..state import Game, State
from ._shared import LAST_NEWTON_STEP, MOST_NEWTON_STEPS, ROUNDING, largest
from .base import CompiledAlgorithm, Values, never_falls, state_with

_DELTAS = np.geomspace(1e-4, 0.5, 60)  # NormalHedge's bound holds for each, so the least is taken


@builtin_kernel
def _normalhedge(regret: Array, prior: Array, experts: float, weights: Array, work: Array) -> None:
    """Finds the leader's exponent u = (max x)^2 / 2c. Expert i's is then u (1 + shortfall_i).

    u solves u + ln(sum_i prior_i exp(u shortfall_i)) = 1. The left side is convex, so from the
    right of the root Newton's steps fall to it and never overshoot.
    """
    leader = top(regret)
    if leader <= ROUNDING:
        copy(prior, weights)
        return
    shortfall = work  # in [-1, 0]
    for i in range(regret.size):
        shortfall[i] = (max(regret[i], 0.0) / leader) ** 2 - 1

    u = 1 + math.log(experts)  # where the leader alone is enough
    for _ in range(MOST_NEWTON_STEPS):
        for i in range(regret.size):
            weights[i] = prior[i] * exp(u * shortfall[i])
        mass = total(weights)
        slope = 1 + dot(weights, shortfall) / mass
        step = (u + math.log(mass) - 1) / slope
        if step < LAST_NEWTON_STEP:
            break
        u -= step

    for i in range(regret.size):
        last_step = 1 - step * shortfall[i]  # to first order, which saves a pass of exp
        weights[i] *= last_step * max(regret[i], 0.0)


@trusted
class NormalHedge(CompiledAlgorithm):
    """p_i ~ [x_i]+ exp([x_i]+^2 / 2c), where c makes the mean of the exponentials e.

    Here x is half the regret. With L = ln(1 / eps), and for any d <= 1/2, the eps-quantile regret
    is at most 2 sqrt((1 + L) (3 (1 + 50 d) t + 16 ln^2 n (10.2 / d^2 + ln n) / d)).
    """

    name = "normalhedge"
    formula = "2√((1 + L)(3(1 + 50δ)t + 16 ln² n (10.2/δ² + ln n)/δ)), for δ ≤ 1/2"
    source = "Chaudhuri, Freund, Hsu (NeurIPS 2009), Theorem 1"
    discrete_only = True
    kernel = _normalhedge

    @never_falls
    def bound(self, state: State, eps: Array) -> Values:
        log_n = np.log(state.game.experts)
        per_round = 3 * (1 + 50 * _DELTAS)
        start_up = 16 * log_n**2 / _DELTAS * (10.2 / _DELTAS**2 + log_n)
        scale = (per_round * state.t + start_up).min(axis=-1, keepdims=True)
        return np.asarray(2 * np.sqrt((1 - np.log(eps)) * scale))


@helper
def _potential_differences(regret: Array, rates: Array, prior: Array, weights: Array) -> None:
    """Writes prior (exp(rate [x + 1]+^2) - exp(rate [x - 1]+^2)), scaled so as not to overflow.

    With the two exponents as high and high - fall, that is prior e^high (1 - e^-fall).
    """
    high = weights
    for i in range(regret.size):
        high[i] = rates[i] * max(regret[i] / 2 + 1, 0.0) ** 2
    highest = top(high)
    for i in range(regret.size):
        # Above x = 1, the squares differ by 4x. Below it, the second is cut to 0.
        fall = rates[i] * 2 * regret[i] if regret[i] > 2 else high[i]
        weights[i] = -prior[i] * exp(high[i] - highest) * expm1(-fall)


@builtin_kernel
def _by_time(t: float, regret: Array, prior: Array, weights: Array, work: Array) -> None:
    rates = work
    for i in range(regret.size):
        rates[i] = 1 / (3 * t)
    _potential_differences(regret, rates, prior, weights)


@trusted
class NormalHedgeDT(CompiledAlgorithm):
    """p_i ~ exp([x_i + 1]+^2 / 3t) - exp([x_i - 1]+^2 / 3t).

    Here x is half the regret. The eps-quantile regret is at most
    2 sqrt(3t ln(1 + (e^(4/3) - 1)(1 + ln t) / (2 eps))).
    """

    name = "normalhedge-dt"
    formula = "2√(3t ln(1 + (e^(4/3) − 1)(1 + ln t)/2ε))"
    source = "Luo, Schapire (NeurIPS 2014), Corollary 2"
    discrete_only = True
    kernel = _by_time

    @never_falls
    def bound(self, state: State, eps: Array) -> Values:
        potential = np.expm1(4 / 3) * (1 + np.log(state.t)) / 2  # the most that it can reach
        return np.asarray(2 * np.sqrt(3 * state.t * np.log1p(potential / eps)))


@builtin_kernel
def _by_travel(regret: Array, prior: Array, travel: Array, weights: Array, work: Array) -> None:
    rates = work
    for i in range(regret.size):
        rates[i] = 1 / (3 * (travel[i] + 1))
    _potential_differences(regret, rates, prior, weights)


@builtin_kernel
def _add_travel(excess: Array, travel: Array) -> None:
    """`travel` is C."""
    for i in range(excess.size):
        travel[i] += abs(excess[i]) / 2


@trusted
class AdaNormalHedge(CompiledAlgorithm):
    """NormalHedge.DT with C_i + 1 for t, where C_i sums the sizes of x_i's steps.

    Here x is half the regret. With C = max C_i and B = 5/2 + 3/2 ln(1 + C), the eps-quantile regret
    is at most 2 sqrt(3C (ln(1 / eps) + ln B + 1)).
    """

    name = "adanormalhedge"
    formula = "2√(3C(L + ln(5/2 + 3/2 ln(1 + C)) + 1)), with C ≤ t"
    source = "Luo, Schapire (COLT 2015), Algorithm 1 and Theorem 1"
    discrete_only = True
    kernel = _by_travel
    learn = _add_travel

    def start(self, game: Game) -> dict[str, Array]:
        return {"travel": np.zeros(game.n)}

    @never_falls
    def bound(self, state: State, eps: Array) -> Values:
        travel = largest(state, "travel")
        log_b = np.log(2.5 + 1.5 * np.log1p(travel))
        return np.asarray(2 * np.sqrt(3 * travel * (log_b + 1 - np.log(eps))))

    def worst_case(self, game: Game, t: int) -> State:
        return state_with(game, t, travel=t)
