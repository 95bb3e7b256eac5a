"""One game of a rule, on gains from outside: what `Learner` and `Combiner` are made of."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._checks import ANY_FINITE, Array, count, distribution, fits_in_memory, numbers
from .._jit import Matrix, mode
from .._jit.arrays import Mask, floats
from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm, compiles
from ..state import Game, State, copied, rows_of
from ..storage import Variables, labelled
from .bounds import bounds_at
from .driver import CompiledDriver, GainSource, Steps
from .match import block_size
from .rounds import Answer, Step, Transcript, begin, choose, play_round
from .weights import Monitor


class Played(NamedTuple):
    """Some consecutive steps."""

    rows: slice
    """Their places among all the steps that were asked for."""
    transcript: Transcript
    bound: Array
    """The rule's bound on the regret to the best expert, after each step."""


@dataclass
class Player:
    """A rule in the middle of one game.

    Its first rounds run as Python and the later ones compiled, by their numbers alone. So a game
    that is saved and resumed has the same numbers, to the bit, as one that is not.
    """

    rule: Algorithm
    state: State
    """Its `t` is the number of rounds played."""
    monitor: Monitor

    @classmethod
    def start(
        cls, algorithm: str | Algorithm, n: int, prior: ArrayLike | None, horizon: int | None
    ) -> "Player":
        n = count("n", n)
        fits_in_memory(16 * n, f"A learner with n = {n:,}")
        rule = ALGORITHMS.resolve(algorithm)
        horizon = None if horizon is None else count("horizon", horizon)
        game = Game(distribution(prior, n), horizon)
        with mode.sized_job(1, n):
            return cls(rule, begin(rule, game), Monitor(rule.label))

    def copy(self) -> "Player":
        self._require_numbers_in_memory()
        monitor = self.monitor.sibling()
        monitor.histories[:] = self.monitor.histories
        return Player(self.rule, copied(self.state), monitor)

    def ahead(self) -> tuple["Player", Array]:
        """A copy of this player that has chosen the coming round's weights, and those weights."""
        draft = self.copy()
        draft.state.t += 1
        with mode.sized_job(draft.state.t, draft.state.game.n):
            weights = choose(draft.rule, draft.state, draft.monitor)[0]
        draft.state.t -= 1
        return draft, weights

    def weights(self) -> Array:
        return self.ahead()[1]

    def allow(self, rounds: int) -> None:
        """Refuses to play that many more rounds, if they would pass the horizon."""
        horizon = self.state.game.horizon
        if horizon is not None and self.state.t + rounds > horizon:
            raise ValueError(f"cannot play past the horizon of {horizon} rounds")

    def bound(self, eps: Array) -> Array:
        """The bound on the eps-quantile regret so far, shaped like `eps`."""
        if self.state.t == 0:
            return np.zeros(eps.shape)[()]
        with mode.sized_job(self.state.t, self.state.game.n):
            bound = bounds_at(self.rule, self.state, eps.ravel())
        return np.broadcast_to(bound, (1, eps.size)).reshape(eps.shape).copy()[()]

    def play(self, answer: Answer, weights: Matrix | None = None) -> Transcript | None:
        """One round. `weights` may come from `ahead`."""
        t = self.state.t + 1
        with mode.sized_job(t, self.state.game.n):
            return play_round(self.rule, self.state, answer, Step.round(t), self.monitor, weights)

    def play_table(self, gains: Matrix) -> Iterator[Played]:
        """A round for each row of gains. The transcripts are detailed."""
        if compiles(self.rule):

            def source(rows: slice) -> GainSource:
                return GainSource("the table", ANY_FINITE, floats(gains[rows]))

            yield from self.play_compiled(source, np.ones(len(gains), dtype=bool), detailed=True)
            return
        for row in range(len(gains)):
            rows = slice(row, row + 1)
            transcript = self.play(lambda *_, rows=rows: gains[rows])
            assert transcript
            yield Played(rows, transcript, self.bound(self._best_expert()))

    def play_compiled(
        self, source: Callable[[slice], GainSource], ends_round: Mask, detailed: bool = False
    ) -> Iterator[Played]:
        """Plays a step for each entry of `ends_round`. `source(rows)` answers in those steps."""
        ended = self.state.t + np.cumsum(ends_round, dtype=float)
        steps = Steps(t=ended - ends_round + 1, ended=ended, root_dt=np.ones(ended.size))
        in_python = int((steps.t <= mode.most_small_rounds(self.state.game.n)).sum())
        for stretch in (range(in_python), range(in_python, ended.size)):
            if stretch:
                yield from self._play_stretch(source, steps, stretch, detailed)

    def _play_stretch(
        self, source: Callable[[slice], GainSource], steps: Steps, stretch: range, detailed: bool
    ) -> Iterator[Played]:
        """Steps that all run in one mode, a block at a time."""
        assert compiles(self.rule)
        n, first_round = self.state.game.n, int(steps.t[stretch.start])
        size = min(block_size(4 * n), len(stretch))  # a transcript has four matrices
        with mode.sized_job(first_round, n):
            driver = CompiledDriver(self.rule, self.state, size, detailed)
        for first in stretch[::size]:
            rows = slice(first, min(first + size, stretch.stop))
            block = Steps(*(times[rows] for times in steps))
            with mode.sized_job(first_round, n):
                transcript = driver.play(source(rows), block, self.monitor)
                bound = self._bounds_after(transcript.after)
            yield Played(rows, transcript, bound)
        self.state = replace(rows_of(transcript.after, [-1]), t=int(block.ended[-1]))

    def _bounds_after(self, states: State) -> Array:
        """For each row. Until the first round has ended, the bound is 0."""
        started = replace(states, t=np.maximum(states.t, 1))
        bounds = bounds_at(self.rule, started, self._best_expert())
        return np.where(states.t > 0, bounds, 0.0)[:, 0]

    def _best_expert(self) -> Array:
        """The eps at which quantile regret is the regret to the best expert."""
        return np.array([1 / self.state.game.experts])

    def _require_numbers_in_memory(self) -> None:
        if not self.rule.has_plain_memory:
            raise ValueError(
                f"{self.rule.label} is an adapted class, whose state cannot be copied or saved. "
                "Use an instance of the class itself, or write the rule as an Algorithm."
            )

    def to_dataset(self) -> xr.Dataset:
        self._require_numbers_in_memory()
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
        """The inverse of `to_dataset`. Files hold no code, so a user's rule must be given."""
        try:
            rule = _saved_rule(saved, algorithm)
            prior = saved["prior"].values
            player = cls.start(rule, prior.size, prior, json.loads(saved.attrs["horizon"]))
            state = player.state
            state.game = replace(state.game, prior=prior)  # as saved, not normalised again
            state.t = int(saved["rounds"])
            state.regret[0] = numbers("regret", saved["regret"])
            for key, value in state.memory.items():
                value[0] = saved[f"memory_{key}"].values
        except KeyError as error:
            raise ValueError(f"the saved file is incomplete: {error}") from None
        return player


def _saved_rule(saved: xr.Dataset, given: Algorithm | None) -> Algorithm:
    name = saved.attrs["algorithm"]
    parameters = json.loads(saved.attrs["parameters"])
    rule = ALGORITHMS.resolve(given or name)
    if (rule.label, rule.parameters) != (name, parameters):
        raise ValueError(
            f"the file was saved with {name} {parameters}, not {rule.label} "
            f"{rule.parameters}: pass that instance as `algorithm`"
        )
    return rule
