"""One game of a rule, on gains from outside: what `Learner` and `Combiner` are made of."""

import json
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._checks import Array, count, distribution, fits_in_memory, numbers
from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm
from ..state import Game, State
from ..storage import Variables, labelled
from .rounds import begin, choose, settle


@dataclass
class Player:
    rule: Algorithm
    state: State
    """Its `t` is the number of rounds played."""

    @classmethod
    def start(
        cls, algorithm: str | Algorithm, n: int, prior: ArrayLike | None, horizon: int | None
    ) -> "Player":
        n = count("n", n)
        fits_in_memory(16 * n, f"A learner with n = {n:,}")
        rule = ALGORITHMS.resolve(algorithm)
        horizon = None if horizon is None else count("horizon", horizon)
        return cls(rule, begin(rule, Game(distribution(prior, n), horizon)))

    def copy(self) -> "Player":
        memory = {key: value.copy() for key, value in self.state.memory.items()}
        return Player(
            self.rule, replace(self.state, regret=self.state.regret.copy(), memory=memory)
        )

    def weights(self) -> Array:
        """For the coming round."""
        weights: Array = choose(self.rule, replace(self.state, t=self.state.t + 1))[0]
        return weights

    def allow(self, rounds: int) -> None:
        horizon = self.state.game.horizon
        if horizon is not None and self.state.t + rounds > horizon:
            raise ValueError(f"cannot play past the horizon of {horizon} rounds")

    def advance(self, weights: Array, gains: Array) -> None:
        self.allow(1)
        self.state.t += 1
        settle(self.rule, self.state, weights[None], gains[None])

    def bound(self, eps: Array) -> Any:
        if self.state.t == 0:
            return np.zeros(eps.shape)[()]
        bound = np.broadcast_to(self.rule.bound(self.state, eps.ravel()), (1, eps.size))
        return bound.reshape(eps.shape).copy()[()]

    def to_dataset(self) -> xr.Dataset:
        state = self.state
        variables: Variables = {
            "prior": ("expert", state.game.prior, "prior"),
            "regret": ("expert", state.regret[0], "regret to each expert"),
            "rounds": ((), state.t, "rounds played"),
        }
        for key, value in state.memory.items():
            axes = [f"{key}_{axis}" for axis in range(value.ndim - 1)]
            variables[f"memory_{key}"] = (axes, value[0], f"the algorithm's {key}")
        attributes = {
            "algorithm": self.rule.label,
            "parameters": json.dumps(self.rule.parameters),
            "horizon": json.dumps(state.game.horizon),
        }
        return xr.Dataset(labelled(variables), attrs=attributes)

    @classmethod
    def from_dataset(cls, saved: xr.Dataset, algorithm: Algorithm | None) -> "Player":
        try:
            name, parameters = saved.attrs["algorithm"], json.loads(saved.attrs["parameters"])
            rule = ALGORITHMS.resolve(algorithm or name)
            if (rule.label, rule.parameters) != (name, parameters):
                raise ValueError(
                    f"the file was saved with {name} {parameters}, not {rule.label} "
                    f"{rule.parameters}: pass that instance as `algorithm`"
                )
            prior, horizon = saved["prior"].values, json.loads(saved.attrs["horizon"])
            player = cls.start(rule, prior.size, prior, horizon)
            state = player.state
            state.game = replace(state.game, prior=prior)  # as saved, not normalised again
            state.t, state.regret[0] = int(saved["rounds"]), numbers("regret", saved["regret"])
            for key, value in state.memory.items():
                value[0] = saved[f"memory_{key}"].values
        except KeyError as error:
            raise ValueError(f"the saved file is incomplete: {error}") from None
        return player
