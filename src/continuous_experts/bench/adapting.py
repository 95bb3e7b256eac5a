"""`adapt`: a rule from a class that plays one game, and keeps its state on `self`."""

import inspect
import re
from collections.abc import Callable
from copy import copy
from functools import partial
from numbers import Real
from typing import Literal, get_args

import numpy as np

from .._checks import Array
from .._jit import Matrix
from .._trust import trusted
from ..algorithms.base import Algorithm
from ..state import Game, State

Takes = Literal["losses", "gains", "rewards"]

_INSTANCES = "instances"  # in the state's memory: one for each game
_TABLE = re.compile(r"(loss|gain|reward|cost|table).*")  # as a first parameter
_FROM_THE_GAME = ("horizon", "prior")  # what a constructor may ask for, besides n


def adapt(
    cls: Callable[..., object],
    /,
    *,
    predict: str = "predict",
    update: str = "update",
    takes: Takes = "losses",
    name: str | None = None,
    **parameters: object,
) -> Algorithm:
    """Make a rule of a class that plays one game, as most published code does.

    Each game gets a new instance. In each round, ``predict()`` gives the weights, and then
    ``update(losses)`` is told each expert's loss.

    Parameters
    ----------
    cls : class, or a function that makes an instance
        It is given the number of experts, as ``n`` or as its first argument. It is also given
        ``horizon`` and ``prior``, if it has parameters of those names.
    predict : str, default "predict"
        The method that returns the weights, or the attribute that holds them.
    update : str, default "update"
        The method that is told how the round went.
    takes : {"losses", "gains", "rewards"}, default "losses"
        What that method is given: losses in [0, 1], gains in [-1, 1], or rewards in [0, 1].
    name : str, optional
        Labels its results. By default it is the class's name.
    **parameters
        Any others for the constructor, such as a learning rate.

    Returns
    -------
    Algorithm
        For `check`, `worst_case`, `compare`, `simulate` and `replay`.

    Examples
    --------
    >>> import continuous_experts as ce
    >>> class Hedge:
    ...     def __init__(self, n, rate):
    ...         self.w, self.rate = np.ones(n) / n, rate
    ...     def predict(self):
    ...         return self.w
    ...     def update(self, losses):
    ...         self.w *= np.exp(-self.rate * losses)
    ...         self.w /= self.w.sum()
    >>> rule = ce.adapt(Hedge, rate=np.log(3))
    >>> ce.replay(rule, losses=[[0, 1], [0, 1]]).weights.values[-1]
    array([0.75, 0.25])
    """
    if isinstance(cls, Algorithm) or (isinstance(cls, type) and issubclass(cls, Algorithm)):
        raise ValueError("a subclass of Algorithm needs no adapting: pass on an instance of it")
    if not (isinstance(cls, type | partial) or inspect.isroutine(cls)):
        kind = type(cls).__name__
        raise ValueError(
            f"adapt makes a new instance for each game, so give it the class, as in adapt({kind}), "
            "and not an instance"
        )
    if takes not in get_args(Takes):
        raise ValueError(f"takes must be one of {', '.join(get_args(Takes))}; got {takes!r}")
    return Adapted(cls, predict, update, takes, name, parameters)


@trusted  # the class itself is never shown the state, and its weights are copied
class Adapted(Algorithm):
    """What `adapt` returns. Its memory is an array of instances, which cannot be saved."""

    discrete_only = True
    has_plain_memory = False

    def __init__(
        self,
        make: Callable[..., object],
        predict: str,
        update: str,
        takes: Takes,
        name: str | None,
        parameters: dict[str, object],
    ) -> None:
        self._make = make
        self._predict = predict
        self._update = update
        self._parameters = parameters
        self.takes = takes

        origin = make.func if isinstance(make, partial) else make
        self.name = str(name or getattr(origin, "__name__", "rule").strip("<>"))
        self.uniform_only = bool(getattr(origin, "uniform_only", False))
        signature = inspect.signature(make)
        self._asks_for = [one for one in _FROM_THE_GAME if one in signature.parameters]
        self.needs_horizon = "horizon" in self._asks_for
        self._takes_n_by_name = "n" in signature.parameters
        if not isinstance(origin, type) and _TABLE.fullmatch(next(iter(signature.parameters), "")):
            raise ValueError(self._not_a_table_function())
        self._require_arguments(signature)
        if isinstance(origin, type):
            self._require_method(origin, "update", update)

    @property
    def parameters(self) -> dict[str, object]:
        return {
            name: np.asarray(value).item() if isinstance(value, Real) else value
            for name, value in self._parameters.items()
            if isinstance(value, Real | str | None)
        }

    def _arguments(self, game: Game) -> tuple[list[int], dict[str, object]]:
        known = {"horizon": game.horizon, "prior": game.prior.copy()}
        by_name = {name: known[name] for name in self._asks_for} | self._parameters
        if self._takes_n_by_name:
            return [], by_name | {"n": game.n}
        return [game.n], by_name

    def _require_arguments(self, signature: inspect.Signature) -> None:
        for name in self._parameters.keys() & {"n", "prior"}:
            raise ValueError(f"{name} comes from each game, and cannot be given to adapt")
        by_place, by_name = self._arguments(Game(np.ones(1), 1))
        try:
            signature.bind(*by_place, **by_name)
        except TypeError as error:
            raise ValueError(
                f"cannot call {self.name}{signature}: {error}. It is given n, and `horizon` and "
                f"`prior` by those names. Give any others as in adapt({self.name}, rate=0.1), or "
                f"rename them as in adapt(lambda n, horizon: {self.name}(n, T=horizon))."
            ) from None

    def _not_a_table_function(self) -> str:
        return (
            f"{self.name} is called with the number of experts, and must give an object that plays "
            "one round at a time. A function of the whole table of losses cannot be adapted, as "
            "the adversary answers each round's weights. Put the body of its loop into a class, "
            "with predict() and update(losses)."
        )

    def _require_method(self, owner: object, option: str, name: str) -> None:
        if name not in dir(owner):
            others = ", ".join(one for one in dir(owner) if not one.startswith("_")) or "nothing"
            raise ValueError(
                f"{self.name} has no `{name}`. Give the right name, as in "
                f'adapt({self.name}, {option}="..."). It has: {others}.'
            )

    def weights(self, state: State) -> Matrix:
        games, n = state.regret.shape
        if _INSTANCES not in state.memory:
            state.memory[_INSTANCES] = self._instances(state.game, games)
        given = [self._prediction(instance) for instance in state.memory[_INSTANCES]]
        try:
            weights = np.array(given, dtype=float).reshape(games, n)
        except (TypeError, ValueError):
            raise ValueError(self._complaint(given[0], n)) from None
        if "prior" not in self._asks_for and not state.game.uniform:
            weights[~weights.any(axis=1)] = 1.0  # all zeros cannot mean a prior that it never saw
        return weights

    def _instances(self, game: Game, games: int) -> Array:
        instances = np.empty(games, dtype=object)
        for k in range(games):
            by_place, by_name = self._arguments(game)
            try:
                instances[k] = self._make(*by_place, **by_name)
            except (TypeError, AttributeError, IndexError) as error:
                if inspect.isfunction(self._make) and self.name != "lambda":
                    raise ValueError(f"{error}. {self._not_a_table_function()}") from error
                raise
        if isinstance(instances[0], np.ndarray):
            raise ValueError(self._not_a_table_function())
        self._require_method(instances[0], "predict", self._predict)
        self._require_method(instances[0], "update", self._update)
        return instances

    def _prediction(self, instance: object) -> object:
        found = getattr(instance, self._predict)
        return copy(found() if callable(found) else found)  # the next one may reuse its array

    def _complaint(self, given: object, n: int) -> str:
        demand = f"{self.name}.{self._predict} must give {n} weights, one for each expert"
        if isinstance(given, Real):
            return (
                f"{demand}; got the one number {given}. A randomised rule should return the "
                "distribution that it draws from, and not the expert that it drew."
            )
        return f"{demand}; got {given!r:.80}"

    def update(self, state: State, gains: Matrix, excess: Matrix) -> None:
        if self.takes == "losses":
            told = (1 - gains) / 2
        elif self.takes == "rewards":
            told = (1 + gains) / 2
        else:
            told = gains.copy()
        for instance, row in zip(state.memory[_INSTANCES], told, strict=True):
            getattr(instance, self._update)(row)
