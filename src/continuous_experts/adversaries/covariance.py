"""Covariance processes for the continuous game of Section 2."""

import math
from typing import Any

import numpy as np

from .._checks import Array, count
from .._jit import Matrix, builtin_kernel
from .._jit.sums import total
from .._trust import trusted
from ..state import State
from .base import CompiledCovariance, Covariance, Opponent, constant, parity


@trusted
class Independent(Covariance):
    """The experts are independent Brownian motions: Sigma = I."""

    name = "independent"
    source = "Harvey, Liaw, Portella (2024), Section 5"
    respond = Opponent.respond  # the draws are the gains

    @constant
    def loadings(self, state: State, weights: Array) -> tuple[Any, Array]:
        return 1.0, np.zeros((0, state.game.n))


@trusted
class CommonFactor(Covariance):
    """Every pair of experts has the same correlation."""

    name = "common-factor"
    factors = 1

    def __init__(self, correlation: float = 0.5) -> None:
        if not 0 <= correlation <= 1:
            raise ValueError(f"correlation must lie in [0, 1]; got {correlation!r}")
        self.correlation = correlation

    @constant
    def loadings(self, state: State, weights: Array) -> tuple[Any, Array]:
        shared = np.full((1, state.game.n), math.sqrt(self.correlation))
        return math.sqrt(1 - self.correlation), shared


@trusted
class Antipodal(Covariance):
    """One half of the experts gains what the other loses: Sigma has rank one."""

    name = "antipodal"
    factors = 1
    own_noise = False

    @constant
    def loadings(self, state: State, weights: Array) -> tuple[Any, Array]:
        return 0.0, parity(state.game.n)[None]


@trusted
class Blocks(Covariance):
    """Independent blocks of identical experts."""

    name = "blocks"
    own_noise = False

    def __init__(self, factors: int = 4) -> None:
        self.factors = count("factors", factors)

    @constant
    def loadings(self, state: State, weights: Array) -> tuple[Any, Array]:
        return 0.0, np.eye(self.factors).take(np.arange(state.game.n) % self.factors, axis=1)


@builtin_kernel
def _rotate(t: float, horizon: float, shared: Matrix) -> None:
    """Expert i points at the angle i * spacing. Turning a stretch at a time saves most cosines."""
    cos, sin, done = shared[0], shared[1], 1
    spacing = 2 * math.pi / cos.size * (1 + 3 * t / horizon)
    cos[0], sin[0] = 1.0, 0.0
    while done < cos.size:
        c, s = math.cos(done * spacing), math.sin(done * spacing)
        new_cos, new_sin = cos[done:], sin[done:]
        for i in range(min(done, new_cos.size)):
            new_cos[i], new_sin[i] = c * cos[i] - s * sin[i], s * cos[i] + c * sin[i]
        done *= 2


@trusted
class Rotating(CompiledCovariance):
    """Directions in a plane that turn at different speeds, so that correlations change sign."""

    name = "rotating"
    factors = 2
    own_noise = False
    kernel = _rotate


@builtin_kernel
def _react(weights: Array, own: Array, shared: Matrix) -> None:
    favour = loading = shared[0]
    for i in range(weights.size):
        favour[i] = (weights[i] ** 2) ** 2
    share = 1 / total(favour)
    for i in range(weights.size):
        loading[i] = 0.95 * (1 - 2 * share * favour[i])  # below 1 in size, which keeps `own` smooth
        own[i] = math.sqrt(1 - loading[i] ** 2)


@trusted
class Reacting(CompiledCovariance):
    """Sets the player's favourite against the rest, as a smooth function of the weights.

    When one expert stands out, Sigma nears the v v' of the paper's Section 6.
    """

    name = "reacting"
    factors = 1
    kernel = _react
