"""Ito's formula along one Brownian path, as its time steps are refined."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from ..._checks import Array
from ...adversaries import COVARIANCES
from ...adversaries._calling import Responder
from ...adversaries.base import Covariance
from ...algorithms.hypergeometric import Hypergeometric, Unhalved
from ...algorithms.mwu import AnytimeMWU, FixedTimeMWU
from ...diffusion import continuous_match
from ...engine.match import Clock
from ...engine.play import play
from ...state import Game, State
from ...storage import labelled, stack
from ._ito import Terms


class Coarsened(Covariance):
    """A process whose normals are sums over the steps of a finer clock."""

    def __init__(self, process: Covariance, fine: Clock, steps: int) -> None:
        self.process, self.name = process, process.label
        self.factors, self.own_noise = process.factors, process.own_noise
        lengths = np.diff(fine(np.arange(fine.steps // steps + 1)))
        self.shares = np.sqrt(lengths / lengths.sum())  # the same within every coarse step

    def loadings(self, state: State, weights: Array) -> tuple[Any, Array]:
        return self.process.loadings(state, weights)

    @property
    def compiles(self) -> bool:
        return self.process.compiles

    def responder(self, game: Game, draws: int) -> Responder:
        return self.process.responder(game, draws)

    def draw(self, rng: np.random.Generator, t: Array, game: Game) -> Array:
        fine = self.process.draw(rng, np.repeat(t, self.shares.size), game)
        if self.shares.size == 1:
            return fine
        return np.asarray(self.shares @ fine.reshape(len(t), self.shares.size, -1))


def run(
    seed: int,
    covariances: list[str | Covariance],
    sizes: list[int],
    steps: list[int],
    paths: int,
    delta: float,
) -> xr.Dataset:
    if any(max(steps) % count for count in steps):
        raise ValueError(f"each number of steps must divide the largest; got {steps}")

    def one(rule: Any, process: Covariance, n: int, count: int) -> xr.Dataset:
        fine = continuous_match(rule, process, n, max(steps), paths, seed, delta=delta)
        coarse = Coarsened(process, fine.clock, count)
        match = replace(fine, opponent=coarse, clock=replace(fine.clock, steps=count))
        terms = Terms(match, process)
        variables = terms.variables(play(match, [], 1, terms).totals)
        return xr.Dataset(labelled(variables), {"term": ["change", "time", "bracket"]})

    def refined(rule: Any, process: Covariance) -> xr.Dataset:
        by_n = {
            n: stack({c: one(rule, process, n, c) for c in steps}, "steps", "steps") for n in sizes
        }
        return stack(by_n, "n", "number of experts")

    by_rule = {
        rule.name: stack(
            {p.label: refined(rule, p) for p in map(COVARIANCES.resolve, covariances)},
            "covariance",
            "process",
        )
        for rule in (FixedTimeMWU(), AnytimeMWU(), Hypergeometric(), Unhalved())
    }
    return stack(by_rule, "algorithm", "algorithm")
