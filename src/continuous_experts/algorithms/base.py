"""The contract of an algorithm."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from .._checks import Array
from .._jit import Kernel, jit
from .._registry import Named
from ..special.series import SCRATCH
from ..state import Game, State


class Algorithm(Named, ABC):
    """A rule for choosing weights. Only `weights` is required.

    An instance holds parameters and nothing else; what changes in play lives in the `State`.
    """

    source = ""
    """Where the rule and its bound come from."""
    needs_horizon = False
    needs_range = True
    """False if the rule and its bound hold for gains of any size."""
    discrete_only = False

    def start(self, game: Game) -> dict[str, Array]:
        """What one game remembers besides its regret. Engines add a leading axis of games."""
        return {}

    @abstractmethod
    def weights(self, state: State) -> Array:
        """Weights >= 0, shaped like `state.regret`. Engines normalise; all 0 means the prior."""

    def update(self, state: State, gains: Array, excess: Array) -> None:
        """Update `state.memory`. `excess` is gains minus the player's, and is already in regret."""

    def bound(self, state: State, eps: Array) -> Any:
        """A bound on the eps-quantile regret, that broadcasts to (games, eps). NaN if none."""
        return np.nan

    def worst_case(self, game: Game, t: int) -> State:
        """A state whose `bound` covers every sequence of t gains in [-1, 1].

        Needed only if `bound` reads `memory`: comparisons leave out such a rule otherwise.
        """
        unknown = {key: np.full((1, *np.shape(v)), np.nan) for key, v in self.start(game).items()}
        return State(game, t, np.full((1, game.n), np.nan), unknown)

    def guarantees(self, game: Game, independent: bool = False) -> bool:
        """Whether `bound` is a theorem in this game; `independent` means Brownian and Sigma = I."""
        return type(self).bound is not Algorithm.bound

    def potential(self, state: State) -> Any:
        """The potential of the rule's analysis, as a column. NaN if it has none."""
        return np.nan

    def objection(self, game: Game) -> str | None:
        """Why the rule cannot play this game, if it cannot."""
        if self.discrete_only and game.continuous:
            return "is defined in discrete time only"
        if self.needs_horizon and game.horizon is None:
            return "needs to know the number of rounds: give a horizon"
        return None


class CompiledAlgorithm(Algorithm):
    """A rule with no memory, written as a kernel, so that the compiled loop can play it.

    The kernel takes (t, regret, prior, constants, out, scratch), for one game.
    """

    kernel: Kernel

    @abstractmethod
    def constants(self, game: Game) -> Array: ...

    @abstractmethod
    def factor(self, game: Game, eps: Array) -> Any:
        """The bound is factor(eps) * growth(t), so that a long run works out the factors once."""

    def growth(self, game: Game, t: Any) -> Any:
        return np.sqrt(t)

    def bound(self, state: State, eps: Array) -> Any:
        return self.factor(state.game, eps) * self.growth(state.game, state.t)

    def weights(self, state: State) -> Array:
        constants = self.constants(state.game)[None]
        times = np.full(len(state.regret), state.t, dtype=float)
        return weigh_rows(self.kernel.pointer, times, state.regret, state.game.prior, constants)


@jit
def weigh_rows(weigh: Any, times: Array, regret: Array, prior: Array, constants: Array) -> Array:
    out, scratch = np.empty(regret.shape), np.empty(SCRATCH)
    for row in range(len(regret)):
        weigh(times[row], regret[row], prior, constants[row % len(constants)], out[row], scratch)
    return out
