"""Follow the Leader, and AdaHedge, which starts as it and lowers its rate only as it must.

Both keep the total gains G as `totals`, apart from the regret, whose rounding would break ties.
"""

import math

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel, helper
from .._jit.sums import total
from .._jit.vectors import exp, top, width
from .._trust import trusted
from ..state import Game, State
from .base import CompiledAlgorithm, Values, never_falls, state_with

_SOURCE = "de Rooij, van Erven, Grunwald, Koolen (JMLR 2014)"
_COLDEST = 1e-300  # in place of a temperature of 0: only the leaders keep any weight


@builtin_kernel
def _follow(prior: Array, totals: Array, weights: Array) -> None:
    best = top(totals)
    for i in range(prior.size):
        weights[i] = prior[i] if totals[i] == best else 0.0


@builtin_kernel
def _add_gains(gains: Array, totals: Array, spread: Array, work: Array) -> None:
    """Also adds the round's range to `spread`, if a leader falls behind."""
    new_totals = work
    for i in range(gains.size):
        new_totals[i] = totals[i] + gains[i]
    best_before = top(totals)
    best_after = top(new_totals)
    overtaken = 0
    for i in range(gains.size):
        overtaken += (totals[i] == best_before) & (new_totals[i] < best_after)
        totals[i] = new_totals[i]
    if overtaken:
        spread[0] += width(gains)


@trusted
class FollowTheLeader(CompiledAlgorithm):
    """The prior, restricted to argmax G. Only rounds in which a leader falls behind add regret.

    G is the experts' total gains. Such a round adds at most its range, max g - min g.
    """

    name = "follow-the-leader"
    formula = "the sum of the ranges of rounds in which a leader falls behind"
    source = f"{_SOURCE}, Lemma 10"
    needs_range = False
    discrete_only = True
    kernel = _follow
    learn = _add_gains

    def start(self, game: Game) -> dict[str, Array]:
        return {"totals": np.zeros(game.n), "spread": np.zeros(1)}

    @never_falls
    def bound(self, state: State, eps: Array) -> Values:
        return state.memory["spread"]

    def worst_case(self, game: Game, t: int) -> State:
        return state_with(game, t, spread=2 * t)


@helper
def _soft_maximum(totals: Array, temperature: float, prior: Array, weights: Array) -> float:
    """ln(sum_i prior_i exp(eta G_i)) / eta, at eta = 1 / temperature. Writes Hedge's weights."""
    best = top(totals)
    eta = 1 / max(temperature, _COLDEST)
    for i in range(totals.size):
        weights[i] = prior[i] * exp(eta * (totals[i] - best))
    return best + temperature * math.log(total(weights))


@builtin_kernel
def _hedge(prior: Array, totals: Array, gap: float, constants: float, weights: Array) -> None:
    log_n = constants
    _soft_maximum(totals, gap / log_n, prior, weights)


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
    """A round's mixability gap is how far the soft maximum rises above the player's gain."""
    log_n = constants
    temperature = gap[0] / log_n
    best = top(totals)

    centred = work  # G less its maximum, so that the difference below loses no digits
    for i in range(gains.size):
        centred[i] = totals[i] - best
    before = _soft_maximum(centred, temperature, prior, spare)
    for i in range(gains.size):
        centred[i] += excess[i]
        totals[i] += gains[i]
    mixability_gap = _soft_maximum(centred, temperature, prior, spare) - before

    spread = width(gains)
    gap[0] += min(max(mixability_gap, 0.0), spread)  # where it lies, but for rounding
    spread_norm[0] = math.hypot(spread_norm[0], spread)
    widest[0] = max(widest[0], spread)


@trusted
class AdaHedge(CompiledAlgorithm):
    """Hedge with eta = ln n / D, where D sums the mixability gaps so far.

    So p_i ~ prior_i exp(eta G_i), for the total gains G. With s_t = max g_t - min g_t, the range of
    round t, regret is at most sqrt(ln n sum s_t^2) + max s_t (4/3 ln n + 2).
    """

    name = "adahedge"
    formula = "√(ln n Σ s²) + max s (4/3 ln n + 2), for the rounds' ranges s"
    source = f"{_SOURCE}, Figure 1 and Corollary 9"
    needs_range = False
    discrete_only = True
    kernel = _hedge
    learn = _add_gap

    def start(self, game: Game) -> dict[str, Array]:
        return {
            "totals": np.zeros(game.n),
            "gap": np.zeros(1),  # D
            "spread_norm": np.zeros(1),  # sqrt(sum s_t^2)
            "widest": np.zeros(1),  # max s_t
        }

    def constants(self, game: Game) -> Array:
        """ln n. One expert has no regret at any rate, and 1 then saves a division by 0."""
        return np.array([math.log(game.experts) or 1.0])

    @never_falls
    def bound(self, state: State, eps: Array) -> Values:
        log_n = math.log(state.game.experts)
        memory = state.memory
        return math.sqrt(log_n) * memory["spread_norm"] + memory["widest"] * (4 / 3 * log_n + 2)

    def worst_case(self, game: Game, t: int) -> State:
        return state_with(game, t, spread_norm=2 * math.sqrt(t), widest=2)
