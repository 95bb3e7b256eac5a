"""An algorithm on gains that the user supplies."""

import json
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from . import storage
from ._checks import Array, count, distribution, fits_in_memory, fractions, gains_in_range, numbers
from .algorithms import ALGORITHMS
from .algorithms.base import Algorithm
from .engine.player import begin, choose, settle
from .state import Game
from .storage import Variables, labelled
from .storage.atomic import PathLike


class Learner:
    """Plays one round at a time. An update that is refused changes nothing.

    >>> learner = Learner("hypergeometric", n=2)
    >>> learner.update([1, -1])
    >>> learner.regret, learner.weights.round(2)
    (array([ 1., -1.]), array([0.91, 0.09]))
    """

    def __init__(
        self,
        algorithm: str | Algorithm,
        n: int,
        *,
        prior: ArrayLike | None = None,
        horizon: int | None = None,
    ) -> None:
        n = count("n", n)
        fits_in_memory(16 * n, f"A learner with n = {n:,}")
        self._rule = ALGORITHMS.resolve(algorithm)
        horizon = None if horizon is None else count("horizon", horizon)
        self._state = begin(self._rule, Game(distribution(prior, n), horizon))
        self._coming: Array | None = None

    def __repr__(self) -> str:
        return f"Learner({self._rule.label!r}, n={self._state.game.n}, rounds={self.rounds})"

    @property
    def rounds(self) -> int:
        """The number of rounds played."""
        return self._state.t

    @property
    def regret(self) -> Array:
        """Each expert's total gain minus the player's."""
        return self._state.regret[0].copy()

    @property
    def weights(self) -> Array:
        """The weights for the coming round."""
        if self._coming is None:
            self._coming = choose(self._rule, replace(self._state, t=self.rounds + 1))[0]
        return self._coming.copy()

    def update(self, gains: ArrayLike) -> None:
        """Play `weights` against one gain for each expert."""
        gains, n = numbers("gains", gains), self._state.game.n
        if gains.shape != (n,):
            raise ValueError(f"gains must have shape ({n},), one per expert; got {gains.shape}")
        gains_in_range(gains, self._rule.needs_range)
        self._advance(self.weights, gains)

    def _advance(self, weights: Array, gains: Array) -> None:
        self._allow(1)
        memory = {key: value.copy() for key, value in self._state.memory.items()}
        state = replace(self._state, t=self.rounds + 1, memory=memory)
        settle(self._rule, state, weights[None], gains[None])
        self._state, self._coming = state, None

    def _allow(self, rounds: int) -> None:
        horizon = self._state.game.horizon
        if horizon is not None and self.rounds + rounds > horizon:
            raise ValueError(f"cannot play past the horizon of {horizon} rounds")

    def bound(self, eps: ArrayLike | None = None) -> Any:
        """The declared bound on the eps-quantile regret so far; by default, on the largest."""
        eps = fractions(1 / self._state.game.experts if eps is None else eps)
        if self.rounds == 0:
            return np.zeros(eps.shape)[()]
        bound = np.broadcast_to(self._rule.bound(self._state, eps.ravel()), (1, eps.size))
        return bound.reshape(eps.shape).copy()[()]

    def save(self, path: PathLike) -> None:
        """Write the learner to a NetCDF file, atomically."""
        storage.save(self._to_dataset(), path, "learner")

    @classmethod
    def load(cls, path: PathLike, algorithm: Algorithm | None = None) -> "Learner":
        """Read a saved learner. Files hold no code: give an instance of a class of your own."""
        return cls._from_dataset(storage.load(path, "learner"), algorithm)

    def _to_dataset(self) -> xr.Dataset:
        state = self._state
        variables: Variables = {
            "prior": ("expert", state.game.prior, "prior"),
            "regret": ("expert", state.regret[0], "regret to each expert"),
            "rounds": ((), self.rounds, "rounds played"),
        }
        for key, value in state.memory.items():
            axes = [f"{key}_{axis}" for axis in range(value.ndim - 1)]
            variables[f"memory_{key}"] = (axes, value[0], f"the algorithm's {key}")
        attributes = {
            "algorithm": self._rule.label,
            "parameters": json.dumps(self._rule.parameters),
            "horizon": json.dumps(state.game.horizon),
        }
        return xr.Dataset(labelled(variables), attrs=attributes)

    @classmethod
    def _from_dataset(cls, saved: xr.Dataset, algorithm: Algorithm | None) -> "Learner":
        try:
            name, parameters = saved.attrs["algorithm"], json.loads(saved.attrs["parameters"])
            rule = ALGORITHMS.resolve(algorithm or name)
            if (rule.label, rule.parameters) != (name, parameters):
                raise ValueError(
                    f"the file was saved with {name} {parameters}, not {rule.label} "
                    f"{rule.parameters}: pass that instance as `algorithm`"
                )
            prior, horizon = saved["prior"].values, json.loads(saved.attrs["horizon"])
            learner = cls(rule, prior.size, prior=prior, horizon=horizon)
            state = learner._state
            state.game = replace(state.game, prior=prior)  # as saved, not normalised again
            state.t, state.regret[0] = int(saved["rounds"]), numbers("regret", saved["regret"])
            for key, value in state.memory.items():
                value[0] = saved[f"memory_{key}"].values
        except KeyError as error:
            raise ValueError(f"the saved file is incomplete: {error}") from None
        return learner


def replay(
    algorithm: str | Algorithm,
    gains: ArrayLike,
    *,
    prior: ArrayLike | None = None,
    horizon: int | None = None,
) -> xr.Dataset:
    """Play against gains[t, expert]. The horizon is len(gains) unless one is given.

    Row t of `weights` was played before round t's gains were seen; row t of `regret` includes them.

    >>> replay("uniform", [[1, 0], [1, 0]]).regret.sel(t=2).values
    array([ 1., -1.])
    """
    table = numbers("gains", gains)
    if table.ndim != 2 or 0 in table.shape:
        raise ValueError(f"gains must have shape (rounds, experts), not empty; got {table.shape}")
    rounds, n = table.shape
    fits_in_memory(3 * table.size, f"Replaying {rounds:,} rounds of {n:,} experts")
    learner = Learner(algorithm, n, prior=prior, horizon=rounds if horizon is None else horizon)
    learner._allow(rounds)
    rule, state = learner._rule, learner._state
    gains_in_range(table, rule.needs_range)

    weights, regret, bound = np.empty((rounds, n)), np.empty((rounds, n)), np.empty((rounds, 1))
    best_eps = np.array([1 / state.game.experts])
    for row in range(rounds):
        state.t, now = row + 1, slice(row, row + 1)
        weights[now] = choose(rule, state)
        settle(rule, state, weights[now], table[now])
        regret[now], bound[now] = state.regret, rule.bound(state, best_eps)

    variables: Variables = {
        "weights": (("t", "expert"), weights, "weights played"),
        "regret": (("t", "expert"), regret, "regret to each expert"),
        "bound": ("t", bound[:, 0], "declared bound on regret"),
    }
    coordinates: Variables = {
        "t": ("t", np.arange(1, rounds + 1), "round"),
        "expert": ("expert", np.asarray(getattr(gains, "columns", range(n))), "expert"),
    }
    return xr.Dataset(labelled(variables), labelled(coordinates), {"algorithm": rule.label})
