"""An adversary that rewards the experts whom the player trusts least."""

from .._checks import Array
from .._jit import Whole, builtin_kernel
from .._jit.vectors import RANKING_LEVELS, count_above, ranking_keys
from .._trust import trusted
from .base import CompiledAdversary


@builtin_kernel
def _reward(weights: Array, prior: Array, gains: Array, keys: Whole) -> None:
    n, trust = weights.size, gains
    for i in range(n):
        trust[i] = weights[i] / prior[i]
    ranking_keys(trust, keys)
    # The median, by bisection: counting vectorises, and sorting does not.
    low, high, heavier = -1, (RANKING_LEVELS + 1) * n, n - n // 2
    for _ in range(64):
        median = (low + high) >> 1
        above = count_above(keys[:n], median)
        if above == heavier:
            break
        low, high = (median, high) if above > heavier else (low, median)
    for i in range(n):
        gains[i] = -1.0 if keys[i] > median else 1.0


@trusted
class LeastTrusted(CompiledAdversary):
    """+1 for the half of the experts with the least weight for their prior, -1 for the others."""

    name = "least-trusted"
    random = False
    kernel = _reward
