"""Follow the Leader, and AdaHedge, which starts as it and cools only as far as it must."""

import math
from typing import Any

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel, helper
from .._jit.sums import total
from .._jit.vectors import exp, top, width
from .._trust import trusted
from ..state import Game, State
from .base import CompiledAlgorithm, never_falls

_SOURCE = "de Rooij, van Erven, Grunwald, Koolen (JMLR 2014)"


@builtin_kernel
def _follow(prior: Array, totals: Array, weights: Array) -> None:
    best = top(totals)
    for i in range(prior.size):
        weights[i] = prior[i] if totals[i] == best else 0.0


@builtin_kernel
def _count_changes(gains: Array, totals: Array, spread: Array, work: Array) -> None:
    before, overtaken = top(totals), 0
    for i in range(gains.size):
        work[i] = totals[i] + gains[i]
    after = top(work)
    for i in range(gains.size):
        overtaken += (totals[i] == before) & (work[i] < after)
        totals[i] = work[i]
    if overtaken:
        spread[0] += width(gains)


@trusted
class FollowTheLeader(CompiledAlgorithm):
    """The prior, restricted to argmax G. Only rounds in which a leader falls behind add regret.

    G is summed apart from the regret, whose rounding would break ties.
    """

    name = "follow-the-leader"
    formula = "the sum of the ranges of rounds in which a leader falls behind"
    source = f"{_SOURCE}, Lemma 10"
    needs_range = False
    discrete_only = True
    kernel, learn = _follow, _count_changes

    def start(self, game: Game) -> dict[str, Array]:
        return {"totals": np.zeros(game.n), "spread": np.zeros(1)}

    @never_falls
    def bound(self, state: State, eps: Array) -> Any:
        return state.memory["spread"]

    def worst_case(self, game: Game, t: int) -> State:
        return State(game, t, np.zeros((1, 1)), {"spread": np.full((1, 1), 2 * t)})


@helper
def _tilt(totals: Array, temperature: float, prior: Array, out: Array) -> float:
    """Hedge's weights at the rate 1 / temperature. Returns the soft maximum of `totals`."""
    best, eta = top(totals), 1 / max(temperature, 1e-300)  # at 0, only the leaders keep weight
    for i in range(totals.size):
        out[i] = prior[i] * exp(eta * (totals[i] - best))
    return best + temperature * math.log(total(out))


@builtin_kernel
def _hedge(prior: Array, totals: Array, gap: float, constants: float, weights: Array) -> None:
    _tilt(totals, gap / constants, prior, weights)


@builtin_kernel
def _add_gap(
    gains: Array,
    excess: Array,
    prior: Array,
    constants: float,
    totals: Array,
    gap: Array,
    spread_norm: Array,
    widest: Array,
    work: Array,
    spare: Array,
) -> None:
    best, temperature, spread = top(totals), gap[0] / constants, width(gains)
    for i in range(gains.size):
        work[i] = totals[i] - best
    before = _tilt(work, temperature, prior, spare)
    for i in range(gains.size):
        work[i] += excess[i]
        totals[i] += gains[i]
    mixability_gap = _tilt(work, temperature, prior, spare) - before
    gap[0] += min(max(mixability_gap, 0.0), spread)  # where it lies, but for rounding
    spread_norm[0] = math.hypot(spread_norm[0], spread)
    widest[0] = max(widest[0], spread)


@trusted
class AdaHedge(CompiledAlgorithm):
    """Hedge with eta = ln n / D, where D sums the mixability gaps so far.

    With s_t = max g_t - min g_t, regret <= sqrt(ln n sum s_t^2) + max s_t (4/3 ln n + 2).
    """

    name = "adahedge"
    formula = "√(ln n Σ s²) + max s (4/3 ln n + 2), for the rounds' ranges s"
    source = f"{_SOURCE}, Figure 1 and Corollary 9"
    needs_range = False
    discrete_only = True
    kernel, learn = _hedge, _add_gap

    def start(self, game: Game) -> dict[str, Array]:
        scalars = {key: np.zeros(1) for key in ("gap", "spread_norm", "widest")}
        return {"totals": np.zeros(game.n), **scalars}

    def constants(self, game: Game) -> Array:
        """ln n."""
        return np.array([math.log(game.experts) or 1.0])

    @never_falls
    def bound(self, state: State, eps: Array) -> Any:
        log_n, memory = np.log(state.game.experts), state.memory
        return np.sqrt(log_n) * memory["spread_norm"] + memory["widest"] * (4 / 3 * log_n + 2)

    def worst_case(self, game: Game, t: int) -> State:
        memory = {"spread_norm": np.full((1, 1), 2 * np.sqrt(t)), "widest": np.full((1, 1), 2)}
        return State(game, t, np.zeros((1, 1)), memory)
