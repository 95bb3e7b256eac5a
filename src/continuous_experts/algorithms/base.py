"""The contract of an algorithm."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from copy import copy
from typing import Self, TypeGuard, TypeVar

import numpy as np

from .._checks import Array
from .._jit import Kernel
from .._jit.adapter import blaming
from .._jit.arrays import floats
from .._registry import Named
from ..state import Game, State, Time, ask
from ._calling import Batch, Kernels, for_each_game

Method = TypeVar("Method", bound=Callable[..., object])

Values = float | Array
"""An array, or one number that stands for all its entries."""


class Algorithm(Named, ABC):
    """A rule for choosing weights, to subclass. Only `weights` is required.

    An instance holds parameters and nothing else; what changes in play lives in the `State`.
    Methods get copies, so they may work in place on their arguments.

    Attributes
    ----------
    name : str
        Labels its results. By default it is the class's name.
    source : str
        Where the rule and its bound come from.
    formula : str
        Its bound as text, for `catalogue`.
    needs_horizon : bool
        True if it must know the number of rounds.
    needs_range : bool
        False if the rule and its bound hold for gains of any size.
    discrete_only : bool
        True if it cannot play in continuous time.
    uniform_only : bool
        True if the rule, or its bound, is for the uniform prior only. It then refuses any other.

    Examples
    --------
    >>> import continuous_experts as ce
    >>> class Squares(ce.Algorithm):
    ...     def weights(self, state):
    ...         return np.maximum(state.regret, 0) ** 2
    ...     def bound(self, state, eps):
    ...         return 2 * np.sqrt(state.game.n * state.t)
    >>> bool(ce.simulate(Squares(), "herd", n=4, rounds=100).worst_ratio < 1)
    True
    """

    source = ""
    formula = ""
    needs_horizon = False
    needs_range = True
    discrete_only = False
    uniform_only = False
    has_plain_memory = True  # false only for what `adapt` makes, which keeps objects there

    def start(self, game: Game) -> dict[str, Array]:
        """What one game remembers besides its regret. Engines add a leading axis of games."""
        return {}

    @abstractmethod
    def weights(self, state: State) -> Array:
        """Weights >= 0, shaped like `state.regret`. Engines normalise; all 0 means the prior."""

    def update(self, state: State, gains: Array, excess: Array) -> None:
        """Update `state.memory`. `excess` is gains minus the player's, and is already in regret."""

    def bound(self, state: State, eps: Array) -> Values:
        """A bound on the eps-quantile regret, that broadcasts to (games, eps).

        It must not rise with eps. It is NaN wherever there is none, and is checked elsewhere.
        """
        return np.nan

    def worst_case(self, game: Game, t: int) -> State:
        """A state whose `bound` covers every sequence of t gains in [-1, 1].

        Needed only if `bound` reads `memory`: comparisons leave out such a rule otherwise.
        """
        shapes = {name: np.shape(value) for name, value in self.start(game).items()}
        unknown = {name: np.full((1, *shape), np.nan) for name, shape in shapes.items()}
        return State(game, t, np.full((1, game.n), np.nan), unknown)

    def guarantees(self, game: Game, independent: bool = False) -> bool:
        """Whether `bound` is a theorem in this game; `independent` means Brownian and Sigma = I."""
        return type(self).bound is not Algorithm.bound

    def potential(self, state: State) -> Values:
        """The potential of the rule's analysis, as a column. NaN if it has none."""
        return np.nan

    def objection(self, game: Game) -> str | None:
        """Why the rule cannot play this game, if it cannot."""
        if self.discrete_only and game.continuous:
            return "is defined in discrete time only"
        if self.uniform_only and not game.uniform:
            return "is for the uniform prior only"
        if self.needs_horizon and game.horizon is None:
            return "needs to know the number of rounds: give a horizon"
        return None


def never_falls(bound: Method) -> Method:
    """Mark a `bound` that takes a column of t, and does not fall as a game goes on.

    Games of a `CompiledAlgorithm` with its own `bound` run compiled only with this mark.

    Parameters
    ----------
    bound : callable
        The method.

    Examples
    --------
    >>> import continuous_experts as ce
    >>> from continuous_experts.algorithms.mwu import AnytimeMWU
    >>> class Loose(AnytimeMWU):
    ...     @never_falls
    ...     def bound(self, state, eps):
    ...         return 2 * state.t
    >>> ce.replay(Loose(), [[1, 0], [0, 1]]).bound.values
    array([2., 4.])
    """
    vars(bound)["never_falls"] = True
    return bound


class CompiledAlgorithm(Algorithm):
    """A rule written as kernels, to subclass. Whole games of it run compiled.

    Give the bound as ``factor(game, eps)`` times ``growth(game, t)``, which is sqrt t by default,
    or define `bound`, and mark it `never_falls`.

    Attributes
    ----------
    kernel : Kernel
        Writes ``weights``. It may ask for ``t``, ``regret``, ``prior``, ``experts``, ``horizon``,
        ``constants``, the memory by its names, and the scratch vectors ``work`` and ``spare``.
    learn : Kernel, optional
        Updates the memory. It may also ask for ``gains`` and ``excess``.

    Examples
    --------
    >>> import continuous_experts as ce
    >>> from continuous_experts.kernels import Array, CompiledAlgorithm, compiled, exp, top
    >>> @compiled
    ... def hedge(t: float, regret: Array, prior: Array, weights: Array) -> None:
    ...     leader = top(regret)
    ...     for i in range(regret.size):
    ...         weights[i] = prior[i] * exp((regret[i] - leader) / t**0.5)
    >>> class Hedge(CompiledAlgorithm):
    ...     kernel = hedge
    ...     def factor(self, game, eps):
    ...         return 1 - np.log(eps)
    >>> bool(ce.simulate(Hedge(), "herd", n=16, rounds=1000).worst_ratio < 1)
    True
    """

    kernel: Kernel
    learn: Kernel | None = None
    _prepared: Kernels | None = None

    def constants(self, game: Game) -> Array:
        """Numbers for the kernels, worked out once for a game."""
        return np.zeros(1)

    def factor(self, game: Game, eps: Array) -> Values:
        """The bound is factor(eps) * growth(t), unless `bound` is defined in their place."""
        return np.nan

    def growth(self, game: Game, t: Time) -> Values:
        """How the bound grows with t."""
        root: Values = np.sqrt(t)
        return root

    def bound(self, state: State, eps: Array) -> Values:
        factor: Values = ask(self.factor, state.game, eps)
        growth: Values = ask(self.growth, state.game, state.t)
        return factor * growth

    def guarantees(self, game: Game, independent: bool = False) -> bool:
        defines_factor = type(self).factor is not CompiledAlgorithm.factor
        return defines_factor or not self.separable

    def weights(self, state: State) -> Array:
        weights = np.empty(state.regret.shape)
        self._run("kernel", state, weights, gains=weights, excess=weights)  # it reads neither
        return weights

    def update(self, state: State, gains: Array, excess: Array) -> None:
        if self.learn:
            gains = floats(gains)
            self._run("learn", state, gains, gains, floats(excess))  # it reads no weights

    def _run(self, which: str, state: State, weights: Array, gains: Array, excess: Array) -> None:
        """Calls `kernel` or `learn` for each row of the state, and keeps the memory it leaves."""
        kernels = self.kernels(state)
        kernel = kernels.learn if which == "learn" else kernels.weigh
        memory = kernels.pack(state.memory, len(weights))
        batch = Batch(floats(state.t).ravel(), floats(state.regret), memory, weights, gains, excess)
        with blaming(lambda: f"{self.label}.{which}"):
            for_each_game(kernel, batch, kernels.setting)
        state.memory.update(kernels.unpack(memory))

    def kernels(self, state: State) -> Kernels:
        """Its kernels, ready for this game."""
        if self._prepared:
            return self._prepared
        constants = ask(self.constants, state.game)
        return Kernels(self.kernel, self.learn, state.game, constants, state.memory)

    def prepared_for(self, state: State) -> Self:
        """A copy for this one game and thread, which need not ready its kernels in every round."""
        twin = copy(self)
        twin._prepared = self.kernels(state)  # noqa: SLF001
        return twin

    @property
    def separable(self) -> bool:
        """Whether its bound is `factor` times `growth`."""
        return type(self).bound is CompiledAlgorithm.bound


def compiles(rule: Algorithm) -> TypeGuard[CompiledAlgorithm]:
    """Whether kernels say all there is to say: a subclass may have overridden a method."""
    cls = type(rule)
    if cls.weights is not CompiledAlgorithm.weights or cls.update is not CompiledAlgorithm.update:
        return False
    return cls.bound is CompiledAlgorithm.bound or hasattr(cls.bound, "never_falls")


def state_with(game: Game, t: int, **memory: float) -> State:
    """For `worst_case`: one game at time t, whose memory is these numbers. Its regret is unused."""
    columns = {name: np.full((1, 1), value) for name, value in memory.items()}
    return State(game, t, np.zeros((1, 1)), columns)
