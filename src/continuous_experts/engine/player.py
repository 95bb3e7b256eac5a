"""One game of a rule, on gains from outside: what `Learner` and `Combiner` are made of."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._checks import Array, count, distribution, fits_in_memory, numbers
from .._jit import Matrix
from .._jit.arrays import floats
from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm, compiles
from ..state import Game, State, copied, rows_of
from ..storage import Variables, labelled
from .bounds import bounds_at
from .match import block_size
from .rounds import CompiledDriver, Side, Times, Transcript, Watch, begin, choose, play_round


@dataclass
class Player:
    rule: Algorithm
    state: State
    """Its `t` is the number of rounds played."""
    watch: Watch

    @classmethod
    def start(
        cls, algorithm: str | Algorithm, n: int, prior: ArrayLike | None, horizon: int | None
    ) -> "Player":
        n = count("n", n)
        fits_in_memory(16 * n, f"A learner with n = {n:,}")
        rule = ALGORITHMS.resolve(algorithm)
        horizon = None if horizon is None else count("horizon", horizon)
        return cls(rule, begin(rule, Game(distribution(prior, n), horizon)), Watch(rule))

    def copy(self) -> "Player":
        watch = Watch(self.rule, 1, self.watch)
        watch.faint[:] = self.watch.faint
        return Player(self.rule, copied(self.state), watch)

    def ahead(self) -> tuple["Player", Array]:
        """The weights for the coming round, and a copy of this player that has chosen them."""
        draft = self.copy()
        draft.state.t += 1
        weights = choose(draft.rule, draft.state, draft.watch)[0]
        draft.state.t -= 1
        return draft, weights

    def weights(self) -> Array:
        return self.ahead()[1]

    def allow(self, rounds: int) -> None:
        horizon = self.state.game.horizon
        if horizon is not None and self.state.t + rounds > horizon:
            raise ValueError(f"cannot play past the horizon of {horizon} rounds")

    def play(
        self, answer: Callable[[State, Matrix], Matrix | None], shown: Matrix | None = None
    ) -> Transcript | None:
        """One round."""
        t = self.state.t + 1
        return play_round(self.rule, self.state, answer, Times(t, t, 1), self.watch, shown)

    def play_compiled(
        self, side: Callable[[slice], Side], counts: Any, detailed: bool = False
    ) -> Iterator[Transcript]:
        """A step for each entry of `counts`, which says whether the step ends a round."""
        assert compiles(self.rule)
        ended = self.state.t + np.cumsum(counts, dtype=float)
        size = min(block_size(4 * self.state.game.n), ended.size)
        driver = CompiledDriver(self.rule, self.state, size, detailed)
        for first in range(0, ended.size, size):
            part = slice(first, first + size)
            times = Times(ended[part] - counts[part] + 1, ended[part], np.ones(ended[part].size))
            transcript = driver.play(side(part), times, self.watch)
            yield transcript
        self.state = replace(rows_of(transcript.after, [-1]), t=int(ended[-1]))

    def play_table(self, gains: Matrix) -> Iterator[Transcript]:
        if compiles(self.rule):
            yield from self.play_compiled(
                lambda rows: Side("the table", 1e300, floats(gains[rows])),
                np.ones(len(gains)),
                True,
            )
        else:
            for row in gains:
                yield self.play(lambda *_, row=row: row[None])  # type: ignore[misc]

    def bound(self, eps: Array) -> Any:
        if self.state.t == 0:
            return np.zeros(eps.shape)[()]
        bound = np.broadcast_to(bounds_at(self.rule, self.state, eps.ravel()), (1, eps.size))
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
