"""The contract of an algorithm."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeGuard, TypeVar

import numpy as np

from .._checks import Array
from .._jit import Kernel
from .._registry import Named
from ..special.series import SCRATCH
from ..state import Game, State

F = TypeVar("F", bound=Callable[..., Any])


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


def never_falls(bound: F) -> F:
    """Marks a `bound` that takes a column of t, and does not fall as a game goes on.

    The compiled loop then works it out only in the rounds that could set a record.
    """
    vars(bound)["never_falls"] = True
    return bound


class CompiledAlgorithm(Algorithm):
    """A rule written as kernels, which serve every engine. docs/extending.md says what they get."""

    kernel: Kernel
    """Writes the weights."""
    learn: Kernel | None = None
    """Updates the memory."""

    def constants(self, game: Game) -> Array:
        return np.zeros(1)

    def factor(self, game: Game, eps: Array) -> Any:
        """The bound is factor(eps) * growth(t), unless `bound` is defined in their place."""
        return np.nan

    def growth(self, game: Game, t: Any) -> Any:
        return np.sqrt(t)

    def bound(self, state: State, eps: Array) -> Any:
        return self.factor(state.game, eps) * self.growth(state.game, state.t)

    def guarantees(self, game: Game, independent: bool = False) -> bool:
        return not self.separable or type(self).factor is not CompiledAlgorithm.factor

    def weights(self, state: State) -> Array:
        weights = np.empty(state.regret.shape)
        self.weigher(len(weights), **self.arrays(state), weights=weights)
        return weights

    def update(self, state: State, gains: Array, excess: Array) -> None:
        if self.learn:
            gains, excess = (np.ascontiguousarray(v, dtype=float) for v in (gains, excess))
            self.learn(len(gains), **self.arrays(state), gains=gains, excess=excess)

    @property
    def weigher(self) -> Kernel:
        return self.kernel.by_position("t", "regret", "prior", "constants", "weights", "scratch")

    @property
    def separable(self) -> bool:
        return type(self).bound is CompiledAlgorithm.bound

    def arrays(self, state: State) -> dict[str, Any]:
        """What its kernels may ask for by name, besides the round's weights, gains and excess."""
        game = state.game
        return state.memory | {
            "t": np.asarray(state.t, dtype=float),
            "regret": np.ascontiguousarray(state.regret, dtype=float),
            "prior": np.ascontiguousarray(game.prior, dtype=float),
            "experts": game.experts,
            "horizon": game.horizon or np.nan,
            "constants": np.ascontiguousarray(self.constants(game), dtype=float),
            "work": np.empty(game.n),
            "spare": np.empty(game.n),
            "scratch": np.empty(SCRATCH),
        }


def compiles(rule: Algorithm) -> TypeGuard[CompiledAlgorithm]:
    """Whether kernels say all there is to say: a subclass may have overridden a method."""
    own = type(rule)
    if own.weights is not CompiledAlgorithm.weights or own.update is not CompiledAlgorithm.update:
        return False
    return own.bound is CompiledAlgorithm.bound or hasattr(own.bound, "never_falls")
