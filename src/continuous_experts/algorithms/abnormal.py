"""abNormal: follow the regularised leader, with a root-logarithmic regulariser."""

import math
from typing import Any

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel
from .._jit.sums import dot, total
from .._jit.vectors import exp, expm1, top
from .._trust import trusted
from ..state import State
from .base import CompiledAlgorithm, never_falls


@builtin_kernel
def _weigh(t: float, regret: Array, prior: Array, weights: Array, work: Array) -> None:
    leader, rate = top(regret), 0.5 / math.sqrt(math.sqrt(2) * t)
    for i in range(regret.size):
        work[i] = prior[i] if regret[i] == leader else 0.0
    # Newton's method on ln(1 + sum), which is convex, from the right of the root.
    u = math.sqrt(2 * math.log1p(1 / top(work)))
    reach, tilted = work, weights
    for _ in range(100):
        for i in range(regret.size):
            reach[i] = max(u - rate * (leader - regret[i]), 0.0)
            tilted[i] = prior[i] * exp(reach[i] ** 2 / 2)
        mass = total(tilted)
        step = math.log(mass / 2) * mass / dot(tilted, reach)
        u -= step
        if step < 1e-7:  # the error is now about the square of this
            break
    for i in range(regret.size):
        weights[i] = prior[i] * expm1(max(u - rate * (leader - regret[i]), 0.0) ** 2 / 2)


@trusted
class AbNormal(CompiledAlgorithm):
    """p_i = prior_i (exp([u - y_i]+^2 / 2) - 1), with u such that they sum to 1.

    Here y_i = (max G - G_i) / (2 sqrt(sqrt 2 t)), and
    Q <= 4 sqrt((t + 1)(1 + ln(1 / eps))) + 2 sqrt(8t).
    """

    name = "abnormal"
    formula = "4√((t + 1)(1 + L)) + 2√(8t)"
    source = "Negrea, Bilodeau, Campolongo, Orabona, Roy (NeurIPS 2021), Corollary 2"
    discrete_only = True
    kernel = _weigh

    @never_falls
    def bound(self, state: State, eps: Array) -> Any:
        return 4 * np.sqrt((state.t + 1) * (1 - np.log(eps))) + 2 * np.sqrt(8 * state.t)
