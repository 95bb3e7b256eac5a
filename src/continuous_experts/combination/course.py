"""One combination: a player and a loss, taken through some rows as their outcomes arrive."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._checks import Array
from .._jit import Program, Whole
from ..algorithms.base import CompiledAlgorithm, compiles
from ..engine.ledger import Ledger, file_if_marked
from ..engine.player import Player
from ..engine.rounds import bad_weights, normalise, settling
from . import rowwise
from .losses import Loss
from .timing import Schedule, run_starts

LARGEST = 1e140  # squares of differences, and long sums of them, must stay finite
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
        """Step j predicts the rows that know j outcomes, and then takes in outcome j."""
        rule, game = self.player.rule, self.player.state.game
        rows, known, rounds = schedule
        if rule.needs_range:  # a sum of rows' gains would leave [-1, 1]
            rounds = np.arange(rows.size)
        scored = (sheet.given[rows] > 0) & ~np.isnan(sheet.outcomes[rows])
        opened = run_starts(rounds)
        closes = np.append(np.diff(rounds) > 0, True) & (np.bincount(opened, scored)[opened] > 0)
        stale = np.bincount(opened, scored & (known != opened))[opened]
        self.player.allow(int(closes.sum()))
        played = self.player.state.t + np.cumsum(closes)

        order = np.argsort(known, kind="stable")
        edges = np.append(0, np.cumsum(np.bincount(known, minlength=rows.size)))
        owed = np.empty((rows.size, 1))
        arrays = {
            **vars(sheet),
            **dict(
                zip(("weights", "summed", "gains", "excess"), np.zeros((4, game.n)), strict=True)
            ),
            **{"queue": rows[order], "waiting": np.column_stack([edges[:-1], edges[1:]])},
            **{"arriving": rows[:, None], "stale": stale, "owed": owed, "lateness": self.lateness},
            **{"shape": self.loss.shape, "unit": self.unit, "bounded": rule.needs_range},
        }
        if compiles(rule) and self.loss.gradient is None:
            steps = self._compiled(rule, arrays, scored, closes, played)
        else:
            steps = self._stepwise(arrays, scored, closes)
        for part, bound in steps:
            sheet.bound[rows[part]] = self.unit * (bound + owed[part, 0])
            done(len(rows[part]))
        if not rule.guarantees(game):
            sheet.bound[rows] = np.nan

    def _compiled(
        self, rule: CompiledAlgorithm, arrays: dict[str, Any], scored: Any, closes: Any, played: Any
    ) -> Iterator[tuple[slice, Any]]:
        game, ledger = self.player.state.game, Ledger(self.player.state)
        size = min(max(_CHUNK_CELLS // game.n, 1), len(played))
        filed, count = ledger.shelf(size)
        arrays = rule.arrays(ledger.state) | arrays | {"root_dt": 1.0, "marked": 1.0}
        arrays |= {"t": played - closes + 1.0, "ended": played * 1.0}
        arrays |= {"line": ledger.line, "filed": filed, "count": count}
        taking_in, learning = (
            [rowwise.differentiate, rowwise.linearise],
            [rowwise.close, *settling(rule, game)],
        )
        program = Program(
            [
                rule.weigher,
                normalise,
                rowwise.predict,
                *taking_in,
                *learning,
                rowwise.owe,
                file_if_marked,
            ],
            arrays,
            when=dict.fromkeys(taking_in, scored) | dict.fromkeys(learning, closes),
        )
        for first in range(0, len(played), size):
            part, count[0] = slice(first, min(first + size, len(played))), 0
            program.run(part.stop, first)
            if np.isnan(arrays["weights"][0]):
                raise bad_weights(rule, f"by round {played[part][-1]}")
            states = ledger.read(filed[: count[0]])
            begun, states.t = states.t > 0, np.maximum(states.t, 1)
            yield part, np.where(begun, rule.bound(states, np.array([1 / game.experts])), 0)[:, 0]
        self.player.state = replace(ledger.state, t=int(played[-1]))

    def _stepwise(
        self, arrays: dict[str, Any], scored: Any, closes: Any
    ) -> Iterator[tuple[slice, Any]]:
        """The same steps, around a rule or a gradient that is written in Python."""
        player, loss, game = self.player, self.loss, self.player.state.game
        regret, weights, gains = np.empty(game.n), arrays["weights"], arrays["gains"]
        predict, differentiate, linearise, close, owe = (
            Program([kernel], arrays | {"prior": game.prior, "regret": regret})
            for kernel in (
                rowwise.predict, rowwise.differentiate, rowwise.linearise, rowwise.close,
                rowwise.owe,
            )
        )  # fmt: skip
        for j, row in enumerate(arrays["arriving"][:, 0]):
            weights[:], regret[:] = player.weights(), player.state.regret[0]
            predict.run(j + 1, j)
            if scored[j]:
                if loss.gradient is None:
                    differentiate.run(j + 1, j)
                else:
                    outcome = arrays["outcomes"][row]
                    arrays["slopes"][row] = loss.slope(outcome + arrays["errors"][row], outcome)
                linearise.run(j + 1, j)
            if closes[j]:
                close.run(j + 1, j)
                if player.rule.needs_range and gains.max() > 1 + 1e-9:
                    raise ValueError("the gradient is steeper inside value_range than at its ends")
                player.advance(weights.copy(), gains.copy())
            owe.run(j + 1, j)
            yield slice(j, j + 1), player.bound(np.array([1 / game.experts]))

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
            rowwise.tally(
                part.size, own=own, theirs=np.ascontiguousarray(theirs), regret=self.totals[0],
                totals=self.totals[1], out=regret,
            )  # fmt: skip
            yield part, own if self.loss.known else own * np.nan, regret
