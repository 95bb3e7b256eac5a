"""How many games the search can afford.

That comes from a fixed model of what a game costs, so one call always plays the same games. The
clock steps in only for a rule, or a machine, that is far slower than the model.
"""

from typing import NamedTuple

from .._jit import clock
from ..algorithms.base import compiles
from .adapting import Adapted
from .layouts import Layout
from .referee import Referee


class Costs(NamedTuple):
    """In seconds, measured on one core of an ordinary machine."""

    round: float
    """Of a batch, however many games it has."""
    game_round: float
    column_round: float
    games: float
    """What a check of effort 1 spends on games, besides its rounds."""
    limit: float
    """The most that such a check may take."""


_COMPILED = Costs(round=0.0, game_round=0.4e-6, column_round=15e-9, games=10, limit=50)
_NUMPY = Costs(round=80e-6, game_round=0.4e-6, column_round=30e-9, games=10, limit=50)
_ADAPTED = Costs(round=50e-6, game_round=14e-6, column_round=30e-9, games=45, limit=98)

_MAKING_A_GAME = 120e-6  # its phases and its script
_STATED_GAME = 120e-6  # what a stated claim adds to a game, and then to each column of a round
_STATED_COLUMN_ROUND = 80e-9

_MOST_GAMES = 400  # in a batch; more changes of one game would add little
_MOST_FLOATS = 2**23  # in one array
_TOLERATED_SLOWDOWN = 1.5
_GRACE = 5.0  # seconds of delay that are put down to chance


class Budget:
    """Shares are of the whole: those of all the batches of a check add up to 1."""

    def __init__(self, referee: Referee, effort: float) -> None:
        rule = referee.rule
        if isinstance(rule, Adapted):
            self._costs = _ADAPTED
        else:
            self._costs = _COMPILED if compiles(rule) else _NUMPY
        self._is_stated = referee.claim is not None
        self._effort = effort
        self._started = clock.now()
        self._expected = 0.0
        self.was_cut_short = False
        self.breadth = min(5 * effort, 1.0)
        """A low effort first costs games and rounds, and only then layouts and shrinking."""

    def seconds(self, layout: Layout, rounds: int, games: int) -> float:
        """What a batch should take."""
        return rounds * self._costs.round + games * self._game_seconds(layout, rounds)

    def _game_seconds(self, layout: Layout, rounds: int, is_made_of_phases: bool = True) -> float:
        seconds = rounds * (self._costs.game_round + layout.columns * self._costs.column_round)
        if self._is_stated:
            seconds += _STATED_GAME + rounds * layout.columns * _STATED_COLUMN_ROUND
        return seconds + _MAKING_A_GAME if is_made_of_phases else seconds

    def games(self, layout: Layout, rounds: int, share: float, least: int = 1) -> int:
        """The size of a batch that gets that share. It is counted as spent."""
        affordable = self._allowance(share) / self._game_seconds(layout, rounds)
        games = max(min(int(affordable), _MOST_GAMES), least)
        games = min(games, self.fit_in_memory(layout, rounds))
        self._expected += self.seconds(layout, rounds, games)
        return games

    def tables(self, layout: Layout, rounds: int, share: float) -> int:
        """The same for games that are given as tables, with no limit but the time."""
        seconds = self._game_seconds(layout, rounds, is_made_of_phases=False)
        return int(self._allowance(share) / seconds)

    def fit_in_memory(self, layout: Layout, rounds: int) -> int:
        """The most games in a batch. A stated claim needs every weight of every round."""
        kept_in_a_round = max(layout.columns if self._is_stated else layout.groups, 4)
        return max(_MOST_FLOATS // max(rounds * kept_in_a_round, 2 * layout.columns), 1)

    def _allowance(self, share: float) -> float:
        seconds = self._costs.games * self._effort * share
        slowdown = (clock.now() - self._started - _GRACE) / max(self._expected, _GRACE)
        if slowdown > _TOLERATED_SLOWDOWN:
            self.was_cut_short = True
            return seconds * _TOLERATED_SLOWDOWN / slowdown
        return seconds

    def deadline(self, share_done: float) -> float:
        """When, by `clock.now`, that share of the check must be over."""
        limit = self._costs.limit * max(self._effort, 1)
        return self._started + _GRACE + (limit - _GRACE) * share_done

    def is_past(self, deadline: float) -> bool:
        is_late = clock.now() > deadline
        self.was_cut_short |= is_late
        return is_late
