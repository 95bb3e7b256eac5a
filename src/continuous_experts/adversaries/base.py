"""The contracts of an adversary (discrete time) and a covariance process (continuous time)."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.random import Generator

from .._checks import Array
from .._jit import Kernel, Signs
from .._jit.adapter import blaming
from .._jit.arrays import floats
from .._registry import Named
from ..state import Game, State, ask
from . import _calling
from ._calling import VARIANCE_TOLERANCE, Responder, Response
from ._draws import normals

Method = TypeVar("Method", bound=Callable[..., object])

Loadings = tuple[float | Array, Array]
"""Of a `Covariance`: `own` and `shared`."""


class Opponent(Named):
    """Whatever gives the gains: an `Adversary` in rounds, or a `Covariance` in continuous time.

    Engines call `draw` ahead of play, and then `respond` in each round.
    """

    source = "Ours"
    random = True
    """False if every path is the same, so that the grid plays only one."""

    def draw(self, rng: Generator, t: Array, game: Game) -> Array | Signs:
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

    @property
    def compiles(self) -> bool:
        """Whether the compiled driver can play it: as a table of gains, or by its `responder`."""
        return self.oblivious

    def responder(self, game: Game, draws: int) -> Responder:
        """`respond`, compiled, for that many random numbers a round."""
        raise NotImplementedError


class Adversary(Opponent):
    """A source of gains in [-1, 1], to subclass.

    Define ``draw(rng, t, game)`` if the gains ignore the player, ``respond(state, weights, drawn)``
    if they do not, or both. Take all randomness in `draw`, so that every algorithm meets the same.

    Attributes
    ----------
    name : str
        Labels its results. By default it is the class's name.
    random : bool
        False if every path is the same.

    Examples
    --------
    >>> import continuous_experts as ce
    >>> class Contrary(ce.Adversary):
    ...     def respond(self, state, weights, drawn):
    ...         return np.where(weights == weights.max(axis=1, keepdims=True), -1.0, 1.0)
    >>> ce.simulate("uniform", Contrary(), n=2, rounds=4, prior=[0.75, 0.25]).regret.values[0, -1]
    np.float64(6.0)
    """


class CompiledAdversary(Adversary):
    """An adversary whose response is a kernel, to subclass.

    Attributes
    ----------
    kernel : Kernel
        Writes ``gains``. It may ask for ``t``, ``horizon``, ``regret``, ``prior``, ``weights`` and
        ``drawn``, the round's row of what `draw` gave.

    Examples
    --------
    >>> import continuous_experts as ce
    >>> from continuous_experts.kernels import Array, CompiledAdversary, compiled
    >>> @compiled
    ... def punish(weights: Array, gains: Array) -> None:
    ...     gains[:] = 1.0
    ...     gains[weights.argmax()] = -1.0
    >>> class Contrary(CompiledAdversary):
    ...     kernel = punish
    >>> ce.simulate("uniform", Contrary(), n=2, rounds=4).regret.values[0, -1]
    np.float64(4.0)
    """

    kernel: Kernel

    def respond(self, state: State, weights: Array, drawn: Array) -> Array:
        response = self.responder(state.game, np.size(drawn[0])).given(drawn)
        gains, _, _ = _run_kernel(self, response, state, weights)
        return gains

    @property
    def compiles(self) -> bool:
        return type(self).respond is CompiledAdversary.respond

    def responder(self, game: Game, draws: int) -> Responder:
        return _calling.adversary_responder(self.kernel, game, draws)


def _run_kernel(
    opponent: Opponent, response: Response, state: State, weights: Array
) -> tuple[Array, Array, Array]:
    """One round of each of the state's games. Returns the gains, and the two loadings."""
    assert isinstance(response.context, _calling.Context)
    times = floats(state.t).ravel()
    regret = floats(state.regret)
    weights = floats(weights)
    with blaming(lambda: f"{opponent.label}.kernel"):
        return _calling.for_each_game(response.answer, times, regret, weights, response.context)


def constant(loadings: Method) -> Method:
    """Mark `loadings` that ignore the time and the player, so that games can run compiled.

    Parameters
    ----------
    loadings : callable
        The method of a `Covariance`.

    Examples
    --------
    >>> import continuous_experts as ce
    >>> class Identical(ce.Covariance):
    ...     factors, own_noise = 1, False
    ...     @constant
    ...     def loadings(self, state, weights):
    ...         return 0.0, np.ones((1, state.game.n))
    >>> float(ce.diffuse("mwu-anytime", Identical(), n=3, steps=10).regret.max())
    0.0
    """
    vars(loadings)["constant"] = True
    return loadings


class Covariance(Opponent, ABC):
    """Brownian experts, to subclass: dG_i = own_i dW_i + sum_k shared[k, i] dF_k.

    W and F are independent Brownian motions. Sigma is diag(own^2) + shared.T @ shared, and is
    never formed. Its diagonal must be 1. Define ``loadings(state, weights)``.

    Attributes
    ----------
    factors : int
        The number of the shared motions F.
    own_noise : bool
        False if `own` is always 0, which saves drawing W.

    Examples
    --------
    >>> import continuous_experts as ce
    >>> class Market(ce.Covariance):
    ...     factors = 1
    ...     def loadings(self, state, weights):
    ...         return 0.6, np.full((1, state.game.n), 0.8)
    >>> bool(ce.diffuse("hypergeometric", Market(), n=4, steps=200).worst_ratio < 1)
    True
    """

    factors = 0
    own_noise = True

    @abstractmethod
    def loadings(self, state: State, weights: Array) -> Loadings:
        """`own` and `shared`, which broadcast to (games, n) and (games, factors, n)."""

    def _motions(self, game: Game) -> int:
        """The number of Brownian motions: those of F, and then those of W."""
        return self.factors + (game.n if self.own_noise else 0)

    def draw(self, rng: Generator, t: Array, game: Game) -> Array:
        return normals(rng, len(t), self._motions(game))

    def respond(self, state: State, weights: Array, drawn: Array) -> Array:
        """dG / sqrt(dt)."""
        self._require_one_each(drawn.shape[1], state.game)
        own, shared = self.exposures(state, weights)
        gains = np.empty(weights.shape)
        _calling.mix_each_game(floats(drawn), own, shared, gains)
        return gains

    def exposures(self, state: State, weights: Array) -> tuple[Array, Array]:
        """The loadings, checked, and in their full shapes: (games, n) and (games, factors, n)."""
        own, shared = ask(self.loadings, state, weights)
        if not self.own_noise:
            own = np.zeros(np.shape(own))
        variance = own**2 + np.einsum("...ki,...ki->...i", shared, shared)
        if not np.abs(variance - 1).max() < VARIANCE_TOLERANCE:
            raise ValueError(
                f"{self.label}: own^2 + sum of shared^2 must be 1 for every expert. "
                "`shared` has a row for each factor, and a column for each expert"
            )
        games, n = weights.shape
        own = np.broadcast_to(own, (games, n))
        shared = np.broadcast_to(shared, (games, self.factors, n))
        return floats(own), floats(shared)

    def _require_one_each(self, draws: int, game: Game) -> None:
        if draws != self._motions(game):
            raise ValueError(f"{self.label} must draw one number for each Brownian motion")

    @property
    def compiles(self) -> bool:
        cls = type(self)
        has_kernel = cls.loadings is CompiledCovariance.loadings
        is_constant = hasattr(cls.loadings, "constant")
        return self.oblivious or (cls.respond is Covariance.respond and (has_kernel or is_constant))

    def responder(self, game: Game, draws: int) -> Responder:
        self._require_one_each(draws, game)
        if isinstance(self, CompiledCovariance) and not hasattr(self.loadings, "constant"):
            return self.kernel_responder(game)
        at_start = State(game, 0.0, np.zeros((1, game.n)))  # any state will do
        own, shared = self.exposures(at_start, weights=game.prior[None])
        return _calling.covariance_responder(_calling.keep_loadings, game, own[0], shared[0])


class CompiledCovariance(Covariance):
    """A covariance process whose loadings come from a kernel, to subclass.

    Attributes
    ----------
    kernel : Kernel
        Writes ``own``, and ``shared``, a `Matrix` with a row for each factor. It may ask for ``t``,
        ``horizon``, ``regret``, ``prior`` and ``weights``.

    Examples
    --------
    >>> import continuous_experts as ce
    >>> from continuous_experts.kernels import Array, CompiledCovariance, Matrix, compiled
    >>> @compiled
    ... def split(weights: Array, shared: Matrix) -> None:
    ...     shared[0, :] = 1.0
    ...     shared[0, weights.argmax()] = -1.0
    >>> class Split(CompiledCovariance):
    ...     kernel, factors, own_noise = split, 1, False
    >>> bool(ce.diffuse("hypergeometric", Split(), n=4, steps=200).worst_ratio < 1)
    True
    """

    kernel: Kernel

    def loadings(self, state: State, weights: Array) -> Loadings:
        no_moves = np.zeros((len(weights), self._motions(state.game)))
        response = self.kernel_responder(state.game).given(no_moves)
        _, own, shared = _run_kernel(self, response, state, weights)
        return own, shared

    def kernel_responder(self, game: Game) -> Responder:
        """Its kernel, with room for the loadings that it writes."""
        own = np.zeros(game.n)
        shared = np.zeros((self.factors, game.n))
        return _calling.covariance_responder(self.kernel, game, own, shared)


def parity(n: int) -> Array:
    """+1, -1, +1, ...: two halves of the experts."""
    return np.where(np.arange(n) % 2, -1.0, 1.0)
