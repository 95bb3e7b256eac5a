"""An adversary that rewards the experts whom the player trusts least."""

from .._checks import Array
from .._jit import Whole, builtin_kernel, helper
from .._jit.vectors import RANKING_LEVELS, count_above, ranking_keys
from .._trust import trusted
from .base import CompiledAdversary

_MOST_HALVINGS = 64  # a key has 64 bits


@helper
def _median(keys: Whole) -> int:
    """A level with the larger half of these distinct keys above it.

    It bisects, because counting vectorises and sorting does not.
    """
    n = keys.size
    larger_half = n - n // 2
    low = -1
    high = (RANKING_LEVELS + 1) * n
    for _ in range(_MOST_HALVINGS):
        middle = (low + high) // 2
        above = count_above(keys, middle)
        if above == larger_half:
            break
        if above > larger_half:
            low = middle
        else:
            high = middle
    return middle


@builtin_kernel
def _reward(weights: Array, prior: Array, gains: Array, keys: Whole) -> None:
    n = weights.size
    trust = gains  # until the gains are written
    for i in range(n):
        trust[i] = weights[i] / prior[i]
    ranking_keys(trust, keys)
    median = _median(keys[:n])
    for i in range(n):
        gains[i] = -1.0 if keys[i] > median else 1.0


@trusted
class LeastTrusted(CompiledAdversary):
    """+1 for the half of the experts with the least weight for their prior, -1 for the others."""

    name = "least-trusted"
    random = False
    kernel = _reward
