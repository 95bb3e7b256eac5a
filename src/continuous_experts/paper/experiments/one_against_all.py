"""A steered path that takes the unhalved rule past Theorem 5.2's bound, in continuous time.

One expert gains W, and all the others gain -W. The path climbs the rungs of the certificate, in
steps of ±sqrt(dt). It is fixed before the game, and does not look at the player.
"""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from ..._checks import Array
from ..._jit import Signs, entry, mode
from ...algorithms import ALGORITHMS
from ...engine.match import Clock, Match
from ...engine.play import play_to_dataset
from ...engine.steered import Steered
from ...special import lam, phi
from ...state import Game
from ...storage import Variables, labelled, stack
from ..maths.one_against_all import EXPERTS, RUNGS, durations

_WARM_UP = 1.0  # of ln t, at the gap 0, in which the mass grows from 0 to the first rung
_SPRINT_GAP = 6.0  # above the last rung's top
_CHECKPOINTS = 300


def run(seed: int, step_sizes: Sequence[float] = (0.008, 0.004, 0.002)) -> xr.Dataset:
    """A step of size h moves W by about h sqrt t."""
    return stack({h: play("hypergeometric-unhalved", h) for h in step_sizes}, "step_size", "h")


def _signs(step_size: float) -> Signs:
    """Of W's steps."""
    gaps = [0.0, *(rung.gap for rung in RUNGS), _SPRINT_GAP]
    stays = np.array([_WARM_UP, *durations(), _SPRINT_GAP / 2 * step_size])
    lengths = np.ceil(stays / step_size**2).astype(int)
    with mode.job(small=False):
        return _towards(np.repeat(gaps, lengths), step_size)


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
    lone = _signs(step_size)
    clock = Clock(lone.size, start=1.0, end=float(np.exp(lone.size * step_size**2)))
    path = Steered(np.column_stack([lone, -lone]), [1, 1], clock)
    two_groups = Game(np.array([1 / EXPERTS, 1 - 1 / EXPERTS]), continuous=True)
    match = Match(ALGORITHMS.resolve(algorithm), path, two_groups, clock, paths=1, seed=0)
    game = play_to_dataset(match, [0.5], _CHECKPOINTS).isel(path=0, eps=0, drop=True)
    root_t = np.sqrt(game["t"].values)
    lone, herd = game["regret"].values / root_t, game["quantile_regret"].values / root_t
    mass = EXPERTS - phi(1, lone) - (EXPERTS - 1) * phi(1, herd)
    variables: Variables = {
        "log_t": ("checkpoint", 2 * np.log(root_t), "ln t"),
        "regret": ("checkpoint", lone, "regret / sqrt t"),
        "level": ("checkpoint", lam(np.maximum(mass - 1, 0)), "what a sprint would make of it"),
    }
    return xr.Dataset(labelled(variables))
