"""A game in a sentence."""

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


def story(game: Finding, in_losses: bool) -> str:
    """Such as "For 250 rounds B wins; then for 750 rounds A wins. A is column 0 and B is ..."."""
    layout = game.setup.layout
    if layout.groups > _MOST_GROUPS:
        return f"Each of the {layout.columns:,} columns has gains of its own."
    teller = _Teller(in_losses)
    parts = teller.phases(game.phases) if game.phases else teller.table(game.gains)
    sentence = "; then ".join(parts)
    return f"{sentence[0].upper()}{sentence[1:]}. {_cast(layout)}."


def _cast(layout: Layout) -> str:
    """Who A, B and C are."""
    is_uniform = layout.n == layout.columns and not layout.skewed
    members = []
    for k in range(layout.groups):
        first, last = layout.edges[k], layout.edges[k + 1] - 1
        noun = "expert" if layout.n == layout.columns else "column"
        who = f"{noun} {first}" if first == last else f"{noun}s {first} to {last}"
        if layout.skewed:
            who += f" (prior {layout.shares[k]:.3g})"
        elif not is_uniform:
            who += f" ({_counted(layout.parts[k], 'expert')})"
        members.append(f"{ascii_uppercase[k]} is {who}")
    return _listed(members)


class _Teller:
    """To win is to gain 1, or lose 0, while all the others gain -1, or lose 1."""

    def __init__(self, in_losses: bool) -> None:
        self._in_losses = in_losses
        self._plural = "losses" if in_losses else "gains"

    def phases(self, phases: tuple[Phase, ...]) -> Iterator[str]:
        for phase in phases:
            yield f"for {_counted(phase.length, 'round')} {self._phase(phase)}"

    def table(self, gains: Matrix) -> Iterator[str]:
        runs = [(np.array(row), len(list(same))) for row, same in groupby(gains.tolist())]
        if len(runs) > _MOST_RUNS:
            rounds = sum(length for _, length in runs[:-1])
            yield f"for {rounds:,} rounds the {self._plural} change {len(runs) - 2:,} times"
            runs = runs[-1:]
        for row, length in runs:
            yield f"for {_counted(length, 'round')} {self._row(row)}"

    def _phase(self, phase: Phase) -> str:
        row, other = phase.scaled(phase.row), phase.scaled(phase.other)
        if phase.move == "alternate" and phase.length > phase.period:
            each = f"runs of {phase.period:,} rounds" if phase.period > 1 else "rounds"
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
