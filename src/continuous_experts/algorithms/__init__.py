"""The rules. Any class in this folder that sets `name` is registered under it.

Their docstrings share these symbols. Gains lie in [-1, 1], and t counts rounds from 1.

    p_i    the weight of expert i; "p_i ~ w_i" means w_i over the sum of all w
    G_i    expert i's total gain so far
    R_i    the regret to expert i: G_i less the player's total gain
    x_i    R_i / 2, for rules that were published for losses in [0, 1]
    [x]+   max(x, 0)
    Q      the eps-quantile regret
    L      ln(1 / eps)
    n, T   the number of experts, and the horizon

A kernel loops over the experts, and uses `exp`, `top`, `total` and `dot` from `_jit`, so that it
vectorises. It may not allocate, so it borrows `work`, `spare` and `scratch`, and renames them.
"""

from .._registry import Registry
from .base import Algorithm

ALGORITHMS = Registry(__name__, Algorithm, "algorithm")  # type: ignore[type-abstract]

__getattr__ = ALGORITHMS.module
