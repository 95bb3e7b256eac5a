"""The space that is searched. A game is a few phases, each a move, a scale and a length."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from ..._checks import Array
from .layouts import Layout
from .script import BY_RANK, Script

Row = tuple[float, ...]
"""A gain in [-1, 1] for each group."""

Move = Literal["fixed", "alternate", "steer", "rank"]


class Phase(NamedTuple):
    """Some rounds of one move.

    fixed       `row` in every round
    alternate   `row` and `other` in turn, each for `period` rounds
    steer       `row` while the groups that prefer it hold less weight than `share`, else `other`
    rank        the entries of `row`, dealt out from the least trusted group to the most
    """

    move: Move
    length: int
    row: Row
    other: Row
    scale: float = 1.0
    centre: float = 0.0
    """A small scale draws the gains towards it: 0 for tiny gains, and 1 for tiny losses."""
    period: int = 1
    share: float = 0.5

    def scaled(self, row: Row) -> Array:
        """The gains that are played for `row` or for `other`."""
        gains: Array = self.centre + self.scale * (np.array(row) - self.centre)
        return gains


Phases = tuple[Phase, ...]


def script_of(layout: Layout, games: Sequence[Phases], rounds: int) -> Script:
    """Writes out games that are `fitted` to the layout. Rounds after a game's end have no gains."""
    script = Script.fixed(layout, np.zeros((len(games), rounds, layout.groups)))
    script = script._replace(otherwise=np.zeros(script.gains.shape))
    for game, phases in enumerate(games):
        first = 0
        for phase in phases:
            _write(phase, script, game, slice(first, first + phase.length))
            first += phase.length
    return script


def _write(phase: Phase, script: Script, game: int, rows: slice) -> None:
    gains = script.gains[game, rows]
    gains[:] = phase.scaled(phase.row)
    if phase.move == "alternate":
        is_others_turn = np.arange(len(gains)) // phase.period % 2 == 1
        gains[is_others_turn] = phase.scaled(phase.other)
    elif phase.move == "steer":
        script.otherwise[game, rows] = phase.scaled(phase.other)
        script.threshold[game, rows] = phase.share
    elif phase.move == "rank":
        script.otherwise[game, rows] = gains
        script.threshold[game, rows] = BY_RANK


def cut(phases: Phases, rounds: int) -> Phases:
    """The first so many rounds."""
    kept = []
    for phase in phases:
        if rounds > 0:
            kept.append(phase._replace(length=min(phase.length, rounds)))
        rounds -= phase.length
    return tuple(kept)


def fitted(phases: Phases, rounds: int, groups: int) -> Phases:
    """The same game for that many groups and rounds. Its longest phase takes up the difference."""
    lengths = [phase.length for phase in phases]
    longest = lengths.index(max(lengths))
    lengths[longest] = max(lengths[longest] + rounds - sum(lengths), 1)
    resized = []
    for phase, length in zip(phases, lengths, strict=True):
        row, other = _sized(phase.row, groups), _sized(phase.other, groups)
        resized.append(phase._replace(length=length, row=row, other=other))
    return cut(tuple(resized), rounds)


def _sized(row: Row, groups: int) -> Row:
    """The first group keeps its entry, and so does the last. The others' are spread evenly."""
    if len(row) == groups:
        return row
    later = [1 + (k * (len(row) - 1) - 1) // (groups - 1) for k in range(1, groups)]
    return tuple(row[place] for place in [0, *later])


def full_size(phases: Phases) -> Phases:
    """With every gain at 1 or -1, as a steered path needs. A gain of 0 takes both in turn."""

    def signs(row: Row, of_zero: float) -> Row:
        return tuple(float(np.sign(gain)) or of_zero for gain in row)

    return tuple(
        phase._replace(row=signs(phase.row, 1.0), other=signs(phase.other, -1.0), scale=1.0)
        for phase in phases
    )


def stretched(phases: Phases, factor: float) -> Phases:
    """Every phase but a single round is that many times as long, and so is a period."""

    def longer(rounds: int) -> int:
        return max(round(rounds * factor), 1) if rounds > 1 else 1

    return tuple(
        phase._replace(length=longer(phase.length), period=longer(phase.period)) for phase in phases
    )
