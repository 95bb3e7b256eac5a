"""Aggregates one group's forecasts: a player and a loss, taken through rows as outcomes arrive."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._checks import ANY_FINITE, Array
from ..._jit import Matrix, entry, helper, mode
from ..._jit.arrays import floats
from ...adversaries._calling import Response
from ...algorithms.base import compiles
from ...engine.driver import GainSource
from ...engine.player import Player
from ...state import State, ask
from ..reading.keys import Mask, Positions
from ..reading.kinds import LARGEST
from . import rowwise
from .losses import Loss
from .rowwise import GroupRun, RowArrays
from .schedule import Schedule, run_starts

_CHUNK_CELLS = 2**16  # that are scored at a time
_ROUNDING = 1e-9  # by which a gain may pass 1


class Scored(NamedTuple):
    """Some rows, with the loss in each, and the regret to each expert after it."""

    rows: Positions
    loss: Array
    regret: Array


@dataclass
class Aggregator:
    """One group's combination so far."""

    player: Player
    loss: Loss
    value_range: tuple[float, float] | None
    regret: Array
    """(experts,), in the loss itself."""
    expert_loss: Array
    """(experts,)"""
    lateness: Array
    """(1,): what late outcomes add to the bound, in gains. Compiled code adds to it in place."""

    @classmethod
    def start(
        cls, player: Player, loss: Loss, value_range: tuple[float, float] | None
    ) -> "Aggregator":
        if value_range is None and player.rule.needs_range:
            raise ValueError(
                f"{player.rule.label} needs bounded gains: give value_range=(low, high), "
                "an interval that holds every forecast and outcome"
            )
        if value_range is not None:
            is_pair = np.shape(value_range) == (2,)
            if not (is_pair and -LARGEST <= value_range[0] < value_range[1] <= LARGEST):
                raise ValueError(
                    f"value_range must be (low, high), finite, low < high; got {value_range!r}"
                )
            value_range = float(value_range[0]), float(value_range[1])
        n = player.state.game.n
        return cls(
            player,
            loss,
            value_range,
            regret=np.zeros(n),
            expert_loss=np.zeros(n),
            lateness=np.zeros(1),
        )

    def copy(self) -> "Aggregator":
        return replace(
            self,
            player=self.player.copy(),
            regret=self.regret.copy(),
            expert_loss=self.expert_loss.copy(),
            lateness=self.lateness.copy(),
        )

    @property
    def unit(self) -> float:
        """The loss that a gain of 1 stands for."""
        if not (self.player.rule.needs_range and self.value_range):
            return 1.0
        low, high = self.value_range
        return self.loss.steepest(low, high) * (high - low) / 2

    def play(self, arrays: RowArrays, schedule: Schedule) -> Iterator[int]:
        """Fills in these rows' predictions, weights and bound. Yields how many more are done."""
        rule, game = self.player.rule, self.player.state.game
        rows = schedule.rows
        run = GroupRun(
            offset=0,
            steps=_steps(arrays, schedule, rule.needs_range),
            queue=rows[np.argsort(schedule.known, kind="stable")].astype(np.int64),
            table=arrays,
            prior=floats(game.prior),
            loss=self.loss.coefficients,
            unit=float(self.unit),
            needs_range=bool(rule.needs_range),
            round_gains=np.zeros(game.n),
            lateness=self.lateness,
            owed=np.empty(rows.size),
        )
        self.player.allow(int(run.steps["ends_round"].sum()))
        if compiles(rule) and self.loss.gradient is None:
            bounds = self._play_compiled(run)
        else:
            bounds = self._play_in_python(run)

        done = 0
        for bound in bounds:
            played = slice(done, done + bound.size)
            arrays.bound[rows[played]] = self.unit * (bound + run.owed[played])
            done += bound.size
            yield bound.size
        if not ask(rule.guarantees, game):
            arrays.bound[rows] = np.nan

    def _play_compiled(self, run: GroupRun) -> Iterator[Array]:
        """Yields the rule's own bound after each step, for a block of steps at a time."""

        def source(block: slice) -> GainSource:
            response = Response(rowwise.ANSWER, run._replace(offset=block.start))
            return GainSource("the forecasts", ANY_FINITE, response)

        for played in self.player.play_compiled(source, run.steps["ends_round"].astype(bool)):
            yield played.bound

    def _play_in_python(self, run: GroupRun) -> Iterator[Array]:
        """The same, a step at a time, for a rule or a gradient that is written in Python."""
        best_expert = np.array([1 / self.player.state.game.experts])  # as an eps
        for j in range(run.steps.size):
            self.player.play(partial(self._answer, j, run))
            yield self.player.bound(best_expert)

    def _answer(self, j: int, run: GroupRun, state: State, weights: Matrix) -> Matrix | None:
        """Step j's gains, as (1, experts); or None if it ends no round."""
        rowwise.predict(j, state.regret[0], weights[0], run)
        if self.loss.gradient is not None and run.steps[j]["is_scored"]:
            row = run.steps[j]["arriving"]
            outcome = run.table.outcomes[row]
            prediction = outcome + run.table.errors[row]  # the outcome itself, if within rounding
            run.table.slopes[row] = self.loss.slope(prediction, outcome)
        gains = np.empty(weights.shape)
        ends_round = rowwise.take_in(j, weights[0], gains[0], run)
        if not ends_round:
            return None
        if run.needs_range and gains.max() > 1 + _ROUNDING:
            raise ValueError("the gradient is steeper inside value_range than at its ends")
        return gains

    def score(self, arrays: RowArrays, rows: Positions) -> Iterator[Scored]:
        """Adds the predictions as issued to `regret` and `expert_loss`, a chunk at a time."""
        size = max(_CHUNK_CELLS // self.regret.size, 1)
        for first in range(0, rows.size, size):
            chunk = rows[first : first + size]
            forecasts = arrays.forecasts[chunk]
            predictions = arrays.predictions[chunk]
            outcomes = arrays.outcomes[chunk]
            if self.loss.known:
                ours = self.loss(predictions, outcomes)
                theirs = self.loss(forecasts, outcomes[:, None])
            else:  # the loss's linearisation, which is 0 at the prediction
                ours = np.where(np.isnan(outcomes), np.nan, 0.0)
                theirs = arrays.slopes[chunk, None] * (forecasts - predictions[:, None])
            regret = np.empty(forecasts.shape)
            with mode.sized_job(*forecasts.shape):
                _add_losses(floats(ours), floats(theirs), self.regret, self.expert_loss, regret)
            yield Scored(chunk, ours if self.loss.known else np.full(chunk.size, np.nan), regret)


def _steps(arrays: RowArrays, schedule: Schedule, needs_range: bool) -> NDArray[np.void]:
    """A schedule as a `rowwise.STEP` for each of its rows."""
    rows, known, rounds = schedule
    if needs_range:  # a sum of several rows' gains would leave [-1, 1]
        rounds = np.arange(rows.size)
    round_start = run_starts(rounds)

    def anywhere_in_round(holds: Mask) -> Mask:
        return np.asarray(np.bincount(round_start, holds)[round_start] > 0)

    is_scored = (arrays.given[rows] > 0) & ~np.isnan(arrays.outcomes[rows])
    is_last_in_round = np.append(np.diff(rounds) > 0, True)
    predicted = np.bincount(known, minlength=rows.size)  # how many rows, at each step
    steps = np.empty(rows.size, dtype=rowwise.STEP)
    steps["stop"] = np.cumsum(predicted)
    steps["first"] = steps["stop"] - predicted
    steps["arriving"] = rows
    steps["is_scored"] = is_scored
    steps["ends_round"] = is_last_in_round & anywhere_in_round(is_scored)
    steps["is_stale"] = anywhere_in_round(is_scored & (known != round_start))
    return steps


@entry
def _add_losses(
    ours: Array, theirs: Matrix, regret: Array, expert_loss: Array, regret_after: Matrix
) -> None:
    """Adds each row's losses to the two totals, and writes the regret after each row."""
    for row in range(ours.size):
        _add_row(ours[row], theirs[row], regret, expert_loss, regret_after[row])


@helper
def _add_row(
    ours: float, theirs: Array, regret: Array, expert_loss: Array, regret_after: Array
) -> None:
    for i in range(regret.size):
        regret_after[i] = regret[i] + _or_zero(ours - theirs[i])
    for i in range(regret.size):
        regret[i] = regret_after[i]
        expert_loss[i] += _or_zero(theirs[i])


@helper
def _or_zero(value: float) -> float:
    return 0.0 if math.isnan(value) else value
