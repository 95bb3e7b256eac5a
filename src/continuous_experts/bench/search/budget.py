"""How many games the search can afford.

That comes from a fixed model of what a game costs, and never from a clock. So one call always plays
the same games, and a slow rule takes longer.
"""

from typing import NamedTuple

from ...algorithms.base import compiles
from ..adapting import Adapted
from ..games.checker import Checker
from ..games.layouts import Layout


class Costs(NamedTuple):
    """In seconds, measured on one core of an ordinary machine."""

    round: float
    """Of a batch, however many games it has."""
    game_round: float
    column_round: float
    games: float
    """What a check of effort 1 spends on games, besides its rounds."""


_COMPILED = Costs(round=0.0, game_round=0.4e-6, column_round=15e-9, games=10)
_NUMPY = Costs(round=80e-6, game_round=0.4e-6, column_round=30e-9, games=10)
_ADAPTED = Costs(round=50e-6, game_round=14e-6, column_round=30e-9, games=45)

_MAKING_A_GAME = 120e-6  # its phases and its script
_FORMULA_GAME = 120e-6  # what a user's formula adds to a game, and then to each column of a round
_FORMULA_COLUMN_ROUND = 80e-9

_MOST_GAMES = 400  # in a batch; more changes of one game would add little
_MOST_FLOATS = 2**23  # in one array


class Budget:
    """Shares are of the whole: those of all the batches of a check add up to 1."""

    def __init__(self, checker: Checker, effort: float) -> None:
        rule = checker.rule
        if isinstance(rule, Adapted):
            self._costs = _ADAPTED
        else:
            self._costs = _COMPILED if compiles(rule) else _NUMPY
        self._has_formulas = checker.claim is not None
        self._effort = effort
        self.breadth = min(5 * effort, 1.0)
        """A low effort first costs games and rounds, and only then layouts and shrinking."""

    def seconds(self, layout: Layout, rounds: int, games: int) -> float:
        """What a batch should take."""
        return rounds * self._costs.round + games * self._game_seconds(layout, rounds)

    def _game_seconds(self, layout: Layout, rounds: int, is_made_of_phases: bool = True) -> float:
        seconds = rounds * (self._costs.game_round + layout.columns * self._costs.column_round)
        if self._has_formulas:
            seconds += _FORMULA_GAME + rounds * layout.columns * _FORMULA_COLUMN_ROUND
        return seconds + _MAKING_A_GAME if is_made_of_phases else seconds

    def games(self, layout: Layout, rounds: int, share: float, least: int = 1) -> int:
        """The size of a batch that gets that share."""
        affordable = self._allowance(share) / self._game_seconds(layout, rounds)
        games = max(min(int(affordable), _MOST_GAMES), least)
        return min(games, self.fit_in_memory(layout, rounds))

    def tables(self, layout: Layout, rounds: int, share: float) -> int:
        """The same for games that are given as tables, with no limit but the time."""
        seconds = self._game_seconds(layout, rounds, is_made_of_phases=False)
        return int(self._allowance(share) / seconds)

    def fit_in_memory(self, layout: Layout, rounds: int) -> int:
        """The most games in a batch. A user's formula needs every weight of every round."""
        kept_in_a_round = max(layout.columns if self._has_formulas else layout.groups, 4)
        return max(_MOST_FLOATS // max(rounds * kept_in_a_round, 2 * layout.columns), 1)

    def _allowance(self, share: float) -> float:
        return self._costs.games * self._effort * share
