"""Stall, then sprint, in continuous time: Brownian paths conditioned to come near the bounds.

The bounds hold almost surely, so they hold near any path that conditioning picks out.
"""

from typing import Any

import numpy as np
import xarray as xr

from ..._checks import Array
from ...adversaries.base import Covariance, Opponent
from ...algorithms.base import Algorithm
from ...algorithms.hypergeometric import Hypergeometric
from ...algorithms.mwu import AnytimeMWU, FixedTimeMWU
from ...diffusion import continuous_match
from ...engine.play import record
from ...state import Game, State
from ...storage import stack
from ..audits import audit
from .sprint import three_groups

_PIN = 256  # steps in each Brownian bridge
_SPRINT = 0.01  # of the horizon


class Bridges(Covariance):
    """One lone expert and two antipodal halves, all pinned near 0; at last the lone one climbs."""

    name = "bridges"
    factors = 2
    own_noise = False
    respond = Opponent.respond

    def __init__(self, height: float) -> None:
        self.height = height

    def loadings(self, state: State, weights: Array) -> tuple[Any, Array]:
        return 0.0, np.array([[1.0, 0, 0], [0, 1, -1]])

    def draw(self, rng: np.random.Generator, t: Array, game: Game) -> Array:
        root_dt = np.sqrt(np.gradient(t)).reshape(-1, _PIN, 1)
        z = rng.standard_normal((len(root_dt), _PIN, 2))
        z -= root_dt * (z * root_dt).sum(1, keepdims=True) / (root_dt**2).sum(1, keepdims=True)
        lone, half = z.reshape(-1, 2).T
        climb = (t > 1 - _SPRINT) * self.height / _SPRINT * root_dt.ravel()
        return np.column_stack([lone + climb, half, -half])


def steered(rule: Algorithm, n: int, steps: int, paths: int, seed: int, delta: float) -> xr.Dataset:
    height = 4 + 3 * np.sqrt(np.log(n))  # above every bound
    match = continuous_match(
        rule, Bridges(height), 3, steps, paths, seed, 1.0, delta, three_groups(n)
    )
    result = record(match, [], 1, audit(match))
    return result[[name for name in result if result[name].dims == ("path",)]]


def run(seed: int, sizes: list[int], steps: int, paths: int, delta: float) -> xr.Dataset:
    by_rule = {
        rule.name: stack(
            {n: steered(rule, n, steps, paths, seed, delta) for n in sizes}, "n", "experts"
        )
        for rule in (Hypergeometric(), FixedTimeMWU(), AnytimeMWU())
    }
    return stack(by_rule, "algorithm", "algorithm").drop_attrs(deep=False)
