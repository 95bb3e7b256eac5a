"""Covariance processes for the continuous game of Section 2."""

import math

import numpy as np

from .._checks import Array, count
from .._jit import Matrix, builtin_kernel
from .._jit.sums import total
from .._trust import trusted
from ..state import State
from .base import CompiledCovariance, Covariance, Loadings, Opponent, constant, parity

_SPACING_GROWTH = 3  # what the angle between neighbours gains by the horizon, in units of itself
_LARGEST_LOADING = 0.95  # below 1, which keeps `own` a smooth function of the weights


@trusted
class Independent(Covariance):
    """The experts are independent Brownian motions: Sigma = I."""

    name = "independent"
    source = "Harvey, Liaw, Portella (2024), Section 5"
    respond = Opponent.respond  # the draws are the gains

    @constant
    def loadings(self, state: State, weights: Array) -> Loadings:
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
    def loadings(self, state: State, weights: Array) -> Loadings:
        shared = np.full((1, state.game.n), math.sqrt(self.correlation))
        return math.sqrt(1 - self.correlation), shared


@trusted
class Antipodal(Covariance):
    """One half of the experts gains what the other loses: Sigma has rank one."""

    name = "antipodal"
    factors = 1
    own_noise = False

    @constant
    def loadings(self, state: State, weights: Array) -> Loadings:
        return 0.0, parity(state.game.n)[None]


@trusted
class Blocks(Covariance):
    """Independent blocks of identical experts."""

    name = "blocks"
    own_noise = False

    def __init__(self, factors: int = 4) -> None:
        self.factors = count("factors", factors)

    @constant
    def loadings(self, state: State, weights: Array) -> Loadings:
        block_of_each = np.arange(state.game.n) % self.factors
        return 0.0, np.eye(self.factors).take(block_of_each, axis=1)


@builtin_kernel
def _rotate(t: float, horizon: float, shared: Matrix) -> None:
    """Expert i's two loadings are the cosine and the sine of i * spacing.

    The first `done` experts, turned by done * spacing, give the next ones. That saves most cosines.
    """
    cos = shared[0]
    sin = shared[1]
    spacing = 2 * math.pi / cos.size * (1 + _SPACING_GROWTH * t / horizon)
    cos[0] = 1.0
    sin[0] = 0.0
    done = 1
    while done < cos.size:
        turn_cos = math.cos(done * spacing)
        turn_sin = math.sin(done * spacing)
        next_cos = cos[done:]
        next_sin = sin[done:]
        for i in range(min(done, next_cos.size)):
            old_cos, old_sin = cos[i], sin[i]
            next_cos[i] = turn_cos * old_cos - turn_sin * old_sin
            next_sin[i] = turn_sin * old_cos + turn_cos * old_sin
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
    """An expert's loading is 1 - 2 (its share of the fourth powers of the weights), scaled."""
    loading = shared[0]
    favour = loading  # until the loadings are written
    for i in range(weights.size):
        favour[i] = (weights[i] ** 2) ** 2
    inverse_total = 1 / total(favour)
    for i in range(weights.size):
        loading[i] = _LARGEST_LOADING * (1 - 2 * inverse_total * favour[i])
        own[i] = math.sqrt(1 - loading[i] ** 2)


@trusted
class Reacting(CompiledCovariance):
    """Sets the player's favourite against the rest, as a smooth function of the weights.

    When one expert stands out, Sigma nears the v v' of the paper's Section 6.
    """

    name = "reacting"
    factors = 1
    kernel = _react
