"""The discrete game."""

import xarray as xr
from numpy.typing import ArrayLike

from ._checks import count, distribution
from .adversaries import ADVERSARIES
from .adversaries.base import Adversary
from .algorithms import ALGORITHMS
from .algorithms.base import Algorithm
from .engine.match import Clock, Match
from .engine.play import play_to_dataset, refuse_if_too_large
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

    Parameters
    ----------
    algorithm : str or Algorithm
        A built-in name, or an instance.
    adversary : str or Adversary
    n : int
        The number of experts.
    rounds : int
    paths : int, default 1
        The number of independent games.
    seed : int, default 0
    prior : array_like of shape (n,), optional
        Each column's share of the experts. It is uniform by default.
    eps : array_like, optional
        The quantiles whose regret is stored.
    checkpoints : int, default 40
        The most times at which it is stored.
    workers : int, default 1
        Threads.

    Returns
    -------
    xarray.Dataset
        ``regret``, ``quantile_regret`` and their bounds by path and time, and each path's
        ``worst_ratio`` of regret to bound. docs/formats.md has the rest.

    Examples
    --------
    >>> result = simulate("hypergeometric", "coin-flips", n=16, rounds=100, paths=8)
    >>> bool(result.worst_ratio.max() < 1)
    True
    """
    n = count("n", n)
    paths = count("paths", paths)
    refuse_if_too_large(n, paths, checkpoints, eps, workers)
    match = discrete_match(algorithm, adversary, n, rounds, paths, seed, prior)
    return play_to_dataset(match, eps, int(checkpoints), workers=int(workers))


def discrete_match(
    algorithm: str | Algorithm,
    adversary: str | Adversary,
    n: int,
    rounds: int,
    paths: int = 1,
    seed: int = 0,
    prior: ArrayLike | None = None,
) -> Match:
    """From the arguments of `simulate`."""
    rounds = count("rounds", rounds)
    return Match(
        rule=ALGORITHMS.resolve(algorithm),
        opponent=ADVERSARIES.resolve(adversary),
        game=Game(distribution(prior, int(n)), horizon=rounds),
        clock=Clock(rounds),
        paths=int(paths),
        seed=count("seed", seed, least=0),
    )
