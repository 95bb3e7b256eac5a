"""The paper's rule for gains of unknown range. Ours; the proof is in docs/scale-free.md."""

import math

import numpy as np

from .._checks import Array
from .._jit import Fields, builtin_kernel, helper
from .._jit.vectors import width
from .._trust import trusted
from ..special.differences import phi_differences
from ..state import Game, State
from ._factor import quantile_factor
from .base import CompiledAlgorithm, Values, never_falls

_LEAST_STEP = 1e-308  # its inverse is still a float
_SUSPECT = 4  # a round whose half range is over so many times B is probably a typing error


class Scale(Fields):
    """What the rule has learnt of the gains' size. Saved learners hold these ten, in this order."""

    inverse_step: float
    """1 / B, or 0 while B is."""
    unused_1: float
    unused_2: float
    clock: float
    """V / B^2 + 1: the paper's rule is played at this time, on x / B."""
    step: float
    """B. It is 0 until three rounds have had a range."""
    root_v: float
    """sqrt V, since V itself could overflow."""
    clipped: float
    """C."""
    first: float
    second: float
    """The first two half ranges that were not 0."""
    set_aside: float
    """The number of rounds that were not believed."""


@builtin_kernel
def _weigh(x: Array, scale: Scale, prior: Array, weights: Array, scratch: Array) -> None:
    step = 1.0  # in units of B
    cut_at_zero = True
    phi_differences(scale.clock, scale.inverse_step, step, cut_at_zero, x, prior, weights, scratch)


@helper
def _median(a: float, b: float, c: float) -> float:
    return max(min(a, b), min(max(a, b), c))


@builtin_kernel
def _learn(excess: Array, x: Array, scale: Scale) -> None:
    half_range = width(excess) / 2
    step = scale.step

    is_suspect = 0 < _SUSPECT * step < half_range
    if is_suspect and scale.set_aside < 1 + math.log2(scale.clock):
        scale.set_aside += 1
        scale.clipped += half_range  # the bound pays for the round in full, and nothing is learnt
        return

    if half_range > 0:
        shrink = min(1.0, step / half_range) / 2  # so that no x_i moves by more than B
        for i in range(x.size):
            x[i] += shrink * excess[i]
    scale.clipped += max(half_range - step, 0.0)
    scale.root_v = math.hypot(scale.root_v, step)

    # B starts from a median, and at most doubles, so that one typing error cannot set it.
    if step > 0:
        step = max(step, min(half_range, 2 * step))
    elif half_range > 0 and scale.second > 0:
        step = _median(scale.first, scale.second, half_range)
    elif scale.first > 0:
        scale.second = max(scale.second, half_range)
    else:
        scale.first = half_range
    if step > 0:
        step = max(step, _LEAST_STEP)
        scale.step = step
        scale.inverse_step = 1 / step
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
    kernel = _weigh
    learn = _learn

    def start(self, game: Game) -> dict[str, Array]:
        scale = np.zeros(len(Scale.__annotations__))
        Scale.named(scale)["clock"] = 1.0
        return {"x": np.zeros(game.n), "scale": scale}

    @never_falls
    def bound(self, state: State, eps: Array) -> Values:
        scale = Scale.named(state.memory["scale"])
        return np.asarray(quantile_factor(eps) * scale["root_v"] + 2 * scale["clipped"])
