"""How near a game is to its bound in one round: the last axis of an array of standings."""

import numpy as np

from ..._checks import Array
from ..._jit import helper

RATIO = 0  # of regret to bound: above 1 if the bound is broken, and -inf if there is none
REGRET = 1  # where that ratio is largest; with no bound, the largest regret
BOUND = 2
EPS = 3  # the quantile of that regret, if the bound is the rule's own
EXPERT = 4  # the column whose regret it is, if the bound is not
ENTRIES = 5

# The room left for rounding, which is enough for a rule in single precision.
_ROOM_IN_A_ROUND = 1e-8
_RELATIVE_ROOM = 2e-7
_LEAST_BOUND = -1e290  # stands for -inf


@helper
def ratio_of(regret: Array, bound: Array, t: Array | float) -> Array:
    """Above 1 only if the regret passes the bound by more than rounding. The bound may be <= 0."""
    bound = np.maximum(bound, _LEAST_BOUND)
    room = _ROOM_IN_A_ROUND * t + _RELATIVE_ROOM * np.abs(bound)
    ratio: Array = (regret - np.minimum(bound, 0.0)) / (np.maximum(bound, 0.0) + room)
    return ratio
