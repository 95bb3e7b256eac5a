"""The paper's rule for gains of unknown range. Ours; the proof is in docs/scale-free.md."""

import math
from typing import Any

import numpy as np

from .._checks import Array
from .._jit import VECTOR, jit, jit_finite, kernel
from ..special import series
from ..state import Game, State
from .base import Algorithm, weigh_rows
from .hypergeometric import quantile_factor

# The entries of memory["scale"]. The first three are the constants of the paper's kernel, which
# is played at time CLOCK = V / B^2 + 1 on x / B.
_INVERSE_STEP, _ONE, _UNCUT, CLOCK, _STEP, ROOT_V, CLIPPED, _FIRST, _SECOND, _ASIDE = range(10)


@jit_finite
def _half_range(values: Array) -> float:
    low = high = values[0]
    for i in range(values.size):
        low, high = min(low, values[i]), max(high, values[i])
    return (high - low) / 2


@kernel(VECTOR, VECTOR, VECTOR)
def learn(x: Array, scale: Array, excess: Array) -> None:
    h, step = _half_range(excess), scale[_STEP]
    if 0 < 4 * step < h and scale[_ASIDE] < 1 + math.log2(scale[CLOCK]):
        # Probably a typing error: pay for the round in full, and learn nothing from it.
        scale[_ASIDE] += 1
        scale[CLIPPED] += h
        return
    if h > 0:
        shrink = min(1.0, step / h) / 2
        for i in range(x.size):
            x[i] += shrink * excess[i]
    scale[CLIPPED] += max(h - step, 0.0)
    scale[ROOT_V] = math.hypot(scale[ROOT_V], step)  # V itself could overflow

    # B starts from a median, and at most doubles, so that one typing error cannot set it.
    first, second = scale[_FIRST], scale[_SECOND]
    if step > 0:
        step = max(step, min(h, 2 * step))
    elif h > 0 and second > 0:
        step = max(min(first, second), min(max(first, second), h))
    elif h > 0:
        scale[_SECOND if first > 0 else _FIRST] = h
    if step > 0:
        scale[_STEP], scale[_INVERSE_STEP] = step, 1 / step
        scale[CLOCK] = (scale[ROOT_V] / step) ** 2 + 1


@jit
def _learn_rows(learn: Any, x: Array, scale: Array, excess: Array) -> None:
    for row in range(len(x)):
        learn(x[row], scale[row], excess[row])


def bound_from(root_v: Array, clipped: Array, eps: Array) -> Array:
    return quantile_factor(eps) * root_v + 2 * clipped


class ScaleFree(Algorithm):
    """p_i ~ prior_i (phi(V + B^2, x_i - B) - phi(V + B^2, x_i + B)), with a learnt step size B.

    x is half the regret, with each round's step clipped to B; V sums B^2, and C what was clipped.
    A few rounds, O(log t) of them, may be set aside whole, as far too large to be believed.
    In the gains' own units, quantile regret is at most 2 lambda((1 - eps)/eps) sqrt V + 2C.
    """

    name = "hypergeometric-scale-free"
    source = "Ours, after Harvey, Liaw, Portella (2024), Theorem 4.6"
    needs_range = False
    discrete_only = True

    def start(self, game: Game) -> dict[str, Array]:
        scale = np.zeros(_ASIDE + 1)
        scale[_ONE] = scale[CLOCK] = 1.0
        return {"x": np.zeros(game.n), "scale": scale}

    def weights(self, state: State) -> Array:
        x, scale = state.memory["x"], state.memory["scale"]
        return weigh_rows(series.weigh.pointer, scale[:, CLOCK].copy(), x, state.game.prior, scale)

    def update(self, state: State, gains: Array, excess: Array) -> None:
        _learn_rows(learn.pointer, state.memory["x"], state.memory["scale"], excess)

    def bound(self, state: State, eps: Array) -> Any:
        scale = state.memory["scale"]
        return bound_from(scale[:, ROOT_V, None], scale[:, CLIPPED, None], eps)
