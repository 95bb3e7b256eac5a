"""The paper's rule for gains of unknown range. Ours; the proof is in docs/scale-free.md."""

import math
from typing import Any

import numpy as np

from .._checks import Array
from .._jit import Fields, builtin_kernel
from .._jit.vectors import width
from .._trust import trusted
from ..special.series import phi_differences
from ..state import Game, State
from .base import CompiledAlgorithm, never_falls
from .hypergeometric import quantile_factor


class Scale(Fields):
    """Saved learners hold these ten numbers, in this order."""

    inverse_step: float
    unused_1: float
    unused_2: float
    clock: float
    """V / B^2 + 1: the paper's rule is played at this time, on x / B."""
    step: float
    root_v: float
    clipped: float
    first: float
    second: float
    aside: float


@builtin_kernel
def _weigh(x: Array, scale: Scale, prior: Array, weights: Array, scratch: Array) -> None:
    phi_differences(scale.clock, scale.inverse_step, 1.0, True, x, prior, weights, scratch)


@builtin_kernel
def _learn(excess: Array, x: Array, scale: Scale) -> None:
    h, step = width(excess) / 2, scale.step
    if 0 < 4 * step < h and scale.aside < 1 + math.log2(scale.clock):
        # Probably a typing error: pay for the round in full, and learn nothing from it.
        scale.aside += 1
        scale.clipped += h
        return
    if h > 0:
        shrink = min(1.0, step / h) / 2
        for i in range(x.size):
            x[i] += shrink * excess[i]
    scale.clipped += max(h - step, 0.0)
    scale.root_v = math.hypot(scale.root_v, step)  # V itself could overflow

    # B starts from a median, and at most doubles, so that one typing error cannot set it.
    if step > 0:
        step = max(step, min(h, 2 * step))
    elif h > 0 and scale.second > 0:
        step = max(min(scale.first, scale.second), min(max(scale.first, scale.second), h))
    elif scale.first > 0:
        scale.second = max(scale.second, h)
    else:
        scale.first = h
    if step > 0:
        scale.step, scale.inverse_step = step, 1 / step
        scale.clock = (scale.root_v / step) ** 2 + 1


@trusted
class ScaleFree(CompiledAlgorithm):
    """p_i ~ prior_i (phi(V + B^2, x_i - B) - phi(V + B^2, x_i + B)), with a learnt step size B.

    x is half the regret, with each round's step clipped to B; V sums B^2, and C what was clipped.
    A few rounds, O(log t) of them, may be set aside whole, as far too large to be believed.
    In the gains' own units, quantile regret is at most 2 lambda((1 - eps)/eps) sqrt V + 2C.
    """

    name = "hypergeometric-scale-free"
    formula = "2λ((1 − ε)/ε)√V + 2C, in the gains' own units"
    source = "Ours, after Harvey, Liaw, Portella (2024), Theorem 4.6"
    needs_range = False
    discrete_only = True
    kernel, learn = _weigh, _learn

    def start(self, game: Game) -> dict[str, Array]:
        scale = np.zeros(len(Scale.__annotations__))
        Scale.named(scale)["clock"] = 1.0
        return {"x": np.zeros(game.n), "scale": scale}

    @never_falls
    def bound(self, state: State, eps: Array) -> Any:
        scale = Scale.named(state.memory["scale"])
        return quantile_factor(eps) * scale["root_v"] + 2 * scale["clipped"]
