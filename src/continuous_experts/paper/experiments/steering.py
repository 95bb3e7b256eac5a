"""Stall, then sprint, in continuous time: Brownian paths conditioned to come near the bounds.

The bounds hold almost surely, so they hold near any path that conditioning picks out.
"""

import numpy as np
import xarray as xr

from ..._checks import Array
from ..._jit import Matrix
from ...adversaries.base import Covariance, Opponent
from ...algorithms.base import Algorithm
from ...algorithms.hypergeometric import Hypergeometric
from ...algorithms.mwu import AnytimeMWU, FixedTimeMWU
from ...diffusion import continuous_match
from ...engine.match import Match
from ...engine.play import play_to_dataset
from ...state import Game, State
from ...storage import stack
from ..audits import audit
from ..results import settings_of
from .sprint import three_groups

SLOWED_N = 16

_BRIDGE_STEPS = 256  # after so many, a path is back at 0
_SPRINT = 0.01  # its share of the horizon, which is 1


def run(seed: int, sizes: list[int], steps: int, paths: int, delta: float) -> xr.Dataset:
    by_rule = {}
    for rule in (Hypergeometric(), FixedTimeMWU(), AnytimeMWU()):
        by_n = {n: _extremes(_steered(rule, n, steps, paths, seed, delta)) for n in sizes}
        by_rule[rule.name] = stack(by_n, "n", "experts")
    return stack(by_rule, "algorithm", "algorithm").drop_attrs(deep=False)


class Bridges(Covariance):
    """A lone expert, and two halves of which one gains what the other loses.

    All are chains of short Brownian bridges, and so stay near 0. In the sprint, the lone expert
    climbs to `height`.
    """

    name = "bridges"
    factors = 2
    own_noise = False
    respond = Opponent.respond  # the draws are the gains

    def __init__(self, height: float) -> None:
        self.height = height

    def loadings(self, state: State, weights: Array) -> tuple[float, Matrix]:
        return 0.0, np.array([[1.0, 0, 0], [0, 1, -1]])

    def draw(self, rng: np.random.Generator, t: Array, game: Game) -> Matrix:
        """dG / sqrt(dt), by step and expert."""
        root_dt = np.sqrt(np.gradient(t))
        normals = rng.standard_normal((t.size, self.factors))
        lone = _pinned(normals[:, 0], root_dt)
        half = _pinned(normals[:, 1], root_dt)
        climb = np.where(t > 1 - _SPRINT, self.height / _SPRINT * root_dt, 0.0)
        return np.column_stack([lone + climb, half, -half])


def _pinned(normals: Array, root_dt: Array) -> Array:
    """The normals z, conditioned on the sum of z sqrt(dt) being 0 over each bridge."""
    z = normals.reshape(-1, _BRIDGE_STEPS)
    root_dt = root_dt.reshape(-1, _BRIDGE_STEPS)
    drift = (z * root_dt).sum(axis=1) / (root_dt**2).sum(axis=1)  # of each bridge, if left free
    return np.ravel(z - drift[:, None] * root_dt)


def _steered(rule: Algorithm, n: int, steps: int, paths: int, seed: int, delta: float) -> Match:
    height = 4 + 3 * np.sqrt(np.log(n))  # above every bound
    prior = three_groups(n)
    return continuous_match(rule, Bridges(height), 3, steps, paths, seed, delta=delta, prior=prior)


def _extremes(match: Match) -> xr.Dataset:
    """Plays a match, and keeps what is one number for each path, such as `worst_ratio`."""
    result = play_to_dataset(match, eps=[], checkpoints=1, audit=audit(match))
    return result[[name for name in result if result[name].dims == ("path",)]]


def first_steered_path(rule: Algorithm, n: int, steering: xr.Dataset) -> Match:
    """Another rule, against the first path of this experiment's result."""
    settings = settings_of(steering)
    return _steered(rule, n, settings["steps"], 1, settings["seed"], settings["delta"])


def steered_ratio(rule: Algorithm, n: int, steps: int) -> float:
    """The largest regret / bound on one steered path."""
    match = _steered(rule, n, steps, paths=1, seed=0, delta=0.001)
    return float(_extremes(match)["worst_ratio"].item())


class _Slowed(FixedTimeMWU):
    def __init__(self, slowing: float) -> None:
        self.slowing = slowing

    def constants(self, game: Game) -> Array:
        return (1 - self.slowing) * super().constants(game)


def slowed_ratio(slowing: float, steering: xr.Dataset) -> float:
    """Regret / bound on the first path, for MWU at the journal's rate times 1 - slowing.

    The preprint's statement of Theorem 3.4 has a slowing of 1/2.
    """
    match = first_steered_path(_Slowed(slowing), SLOWED_N, steering)
    return float(_extremes(match)["worst_ratio"].item())
