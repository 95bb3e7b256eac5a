"""A game in a sentence."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from string import ascii_uppercase

import numpy as np

from ..._checks import Array
from ..._jit import Matrix
from ..._jit.arrays import Mask
from ..games.checker import Finding
from ..games.layouts import Layout
from ..games.phases import Phase

_MOST_GROUPS = 8  # that are named
_MOST_RUNS = 6  # of equal rounds that are told one by one


def story(game: Finding, in_losses: bool, step: str) -> str:
    """Such as "For 250 rounds B wins; then for 750 rounds A wins. A is column 0 and B is ...".

    `step` is the word for one.
    """
    layout, cast = game.setup.layout, cast_of(game)
    if len(cast) > _MOST_GROUPS:
        return f"The {layout.columns:,} columns have {len(cast):,} different sequences of gains."
    speakers = [groups[0] for groups in cast]
    teller = _Teller(in_losses, step, speakers)
    parts = teller.phases(game.phases) if game.phases else teller.table(game.gains[:, speakers])
    sentence = "; then ".join(parts)
    letters = zip(ascii_uppercase, cast, strict=False)
    who = _listed([f"{letter} is {_members(layout, groups)}" for letter, groups in letters])
    return f"{sentence[0].upper()}{sentence[1:]}. {who}."


def cast_of(game: Finding) -> list[list[int]]:
    """The groups behind each letter. Those that the game treats alike share one."""
    alike = defaultdict(list)
    for k, gains in enumerate(game.gains.T):
        moves = [_part_in(phase, k) for phase in game.phases or ()]
        alike[gains.tobytes(), *moves].append(k)
    return list(alike.values())


def _part_in(phase: Phase, group: int) -> tuple[float, ...]:
    if phase.move == "rank":  # its row is not by group
        return (group,)
    return () if phase.move == "fixed" else (phase.row[group], phase.other[group])


def _members(layout: Layout, groups: list[int]) -> str:
    columns = np.concatenate([np.arange(*layout.edges[k : k + 2]) for k in groups])
    runs = np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1)
    told = [f"{run[0]} to {run[-1]}" if run.size > 1 else f"{run[0]}" for run in runs]
    if len(told) > _MOST_RUNS:
        told[_MOST_RUNS - 2 :] = [f"{sum(map(len, runs[_MOST_RUNS - 2 :])):,} more"]
    noun = "expert" if layout.n == layout.columns else "column"
    who = f"{noun}{'s' if columns.size > 1 else ''} {_listed(told)}"
    if layout.skewed:
        return f"{who} (prior {layout.shares[groups].sum():.3g})"
    if layout.n != layout.columns:
        return f"{who} ({_counted(sum(layout.parts[k] for k in groups), 'expert')})"
    return who


class _Teller:
    """To win is to gain 1, or lose 0, while all the others gain -1, or lose 1."""

    def __init__(self, in_losses: bool, step: str, speakers: list[int]) -> None:
        """The `speakers` are one group for each letter."""
        self._step = step
        self._speakers = speakers
        self._in_losses = in_losses
        self._plural = "losses" if in_losses else "gains"

    def phases(self, phases: tuple[Phase, ...]) -> Iterator[str]:
        for phase in phases:
            yield f"for {_counted(phase.length, self._step)} {self._phase(phase)}"

    def table(self, gains: Matrix) -> Iterator[str]:
        runs = [(np.array(row), len(list(same))) for row, same in groupby(gains.tolist())]
        if len(runs) > _MOST_RUNS:
            rounds = sum(length for _, length in runs[:-1])
            yield f"for {rounds:,} rounds the {self._plural} change {len(runs) - 2:,} times"
            runs = runs[-1:]
        for row, length in runs:
            yield f"for {_counted(length, self._step)} {self._row(row)}"

    def _phase(self, phase: Phase) -> str:
        row, other = (phase.scaled(gains)[self._speakers] for gains in (phase.row, phase.other))
        if phase.move == "alternate" and phase.length > phase.period:
            each = f"{self._step}s"
            if phase.period > 1:
                each = f"runs of {phase.period:,} {each}"
            both = f"first {self._row(row)}, next {self._row(other)}"
            return f"two kinds of {each} alternate ({both})"
        if phase.move == "steer" and (row > other).any():
            favoured = _listed(_names(row > other))
            return (
                f"{self._row(row)} whenever the weight on {favoured} is below {phase.share:.3g}, "
                f"and otherwise {self._row(other)}"
            )
        if phase.move == "rank":
            return f"{self._numbers(row)}, from the least trusted group to the most"
        return self._row(row)

    def _row(self, gains: Array) -> str:
        if (gains == gains[0]).all():
            noun = "loss" if self._in_losses else "gain"
            return f"every expert has {noun} {self._number(gains[0])}"
        if (np.abs(gains) == 1).all():
            winners = _names(gains > 0)
            return f"{_listed(winners)} {'wins' if len(winners) == 1 else 'win'}"
        return self._numbers(gains)

    def _numbers(self, gains: Array) -> str:
        return f"the {self._plural} are ({', '.join(map(self._number, gains))})"

    def _number(self, gain: float) -> str:
        value = (1 - gain) / 2 if self._in_losses else gain
        # Enough digits to tell 0.99998 from 1, and no more than that needs.
        nearest = round(2 * value) / 2
        return f"{nearest + float(f'{value - nearest:.3g}'):.12g}"


def _names(chosen: Mask) -> list[str]:
    return [ascii_uppercase[k] for k in np.flatnonzero(chosen)]


def _listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
