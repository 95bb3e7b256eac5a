"""A steered path that takes the unhalved rule past Theorem 5.2's bound, in continuous time.

One expert gains W, and all the others gain -W. The path climbs the rungs of the certificate, in
steps of ±sqrt(dt). It is fixed before the game, and does not look at the player.
"""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from ..._checks import Array
from ..._jit import Matrix, Signs, entry, mode
from ...adversaries.base import Covariance, Opponent
from ...diffusion import diffuse
from ...special import lam, phi
from ...state import Game, State
from ...storage import Variables, labelled, stack
from ..maths.one_against_all import RUNGS, N, durations

_WARM_UP = 1.0  # of ln t, at the gap 0, in which the mass grows from 0 to the first rung
_SPRINT_GAP = 6.0  # above the last rung's top
_CHECKPOINTS = 300


def run(seed: int, step_sizes: Sequence[float] = (0.008, 0.004, 0.002)) -> xr.Dataset:
    """A step of size h moves W by about h sqrt t."""
    return stack({h: play("hypergeometric-unhalved", h) for h in step_sizes}, "step_size", "h")


class _Steered(Covariance):
    name = "one-against-all"
    factors = 1
    own_noise = False
    respond = Opponent.respond  # the draws are the gains

    def __init__(self, step_size: float) -> None:
        self.step_size = step_size
        gaps = [0.0, *(rung.gap for rung in RUNGS), _SPRINT_GAP]
        stays = np.array([_WARM_UP, *durations(), _SPRINT_GAP / 2 * step_size])
        lengths = np.ceil(stays / step_size**2).astype(int)
        self._signs = _towards(np.repeat(gaps, lengths), step_size)

    @property
    def steps(self) -> int:
        return self._signs.size

    def loadings(self, state: State, weights: Array) -> tuple[float, Matrix]:
        return 0.0, np.array([[1.0, -1.0]])

    def draw(self, rng: np.random.Generator, t: Array, game: Game) -> Matrix:
        """dG / sqrt(dt), by step and expert. The clock starts at 1."""
        step = np.rint(np.log(t) / self.step_size**2).astype(int) - 1
        return np.outer(self._signs[step], [1.0, -1.0])


@entry
def _towards(targets: Array, step_size: float) -> Signs:
    """The signs that keep the gap 2W / sqrt t near each step's target."""
    signs = np.empty(targets.size, np.int8)
    shrinking = np.exp(-(step_size**2) / 2)
    gap = 0.0
    for step in range(targets.size):
        signs[step] = 1 if gap < targets[step] else -1
        gap = (gap + 2 * step_size * signs[step]) * shrinking
    return signs


def play(algorithm: str, step_size: float) -> xr.Dataset:
    with mode.job(small=False):
        path = _Steered(step_size)
    game = diffuse(
        algorithm,
        path,
        2,
        path.steps,
        horizon=float(np.expm1(path.steps * step_size**2)),
        delta=1.0,
        prior=[1 / N, 1 - 1 / N],
        eps=[0.5],
        checkpoints=_CHECKPOINTS,
    ).isel(path=0, eps=0, drop=True)
    root_t = np.sqrt(game["t"].values)
    lone, herd = game["regret"].values / root_t, game["quantile_regret"].values / root_t
    mass = N - phi(1, lone) - (N - 1) * phi(1, herd)
    variables: Variables = {
        "log_t": ("checkpoint", 2 * np.log(root_t), "ln t"),
        "regret": ("checkpoint", lone, "regret / sqrt t"),
        "level": ("checkpoint", lam(np.maximum(mass - 1, 0)), "what a sprint would make of it"),
    }
    return xr.Dataset(labelled(variables))
