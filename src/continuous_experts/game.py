"""The discrete game."""

import xarray as xr
from numpy.typing import ArrayLike

from ._checks import count, distribution
from .adversaries import ADVERSARIES
from .adversaries.base import Adversary
from .algorithms import ALGORITHMS
from .algorithms.base import Algorithm
from .engine.match import Clock, Match
from .engine.play import record, refuse_if_too_large
from .engine.tracking import DEFAULT_CHECKPOINTS, DEFAULT_EPS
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
    workers: int = 1,
) -> xr.Dataset:
    """Play `paths` games of `rounds` rounds, with gains in [-1, 1].

    The bound is checked at every round and for every eps. Trajectories are kept for the given
    `eps`, at up to `checkpoints` log-spaced rounds. `workers` threads share the paths, and their
    number changes nothing in the result.

    >>> result = simulate("hypergeometric", "coin-flips", n=16, rounds=100, paths=8)
    >>> bool(result.worst_ratio.max() < 1)
    True
    """
    refuse_if_too_large(count("n", n), count("paths", paths), checkpoints, eps, workers)
    match = discrete_match(algorithm, adversary, n, rounds, paths, seed, prior)
    return record(match, eps, int(checkpoints), workers=int(workers))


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
