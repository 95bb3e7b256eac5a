"""Ito's formula along the same Brownian paths, as their time steps are refined."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ..._checks import Array
from ..._jit import Matrix
from ...adversaries import COVARIANCES
from ...adversaries._calling import Responder
from ...adversaries.base import Covariance
from ...algorithms.hypergeometric import Hypergeometric, Unhalved
from ...algorithms.mwu import AnytimeMWU, FixedTimeMWU
from ...diffusion import continuous_match
from ...engine.match import Clock, Match
from ...engine.play import audited
from ...state import Game, State
from ...storage import labelled, stack
from ..maths.ito import TERMS
from ._ito import ItoTerms


def run(
    seed: int,
    covariances: list[str | Covariance],
    sizes: list[int],
    steps: list[int],
    paths: int,
    delta: float,
) -> xr.Dataset:
    """The terms of the formula, by algorithm, covariance, n, steps and path."""
    if any(max(steps) % count for count in steps):
        raise ValueError(f"each number of steps must divide the largest; got {steps}")
    by_rule = {}
    for rule in (FixedTimeMWU(), AnytimeMWU(), Hypergeometric(), Unhalved()):
        by_process = {}
        for process in map(COVARIANCES.resolve, covariances):
            by_n = {}
            for n in sizes:
                finest = continuous_match(rule, process, n, max(steps), paths, seed, delta=delta)
                by_steps = {count: _terms(finest, process, count) for count in steps}
                by_n[n] = stack(by_steps, "steps", "steps")
            by_process[process.label] = stack(by_n, "n", "number of experts")
        by_rule[rule.name] = stack(by_process, "covariance", "process")
    return stack(by_rule, "algorithm", "algorithm")


def _terms(finest: Match, process: Covariance, steps: int) -> xr.Dataset:
    """Plays the finest match's own paths, in only so many steps."""
    coarse = Coarsened(process, finest.clock, steps)
    match = replace(finest, opponent=coarse, clock=replace(finest.clock, steps=steps))
    audit = ItoTerms(match, process)
    variables = audit.variables(audited(match, audit))
    return xr.Dataset(labelled(variables), coords={"term": list(TERMS)})


class Coarsened(Covariance):
    """The same process, with each step's noise summed from the steps of a finer clock."""

    def __init__(self, process: Covariance, fine: Clock, steps: int) -> None:
        self.process = process
        self.name = process.label  # which chooses the random streams
        self.factors = process.factors
        self.own_noise = process.own_noise
        # The fine steps divide every coarse step in the same proportions as they do the first.
        lengths = np.diff(fine(np.arange(fine.steps // steps + 1)))
        self.root_shares = np.sqrt(lengths / lengths.sum())

    def draw(self, rng: np.random.Generator, t: Array, game: Game) -> Matrix:
        parts = self.root_shares.size
        fine = self.process.draw(rng, np.repeat(t, parts), game)
        if parts == 1:
            return fine
        return np.asarray(self.root_shares @ fine.reshape(len(t), parts, -1))

    # All else is the process's own.

    def loadings(self, state: State, weights: Array) -> tuple[float | Array, Array]:
        return self.process.loadings(state, weights)

    @property
    def compiles(self) -> bool:
        return self.process.compiles

    def responder(self, game: Game, draws: int) -> Responder:
        return self.process.responder(game, draws)
