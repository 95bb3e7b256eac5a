"""The compiled loop: plays one path at a time, a block of steps to a call."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._jit import Program, jit
from .._jit.vectors import aligned
from ..algorithms.base import CompiledAlgorithm, compiles
from .ledger import Ledger, file_if_marked
from .match import Block, Match, block_size
from .records import as_rows, every_eps, judge, raise_record, screen
from .rounds import bad_weights, begin, normalise, settling, widen
from .tracking import Tracker

_FIRST_PIECE = 64  # steps


def can_play(match: Match) -> bool:
    rule, opponent = match.rule, match.opponent
    if not compiles(rule):
        return False
    # Where the bound reads the memory, a potential was never asked to take a column of times.
    if not rule.separable and type(rule).potential is not CompiledAlgorithm.potential:
        return False
    return opponent.oblivious or opponent.response(match.game) is not None


class Loop:
    """One worker's arrays and programs."""

    def __init__(self, match: Match, tracker: Tracker) -> None:
        assert isinstance(match.rule, CompiledAlgorithm)
        self.match, self.rule, self.tracker = match, match.rule, tracker
        game, rule, audit = match.game, self.rule, tracker.audit
        size = min(block_size(game.n), match.clock.steps)
        self.ledger = Ledger(begin(rule, game))
        self.times = np.ones((5, size))
        self.record, self.tally = tracker.records[0].copy(), tracker.tallies[0].copy()
        self.wanted = tracker.steps.tolist()
        self.filed, self.count = self.ledger.shelf(size)

        # A bound of the form factor(eps) * growth(t) is checked inside the loop, if the ranks'
        # factors are known in advance. For any other the loop screens, and NumPy judges the rest.
        self.eps = every_eps(game) if game.uniform else np.ones(1)
        self.factors = np.zeros(self.eps.size)
        self.exact = False
        if rule.separable:
            self.factors = as_rows(rule.factor(game, self.eps))[0]
            self.exact = game.uniform or np.size(rule.factor(game, np.array([0.5, 1]))) == 1
        self.suspects, self.suspected = self.ledger.shelf(0 if self.exact else size)
        declared = tracker.declared = not np.isnan(self.factors[0])
        watching = [raise_record if self.exact else screen] if declared else []
        self.after = [
            *settling(rule, game),
            *watching,
            file_if_marked,
            *([audit.kernel] if audit else []),
        ]

        self.responding, own = match.opponent.response(game) or ([], {})
        self.arrays: dict[str, Any] = {
            **rule.arrays(self.ledger.state),
            **dict(zip(("t", "ended", "root_dt", "growth", "marked"), self.times, strict=True)),
            **{name: aligned(game.n) for name in ("weights", "gains", "excess")},
            **{"line": self.ledger.line, "filed": self.filed, "count": self.count},
            **{"suspects": self.suspects, "suspected": self.suspected, "tally": self.tally},
            **{"factors": self.factors, "masses": self.eps, "record": self.record},
            **own,
            **(audit.arrays if audit else {}),
        }
        memory = self.ledger.state.memory
        if taken := [name for name in memory if self.arrays[name] is not memory[name]]:
            raise ValueError(f"{rule.label} must give its memory another name than {taken[0]!r}")
        self.programs: dict[str, Program] = {}

    def play(self, paths: range) -> Iterator[int]:
        """Yields the number of steps after each block."""
        opening, self.cell = self.ledger.line.copy(), paths.start * len(self.wanted)
        for path in paths:
            rng = self.match.stream(path)
            self.ledger.line[:], self.tally[:] = opening, self.tracker.tallies[path]
            self.record[:] = self.tracker.records[path]
            for block in self.match.blocks():
                drawn = np.asarray(self.match.opponent.draw(rng, block.ended, self.match.game))
                self._set_times(block)
                self._run(self._program(drawn, len(block.steps)), block)
                yield len(block.steps)
            if not np.isfinite(self.ledger.state.regret).all():
                raise bad_weights(self.rule, f"on path {path}")
            self.tracker.records[path], self.tracker.tallies[path] = self.record, self.tally
        self._hand_over()

    def _program(self, drawn: Any, rows: int) -> Program:
        if not self.match.opponent.oblivious:
            name, drawn = "drawn", np.ascontiguousarray(drawn, dtype=float).reshape(rows, -1)
        elif (
            drawn.dtype == np.int8
            and drawn.shape == (rows, self.match.game.n)
            and _in_range(drawn.ravel())
        ):
            name, drawn = "signs", np.ascontiguousarray(drawn)  # an eighth of the traffic to memory
        else:
            name, drawn = "gains", self.match.checked(drawn, rows)
            if self.match.game.continuous and self.rule.learn:
                drawn = drawn.copy()
        if name not in self.programs:
            between = {"drawn": [normalise, *self.responding], "signs": [widen], "gains": []}[name]
            kernels = [self.rule.weigher, *between, *self.after]
            self.programs[name] = Program(kernels, self.arrays | {name: drawn})
        self.programs[name].give(**{name: drawn})
        return self.programs[name]

    def _set_times(self, block: Block) -> None:
        t, ended, root_dt, growth, marked = self.times[:, : len(block.steps)]
        t[:], ended[:], root_dt[:], marked[:] = block.t, block.ended, block.root_dt, 0
        if self.rule.separable:
            growth[:, None] = self.rule.growth(self.match.game, ended[:, None])
        first, last = (bisect_left(self.wanted, s) for s in (block.steps.start, block.steps.stop))
        if first < last:
            marked[self.tracker.steps[first:last] - block.steps.start] = 1
            if self.count[0] + last - first > len(self.filed):
                self._hand_over()

    def _run(self, program: Program, block: Block) -> None:
        if self.exact:
            program.run(len(block.steps))
            return
        # Screening is only as sharp as its bounds and its record are fresh, so early on it pauses.
        row = 0
        while row < len(block.steps):
            played = block.steps.start - 1 + row
            if not self.rule.separable:
                self.ledger.line[0] = self.match.clock(played)
                self.factors[:] = self.rule.bound(self.ledger.state, self.eps) if played else 0
            stop = min(row + max(3 * played, _FIRST_PIECE), len(block.steps))
            program.run(stop, row)
            if self.suspected[0]:
                judge(self.rule, self.ledger.read(self.suspects[: self.suspected[0]]), self.record)
            row, self.suspected[0] = stop, 0

    def _hand_over(self) -> None:
        """Each NumPy call has a fixed cost, so checkpoints wait for each other."""
        if count := int(self.count[0]):
            state = self.ledger.read(self.filed[:count])
            self.tracker.keep(state, slice(self.cell, self.cell + count))
            self.cell, self.count[0] = self.cell + count, 0


@jit
def _in_range(signs: Any) -> bool:
    outside = np.uint8(0)
    for i in range(signs.size):
        outside = np.uint8(outside | (np.uint8(signs[i] + 1) > 2))
    return bool(outside == 0)
