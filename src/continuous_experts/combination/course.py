"""One combination: a player and a loss, taken through some rows as their outcomes arrive."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from .._checks import Array
from .._jit import Whole
from .._jit.arrays import floats, read_only
from ..adversaries._calling import Response
from ..algorithms.base import compiles
from ..engine.driver import ANY_FINITE, GainSource
from ..engine.player import Player
from ..reading.table import LARGEST
from ..state import State, ask
from . import rowwise
from .losses import Loss
from .schedule import Schedule, run_starts

_CHUNK_CELLS = 2**16


@dataclass
class Sheet:
    """A whole table's numbers. Each combination reads and writes its own rows."""

    forecasts: Array
    outcomes: Array
    given: Whole
    slots: Whole
    """Each row's place in `used`."""
    used: Array
    predictions: Array
    errors: Array
    slopes: Array
    bound: Array

    @classmethod
    def blank(cls, forecasts: Array, outcomes: Array, given: Whole, weighed: Any) -> "Sheet":
        """The weights are kept for the rows `weighed`. The rest share one more slot."""
        slots = np.where(weighed, np.cumsum(weighed) - 1, weighed.sum())
        used = np.empty((weighed.sum() + 1, forecasts.shape[1]))
        return cls(forecasts, outcomes, given, slots, used, *np.full((4, len(outcomes)), np.nan))


@dataclass
class Course:
    player: Player
    loss: Loss
    value_range: tuple[float, float] | None
    totals: Array
    """Regret, and the experts' losses."""
    lateness: Array
    """What late outcomes add to the bound, in gains."""

    @classmethod
    def start(cls, player: Player, loss: Loss, value_range: Any) -> "Course":
        if value_range is None and player.rule.needs_range:
            raise ValueError(
                f"{player.rule.label} needs bounded gains: give value_range=(low, high), "
                "an interval that holds every forecast and outcome"
            )
        if value_range is not None:
            if np.shape(value_range) != (2,) or not (
                -LARGEST <= value_range[0] < value_range[1] <= LARGEST
            ):
                raise ValueError(
                    f"value_range must be (low, high), finite, low < high; got {value_range!r}"
                )
            value_range = float(value_range[0]), float(value_range[1])
        return cls(player, loss, value_range, np.zeros((2, player.state.game.n)), np.zeros(1))

    def copy(self) -> "Course":
        player, totals, lateness = self.player.copy(), self.totals.copy(), self.lateness.copy()
        return replace(self, player=player, totals=totals, lateness=lateness)

    @property
    def unit(self) -> float:
        """The loss that a gain of 1 stands for."""
        if not (self.player.rule.needs_range and self.value_range):
            return 1.0
        low, high = self.value_range
        return self.loss.steepest(low, high) * (high - low) / 2

    def play(self, sheet: Sheet, schedule: Schedule, done: Callable[[int], None]) -> None:
        """Plans the steps that `rowwise` describes, and has a driver play them."""
        rule, game = self.player.rule, self.player.state.game
        rows, known, rounds = schedule
        if rule.needs_range:  # a sum of rows' gains would leave [-1, 1]
            rounds = np.arange(rows.size)
        scored = (sheet.given[rows] > 0) & ~np.isnan(sheet.outcomes[rows])
        opened = run_starts(rounds)
        closes = np.append(np.diff(rounds) > 0, True) & (np.bincount(opened, scored)[opened] > 0)
        stale = np.bincount(opened, scored & (known != opened))[opened]
        self.player.allow(int(closes.sum()))

        order = np.argsort(known, kind="stable")
        edges = np.append(0, np.cumsum(np.bincount(known, minlength=rows.size)))
        plan = np.column_stack([edges[:-1], edges[1:], rows, scored, closes, stale > 0])
        steps = rowwise.Steps(
            0, plan.astype(np.int64), rows[order].astype(np.int64), read_only(sheet.forecasts),
            read_only(sheet.outcomes), sheet.slots, sheet.used, sheet.predictions, sheet.errors,
            sheet.slopes, floats(game.prior), self.loss.shape, float(self.unit),
            bool(rule.needs_range), np.zeros(game.n), self.lateness, np.empty(rows.size),
        )  # fmt: skip
        compiled, first = compiles(rule) and self.loss.gradient is None, 0
        for bound in self._compiled(steps, closes) if compiled else self._plain(steps):
            part = slice(first, first := first + bound.size)
            sheet.bound[rows[part]] = self.unit * (bound + steps.owed[part])
            done(bound.size)
        if not ask(rule.guarantees, game):
            sheet.bound[rows] = np.nan

    def _compiled(self, steps: rowwise.Steps, closes: Any) -> Iterator[Array]:
        """Yields the rule's own bound after each step."""
        answer = rowwise.answer(steps)

        def source(rows: slice) -> GainSource:
            response = Response(answer, steps._replace(first=rows.start))
            return GainSource("the forecasts", ANY_FINITE, response)

        for played in self.player.play_compiled(source, closes):
            yield played.bound

    def _plain(self, steps: rowwise.Steps) -> Iterator[Array]:
        """The same, around a rule or a gradient that is written in Python."""
        player = self.player
        for j in range(len(steps.plan)):
            player.play(partial(self._answer, j, steps))
            yield player.bound(np.array([1 / player.state.game.experts]))

    def _answer(self, j: int, steps: rowwise.Steps, state: State, weights: Array) -> Array | None:
        rowwise.predict(j, state.regret[0], weights[0], steps)
        if self.loss.gradient is not None and steps.plan[j, rowwise.SCORED]:
            row = steps.plan[j, rowwise.ARRIVING]
            outcome = steps.outcomes[row]
            steps.slopes[row] = self.loss.slope(outcome + steps.errors[row], outcome)
        gains = np.empty(weights.shape)
        if not rowwise.take_in(j, weights[0], gains[0], steps):
            return None
        if steps.bounded and gains.max() > 1 + 1e-9:
            raise ValueError("the gradient is steeper inside value_range than at its ends")
        return gains

    def score(self, sheet: Sheet, rows: Whole) -> Iterator[tuple[Whole, Array, Array]]:
        """Adds the predictions as issued to the totals. Yields some rows, their loss and regret."""
        size = max(_CHUNK_CELLS // self.totals.shape[1], 1)
        for part in (rows[first : first + size] for first in range(0, rows.size, size)):
            offered, prediction, seen = (
                sheet.forecasts[part],
                sheet.predictions[part],
                sheet.outcomes[part],
            )
            if self.loss.known:
                own, theirs = self.loss(prediction, seen), self.loss(offered, seen[:, None])
            else:  # regret in the loss's linearisation
                own, theirs = 0 * seen, sheet.slopes[part, None] * (offered - prediction[:, None])
            regret = np.empty(offered.shape)
            rowwise.tally(floats(own), floats(theirs), self.totals[0], self.totals[1], regret)
            yield part, own if self.loss.known else own * np.nan, regret
