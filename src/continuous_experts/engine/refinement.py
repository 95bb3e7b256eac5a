"""The same paths in fewer steps. What changes as the steps shrink is step error."""

from dataclasses import replace

import numpy as np

from .._checks import Array
from .._jit import Matrix
from ..adversaries._calling import Responder
from ..adversaries.base import Covariance, Loadings
from ..state import Game, State
from .match import Clock, Match


def coarsened(finest: Match, steps: int) -> Match:
    """A continuous match on its own paths, in only so many steps. They must divide its own."""
    assert isinstance(finest.opponent, Covariance)
    clock = replace(finest.clock, steps=steps)
    return replace(finest, opponent=_Coarsened(finest.opponent, finest.clock, clock), clock=clock)


class _Coarsened(Covariance):
    """The same process, with each step's noise summed from the steps of a finer clock."""

    def __init__(self, process: Covariance, fine: Clock, coarse: Clock) -> None:
        self.name = process.label  # which chooses the random streams
        self.factors = process.factors
        self.own_noise = process.own_noise
        self._process = process
        self._fine = fine
        self._coarse = coarse
        # The fine steps divide every coarse step in the same proportions as they do the first.
        lengths = np.diff(fine(np.arange(fine.steps // coarse.steps + 1)))
        self._root_shares = np.sqrt(lengths / lengths.sum())

    def draw(self, rng: np.random.Generator, t: Array, game: Game) -> Matrix:
        parts = self._root_shares.size
        first, last = self._coarse.step_at(t[[0, -1]])
        fine_steps = np.arange((first - 1) * parts, last * parts) + 1
        fine = self._process.draw(rng, self._fine(fine_steps), game)
        if parts == 1:
            return np.asarray(fine, dtype=float)
        return np.asarray(self._root_shares @ fine.reshape(len(t), parts, -1))

    # All else is the process's own.

    def loadings(self, state: State, weights: Array) -> Loadings:
        return self._process.loadings(state, weights)

    @property
    def compiles(self) -> bool:
        return self._process.compiles

    def responder(self, game: Game, draws: int) -> Responder:
        return self._process.responder(game, draws)
