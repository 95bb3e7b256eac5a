"""Random changes to a game, one thing at a time. Lengths and scales change on a log scale."""

import math
import random
from typing import get_args

from ..games.phases import Move, Phase, Phases, Row, fitted
from .starts import phase_of

_MOST_PHASES = 6
_LEAST_SCALE = 1e-7  # below this, the room left for rounding hides any regret
_STEPS = (0.03, 0.2, 1.0)  # the standard deviations of a change in a logarithm


class Mutations:
    """For games of so many rounds and groups, with gains up to `largest_gain` in size."""

    def __init__(self, rng: random.Random, rounds: int, groups: int, largest_gain: float) -> None:
        self._rng = rng
        self._rounds = rounds
        self._groups = groups
        self._largest_gain = largest_gain

    def random_game(self) -> Phases:
        phases = tuple(self._random_phase() for _ in range(self._rng.choice((1, 2, 2, 3))))
        if self._rng.random() < 0.2:
            phases = self._rescale_all(phases)
        return fitted(phases, self._rounds, self._groups)

    def changed(self, phases: Phases) -> Phases:
        chances = {
            self._change_a_phase: 12,
            self._rescale_all: 1,
            self._insert_a_phase: 2,
            self._split_a_phase: 2,
            self._remove_a_phase: 1,
        }
        (change,) = self._rng.choices(list(chances), list(chances.values()))
        return fitted(change(phases)[:_MOST_PHASES], self._rounds, self._groups)

    def _change_a_phase(self, phases: Phases) -> Phases:
        k = self._rng.randrange(len(phases))
        return *phases[:k], self._changed_phase(phases[k]), *phases[k + 1 :]

    def _rescale_all(self, phases: Phases) -> Phases:
        factor = 10 ** self._rng.gauss(0, 2)
        centre = self._random_centre()
        return tuple(self._rescaled(phase, factor, centre) for phase in phases)

    def _insert_a_phase(self, phases: Phases) -> Phases:
        k = self._rng.randrange(len(phases) + 1)
        return *phases[:k], self._random_phase(), *phases[k:]

    def _split_a_phase(self, phases: Phases) -> Phases:
        """One of the two parts is changed."""
        k = self._rng.randrange(len(phases))
        whole = phases[k]
        length = self._random_length(whole.length)
        parts = [
            whole._replace(length=max(whole.length - length, 1)),
            self._changed_phase(whole)._replace(length=length),
        ]
        self._rng.shuffle(parts)
        return *phases[:k], *parts, *phases[k + 1 :]

    def _remove_a_phase(self, phases: Phases) -> Phases:
        k = self._rng.randrange(len(phases))
        return phases[:k] + phases[k + 1 :] or phases

    def _changed_phase(self, phase: Phase) -> Phase:
        aspects = ["length", "length", "length", "scale", "row", "row", "move"]
        if phase.move == "alternate":
            aspects += ["other", "period"]
        elif phase.move == "steer":
            aspects += ["other", "share", "share", "share"]

        match self._rng.choice(aspects):
            case "length":
                return phase._replace(length=self._changed_count(phase.length))
            case "period":
                return phase._replace(period=self._changed_count(phase.period))
            case "scale":
                return self._rescaled(phase, self._factor() ** 3, self._random_centre())
            case "row":
                return phase._replace(row=self._changed_row(phase.row))
            case "other":
                return phase._replace(other=self._changed_row(phase.other))
            case "share":
                odds = phase.share / (1 - phase.share) * self._factor()
                return phase._replace(share=min(odds / (1 + odds), 0.999))
            case _:
                return phase._replace(move=self._rng.choice(get_args(Move)))

    def _factor(self) -> float:
        return math.exp(self._rng.gauss(0, self._rng.choice(_STEPS)))

    def _changed_count(self, count: int) -> int:
        changed = round(count * self._factor())
        if changed == count:
            changed += self._rng.choice((-1, 1))
        return max(changed, 1)

    def _rescaled(self, phase: Phase, factor: float, centre: float) -> Phase:
        scale = min(max(phase.scale * factor, _LEAST_SCALE), self._largest_gain)
        return phase._replace(scale=scale, centre=centre)

    def _changed_row(self, row: Row) -> Row:
        k = self._rng.randrange(len(row))
        nearby = min(max(row[k] + math.log(self._factor()), -1.0), 1.0)
        gain = self._rng.choice((-1.0, 0.0, 1.0, nearby, nearby))
        return *row[:k], gain, *row[k + 1 :]

    def _random_phase(self) -> Phase:
        (move,) = self._rng.choices(get_args(Move), weights=(3, 1, 1, 1))
        row = tuple(self._rng.choice((-1.0, -1.0, 0.0, 1.0, 1.0)) for _ in range(self._groups))
        phase = phase_of(move, self._random_length(self._rounds), row)
        if self._rng.random() < 0.3:
            phase = self._rescaled(phase, 10 ** self._rng.uniform(-2, 0), self._random_centre())
        return phase._replace(share=self._rng.uniform(0.02, 0.6))

    def _random_length(self, most: int) -> int:
        """Half of them are uniform, and half uniform on a log scale."""
        fraction = self._rng.random()
        return max(int(self._rng.choice((most * fraction, most**fraction))), 1)

    def _random_centre(self) -> float:
        return self._rng.choice((0.0, 0.0, 1.0, 1.0, -1.0))
