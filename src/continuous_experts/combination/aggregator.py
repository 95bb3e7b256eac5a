"""Aggregates one group's forecasts: a player and a loss, taken through rows as outcomes arrive."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from .._checks import Array
from .._jit import Whole
from .._jit.arrays import floats, read_only
from ..adversaries._calling import Response
from ..algorithms.base import compiles
from ..engine.driver import ANY_FINITE, GainSource
from ..engine.player import Player
from ..reading.keys import Mask, Positions
from ..reading.kinds import LARGEST
from ..state import State, ask
from . import rowwise
from .losses import Loss
from .schedule import Schedule, run_starts

_CHUNK_CELLS = 2**16  # that are scored at a time
_ROUNDING = 1e-9


@dataclass
class RowArrays:
    """A whole table's numbers. Each group's aggregator reads and writes its own rows.

    Each array has one entry for each row, unless it says otherwise.
    """

    forecasts: Array
    """(rows, experts)"""
    outcomes: Array
    given: Whole
    """The number of forecasts."""
    slots: Whole
    """The row's place in `used`."""
    used: Array
    """(slots, experts): the weights that were used."""
    predictions: Array
    errors: Array
    slopes: Array
    """Of the loss, at the prediction."""
    bound: Array

    @classmethod
    def blank(cls, forecasts: Array, outcomes: Array, given: Whole, kept: Mask) -> "RowArrays":
        """The weights are kept for the rows `kept`. The rest share the last slot."""
        slots = np.where(kept, np.cumsum(kept) - 1, kept.sum())
        used = np.empty((kept.sum() + 1, forecasts.shape[1]))
        predictions, errors, slopes, bound = np.full((4, len(outcomes)), np.nan)
        return cls(forecasts, outcomes, given, slots, used, predictions, errors, slopes, bound)

    @property
    def weights(self) -> Array:
        """(rows, experts), if those of every row were kept."""
        return self.used[:-1]


class Scored(NamedTuple):
    """Some rows, with the loss in each, and the regret to each expert after it."""

    rows: Positions
    loss: Array
    regret: Array


@dataclass
class Aggregator:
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
        return cls(player, loss, value_range, np.zeros(n), np.zeros(n), np.zeros(1))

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
        rule, rows = self.player.rule, schedule.rows
        steps = self._steps(arrays, schedule)
        closes = steps.plan[:, rowwise.CLOSES] > 0
        self.player.allow(int(closes.sum()))
        if compiles(rule) and self.loss.gradient is None:
            bounds = self._play_compiled(steps, closes)
        else:
            bounds = self._play_in_python(steps)

        first = 0
        for bound in bounds:
            played = slice(first, first + bound.size)
            arrays.bound[rows[played]] = self.unit * (bound + steps.owed[played])
            first += bound.size
            yield bound.size
        if not ask(rule.guarantees, self.player.state.game):
            arrays.bound[rows] = np.nan

    def _steps(self, arrays: RowArrays, schedule: Schedule) -> rowwise.Steps:
        """Turns a schedule into the steps that `rowwise` describes."""
        rule, game = self.player.rule, self.player.state.game
        rows, known, rounds = schedule
        if rule.needs_range:  # a sum of several rows' gains would leave [-1, 1]
            rounds = np.arange(rows.size)
        round_start = run_starts(rounds)

        def anywhere_in_round(holds: Mask) -> Mask:
            return np.asarray(np.bincount(round_start, holds)[round_start] > 0)

        scored = (arrays.given[rows] > 0) & ~np.isnan(arrays.outcomes[rows])
        is_last_in_round = np.append(np.diff(rounds) > 0, True)
        predicted = np.bincount(known, minlength=rows.size)  # how many rows, at each step
        plan = np.empty((rows.size, rowwise.PLAN_COLUMNS), dtype=np.int64)
        plan[:, rowwise.TO] = np.cumsum(predicted)
        plan[:, rowwise.FROM] = plan[:, rowwise.TO] - predicted
        plan[:, rowwise.ARRIVING] = rows
        plan[:, rowwise.SCORED] = scored
        plan[:, rowwise.CLOSES] = is_last_in_round & anywhere_in_round(scored)
        plan[:, rowwise.STALE] = anywhere_in_round(scored & (known != round_start))
        return rowwise.Steps(
            first=0,
            plan=plan,
            queue=rows[np.argsort(known, kind="stable")].astype(np.int64),
            forecasts=read_only(arrays.forecasts),
            outcomes=read_only(arrays.outcomes),
            slots=arrays.slots,
            used=arrays.used,
            predictions=arrays.predictions,
            errors=arrays.errors,
            slopes=arrays.slopes,
            prior=floats(game.prior),
            loss=self.loss.shape,
            unit=float(self.unit),
            bounded=bool(rule.needs_range),
            round_gains=np.zeros(game.n),
            lateness=self.lateness,
            owed=np.empty(rows.size),
        )

    def _play_compiled(self, steps: rowwise.Steps, closes: Mask) -> Iterator[Array]:
        """Yields the rule's own bound after each step, for a block of steps at a time."""
        answer = rowwise.answer(steps)

        def source(block: slice) -> GainSource:
            response = Response(answer, steps._replace(first=block.start))
            return GainSource("the forecasts", ANY_FINITE, response)

        for played in self.player.play_compiled(source, closes):
            yield played.bound

    def _play_in_python(self, steps: rowwise.Steps) -> Iterator[Array]:
        """The same, a step at a time, for a rule or a gradient that is written in Python."""
        best_expert = np.array([1 / self.player.state.game.experts])  # as a quantile
        for step in range(len(steps.plan)):
            self.player.play(partial(self._gains, step, steps))
            yield self.player.bound(best_expert)

    def _gains(self, step: int, steps: rowwise.Steps, state: State, weights: Array) -> Array | None:
        """The answer to the weights, as (1, experts); or None if this step ends no round."""
        rowwise.predict(step, state.regret[0], weights[0], steps)
        if self.loss.gradient is not None and steps.plan[step, rowwise.SCORED]:
            row = steps.plan[step, rowwise.ARRIVING]
            outcome = steps.outcomes[row]
            steps.slopes[row] = self.loss.slope(outcome + steps.errors[row], outcome)
        gains = np.empty(weights.shape)
        if not rowwise.take_in(step, weights[0], gains[0], steps):
            return None
        if steps.bounded and gains.max() > 1 + _ROUNDING:
            raise ValueError("the gradient is steeper inside value_range than at its ends")
        return gains

    def score(self, arrays: RowArrays, rows: Positions) -> Iterator[Scored]:
        """Adds the predictions as issued to `regret` and `expert_loss`, a chunk at a time."""
        size = max(_CHUNK_CELLS // self.regret.size, 1)
        for first in range(0, rows.size, size):
            chunk = rows[first : first + size]
            forecasts = arrays.forecasts[chunk]
            predictions, outcomes = arrays.predictions[chunk], arrays.outcomes[chunk]
            if self.loss.known:
                ours = self.loss(predictions, outcomes)
                theirs = self.loss(forecasts, outcomes[:, None])
            else:  # the loss's linearisation, which is 0 at the prediction
                ours = 0 * outcomes
                theirs = arrays.slopes[chunk, None] * (forecasts - predictions[:, None])
            regret = np.empty(forecasts.shape)
            rowwise.tally(floats(ours), floats(theirs), self.regret, self.expert_loss, regret)
            yield Scored(chunk, ours if self.loss.known else ours * np.nan, regret)
