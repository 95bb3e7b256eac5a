"""The discrete game."""

import xarray as xr
from numpy.typing import ArrayLike

from ._checks import count, distribution
from .adversaries import ADVERSARIES
from .adversaries.base import Adversary
from .algorithms import ALGORITHMS
from .algorithms.base import Algorithm
from .engine.loop import Clock, Match
from .engine.tracking import DEFAULT_CHECKPOINTS, DEFAULT_EPS, record, refuse_if_too_large
from .state import Game


def simulate(
    algorithm: str | Algorithm,
    adversary: str | Adversary,
    n: int,
    rounds: int,
    paths: int = 1,
    seed: int = 0,
    *,
    prior: ArrayLike | None = None,
    eps: ArrayLike = DEFAULT_EPS,
    checkpoints: int = DEFAULT_CHECKPOINTS,
) -> xr.Dataset:
    """Play `paths` games of `rounds` rounds, with gains in [-1, 1].

    The bound is checked at every round and for every eps. Trajectories are kept for the given
    `eps`, at up to `checkpoints` log-spaced rounds.

    >>> result = simulate("hypergeometric", "coin-flips", n=16, rounds=100, paths=8)
    >>> bool(result.worst_ratio.max() < 1)
    True
    """
    refuse_if_too_large(count("n", n), count("paths", paths), checkpoints, eps)
    match = discrete_match(algorithm, adversary, n, rounds, paths, seed, prior)
    return record(match, eps, int(checkpoints))


def discrete_match(
    algorithm: str | Algorithm,
    adversary: str | Adversary,
    n: int,
    rounds: int,
    paths: int = 1,
    seed: int = 0,
    prior: ArrayLike | None = None,
) -> Match:
    rounds = count("rounds", rounds)
    return Match(
        ALGORITHMS.resolve(algorithm),
        ADVERSARIES.resolve(adversary),
        Game(distribution(prior, int(n)), rounds),
        Clock(rounds),
        int(paths),
        count("seed", seed, least=0),
    )
