"""The contracts of an adversary (discrete time) and a covariance process (continuous time)."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.random import Generator

from .._checks import Array
from .._jit import Kernel, Matrix, compiled
from .._registry import Named
from ..state import Game, State
from ._draws import normals

F = TypeVar("F", bound=Callable[..., Any])
Response = tuple[list[Kernel], dict[str, Any]]  # kernels that write the gains, and their own arrays


class Opponent(Named):
    """Engines call `draw` ahead of play, and then `respond` in each round."""

    random = True
    """False if every path is the same, so that the grid plays only one."""

    def draw(self, rng: Generator, t: Array, game: Game) -> Array:
        """One path's randomness for the consecutive rounds `t`, a row for each."""
        return np.zeros((len(t), 1))

    def respond(self, state: State, weights: Array, drawn: Array) -> Array:
        """This round's gains, a row for each game, having seen the player's weights."""
        return drawn

    def objection(self, game: Game) -> str | None:
        """Why it cannot play this game, if it cannot."""
        return None

    @property
    def oblivious(self) -> bool:
        """Whether `draw` gives the gains themselves."""
        return type(self).respond is Opponent.respond

    def response(self, game: Game) -> Response | None:
        """`respond` for the compiled loop, if it has such a form."""
        return None


class Adversary(Opponent):
    """Gains in [-1, 1]. Define `draw` if they ignore the player, `respond` if not, or both."""


class CompiledAdversary(Adversary):
    """An adversary whose response is a kernel. docs/extending.md says what it may ask for."""

    kernel: Kernel

    def respond(self, state: State, weights: Array, drawn: Array) -> Array:
        gains, (responder, arrays) = np.empty(weights.shape), self._parts(state.game)
        responder(len(gains), **_seen(state, weights), **arrays, drawn=_rows(drawn), gains=gains)
        return gains

    def response(self, game: Game) -> Response | None:
        responder, arrays = self._parts(game)
        return ([responder], arrays) if type(self).respond is CompiledAdversary.respond else None

    def _parts(self, game: Game) -> tuple[Kernel, dict[str, Any]]:
        keys = np.empty(2 * game.n, dtype=np.int64)
        return self.kernel.by_position("weights", "drawn", "gains"), {"keys": keys}


def _rows(values: Any) -> Array:
    return np.ascontiguousarray(values, dtype=float)


def _seen(state: State, weights: Array) -> dict[str, Any]:
    game = state.game
    arrays = {"regret": state.regret, "weights": weights, "prior": game.prior}
    numbers = {"t": state.t, "horizon": game.horizon or np.nan}
    return {name: _rows(values) for name, values in (arrays | numbers).items()}


def constant(loadings: F) -> F:
    """Marks `loadings` that ignore the time and the player. The compiled loop asks only once."""
    vars(loadings)["constant"] = True
    return loadings


@compiled
def _mix(drawn: Array, own: Array, shared: Matrix, gains: Array) -> None:
    factors, noise = len(shared), drawn[len(shared) :]
    for i in range(gains.size):
        gains[i] = own[i] * noise[i] if noise.size else 0.0
    for k in range(factors):
        move, loading = drawn[k], shared[k]
        for i in range(gains.size):
            gains[i] += move * loading[i]


class Covariance(Opponent, ABC):
    """dG_i = own_i dW_i + sum_k shared_ik dF_k, with W and F independent Brownian motions.

    Sigma is diag(own^2) + shared shared', and is never formed. Its diagonal must be 1.
    """

    factors = 0
    own_noise = True
    """False if `own` is always 0, which saves drawing W."""

    @abstractmethod
    def loadings(self, state: State, weights: Array) -> tuple[Any, Array]:
        """`own` and `shared`, which broadcast to (games, n) and (games, factors, n)."""

    def draw(self, rng: Generator, t: Array, game: Game) -> Array:
        return normals(rng, len(t), self.factors + self.own_noise * game.n)

    def respond(self, state: State, weights: Array, drawn: Array) -> Array:
        """dG / sqrt(dt)."""
        gains = np.empty(weights.shape)
        if drawn.shape[1] != self.factors + self.own_noise * state.game.n:
            raise ValueError(f"{self.label} must draw one number for each Brownian motion")
        _mix(len(gains), **self.exposures(state, weights), drawn=_rows(drawn), gains=gains)
        return gains

    def exposures(self, state: State, weights: Array) -> dict[str, Array]:
        """The loadings, checked, and in their full shapes."""
        own, shared = self.loadings(state, weights)
        variance = own**2 * self.own_noise + np.einsum("...ki,...ki->...i", shared, shared)
        if not np.abs(variance - 1).max() < 1e-9:
            raise ValueError(f"{self.label}: own^2 + sum of shared^2 must be 1 for every expert")
        games, n = weights.shape
        return {
            "own": _rows(np.broadcast_to(own * self.own_noise, (games, n))).copy(),
            "shared": _rows(np.broadcast_to(shared, (games, self.factors, n))).copy(),
        }

    def response(self, game: Game) -> Response | None:
        own = type(self)
        if own.draw is not Covariance.draw or not (
            self.oblivious or own.respond is Covariance.respond
        ):
            return None
        if own.loadings is CompiledCovariance.loadings:
            kernels = [self.kernel, _mix]  # type: ignore[attr-defined]
        elif hasattr(own.loadings, "constant"):
            kernels = [_mix]
        else:
            return None
        return kernels, self.exposures(State(game, 0.0, np.zeros((1, game.n))), game.prior[None])


class CompiledCovariance(Covariance):
    """A process whose kernel writes `own` and `shared` at every step."""

    kernel: Kernel

    def loadings(self, state: State, weights: Array) -> tuple[Any, Array]:
        own, shared = np.zeros(weights.shape), np.zeros((len(weights), self.factors, state.game.n))
        self.kernel(len(own), **_seen(state, weights), own=own, shared=shared)
        return own, shared


def parity(n: int) -> Array:
    """+1, -1, +1, ...: two halves of the experts."""
    return 1.0 - 2 * (np.arange(n) & 1)
