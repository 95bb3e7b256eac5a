"""Plays a script against a rule: in the compiled driver where it can, and otherwise in a batch."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._checks import Array
from ..._jit import Matrix, Whole
from ...algorithms.base import Algorithm, CompiledAlgorithm, compiles
from ...engine.driver import CompiledDriver, GainSource, Steps
from ...engine.rounds import begin, choose, settle
from ...engine.weights import Monitor
from ...state import Game
from .layouts import Layout
from .ratios import ENTRIES
from .rules_bound import RulesBound
from .script import Script, answer_each

_LONGEST_BLOCK = 1024  # rounds of a batch that are judged at one go
_DRIVER_FLOATS = 2**18  # in the transcript of one call of the driver


class Run(NamedTuple):
    """All that is settled before the gains are."""

    rule: Algorithm
    layout: Layout
    horizon: int
    keeps_weights: bool = False
    only_eps: list[float] | None = None
    """The quantiles at which the rule's own bound is asked for. By default, all that matter."""
    continuous: bool = False
    """Whether the rule is told that time is continuous. Each round then lasts one unit of time."""

    @property
    def game(self) -> Game:
        return Game(self.layout.prior, self.horizon, self.continuous)


class Played(NamedTuple):
    gains: Array
    """Of shape (games, rounds, groups)."""
    weights: Array
    """Of shape (games, rounds, columns), if they were kept, and otherwise with no columns."""
    standings: Array
    """Of shape (games, rounds, `ratios.ENTRIES`)."""
    final_regret: Matrix
    """Of shape (games, groups)."""


def play(run: Run, script: Script) -> Played:
    games, rounds, groups = script.gains.shape
    played = Played(
        gains=script.gains,
        weights=np.empty((games, rounds, run.layout.columns if run.keeps_weights else 0)),
        standings=np.empty((games, rounds, ENTRIES)),
        final_regret=np.empty((games, groups)),
    )
    # Python calls the driver once for each game, and the batch once for each round.
    if compiles(run.rule) and games < rounds:
        return _play_one_by_one(run, script, played)
    return _play_together(run, script, played)


class Batch:
    """Many games of one rule, in step. `weigh` begins a round, and `pay` ends it."""

    def __init__(self, run: Run, games: int) -> None:
        self.state = begin(run.rule, run.game, games)
        self._rule = run.rule
        if isinstance(run.rule, CompiledAlgorithm):
            self._rule = run.rule.prepared_for(self.state)
        self._first_columns = run.layout.first_columns
        self._monitor = Monitor(run.rule.label, games)
        self._weights: Matrix = np.empty((games, 0))

    @property
    def regret(self) -> Matrix:
        """Of shape (games, groups)."""
        return self.state.regret.take(self._first_columns, axis=1)

    def weigh(self) -> Matrix:
        """The weights, of shape (games, columns)."""
        self.state.t += 1
        self._weights = choose(self._rule, self.state, self._monitor)
        return self._weights

    def branch(self, parents: Whole) -> None:
        """Goes on with these games, each as often as it is named."""
        state = self.state  # `take` is several times as fast as indexing
        state.regret = state.regret.take(parents, axis=0)
        state.memory = {name: part.take(parents, axis=0) for name, part in state.memory.items()}
        self._weights = self._weights.take(parents, axis=0)
        self._monitor.histories = self._monitor.histories.take(parents, axis=0)

    def pay(self, gains: Matrix) -> None:
        """The gains are of shape (games, columns)."""
        settle(self._rule, self.state, self._weights, gains, self._monitor)


def _play_together(run: Run, script: Script, played: Played) -> Played:
    games, rounds, _ = script.gains.shape
    batch = Batch(run, games)
    rules_bound = RulesBound(run.rule, run.layout, run.only_eps)

    for block in blocks(rounds):
        regrets, bounds = [], []
        for row in block:
            weights = batch.weigh()
            gains = np.empty(weights.shape)
            answer_each(script, row, weights, gains)
            batch.pay(gains)

            if run.keeps_weights:
                played.weights[:, row] = weights
            if row == block.start:
                rules_bound.look_for_gaps(batch.state)
            regrets.append(batch.regret)
            bounds.append(rules_bound.at(batch.state))

        # One row for each round and game, in that order.
        t = np.repeat(np.array(block) + 1.0, games)
        each_bound = np.empty((len(block), games, max(bound.shape[1] for bound in bounds)))
        for slot, bound in zip(each_bound, bounds, strict=True):
            slot[:] = bound
        standings = rules_bound.standings(t, np.vstack(regrets), each_bound.reshape(t.size, -1))
        by_round = standings.reshape(len(block), games, ENTRIES)
        played.standings[:, block.start : block.stop] = by_round.swapaxes(0, 1)
    return played._replace(final_regret=batch.regret)


def blocks(rounds: int) -> Iterator[range]:
    """Rounds, counted from 0. A bound's gaps can move, and are sought at the start of each block.

    So the early blocks are short, and the last round is a block of its own.
    """
    first = 0
    while first < rounds - 1:
        size = min(max(first // 4, 1), _LONGEST_BLOCK)
        yield range(first, min(first + size, rounds - 1))
        first += size
    yield range(rounds - 1, rounds)


def _play_one_by_one(run: Run, script: Script, played: Played) -> Played:
    rule, layout = run.rule, run.layout
    assert compiles(rule)
    games, rounds, _ = script.gains.shape
    start = begin(rule, run.game)
    size = min(max(_DRIVER_FLOATS // layout.columns, 1), rounds)
    driver = CompiledDriver(rule, start, size, run.keeps_weights)
    rules_bound = RulesBound(rule, layout, run.only_eps)
    times = np.arange(1.0, rounds + 1)
    ones = np.ones(rounds)

    for game in range(games):
        driver.restart(start)
        monitor = Monitor(rule.label)
        source = GainSource("the search", np.inf, script.response(game))
        for first in range(0, rounds, size):
            rows = slice(first, first + size)
            transcript = driver.play(source, Steps(times[rows], times[rows], ones[rows]), monitor)
            if run.keeps_weights:
                played.weights[game, rows] = transcript.weights
            if game == 0:
                rules_bound.look_for_gaps(transcript.after)
            regret = transcript.after.regret.take(layout.first_columns, axis=1)
            bounds = rules_bound.at(transcript.after)
            played.standings[game, rows] = rules_bound.standings(times[rows], regret, bounds)
        played.final_regret[game] = regret[-1]
    return played
