"""The continuous game of Section 2, by Euler-Maruyama."""

import xarray as xr
from numpy.typing import ArrayLike

from ._checks import count, distribution, positive
from .adversaries import COVARIANCES
from .adversaries.base import Covariance
from .adversaries.covariance import Independent
from .algorithms import ALGORITHMS
from .algorithms.base import Algorithm
from .engine.match import Clock, Match
from .engine.play import play_to_dataset, refuse_if_too_large
from .engine.tracking import DEFAULT_CHECKPOINTS, DEFAULT_EPS
from .state import Game

_HORIZON_OVER_DELTA = 1000  # by default


def diffuse(
    algorithm: str | Algorithm,
    covariance: str | Covariance,
    n: int,
    steps: int,
    paths: int = 1,
    seed: int = 0,
    *,
    horizon: float = 1.0,
    delta: float | None = None,
    prior: ArrayLike | None = None,
    eps: ArrayLike = DEFAULT_EPS,
    checkpoints: int = DEFAULT_CHECKPOINTS,
    workers: int = 1,
) -> xr.Dataset:
    """Play against Brownian experts for a time `horizon`, with weights from each step's left end.

    Anytime rules run on the shifted clock t + delta of the paper's Appendix D, in geometric steps,
    and the result's `t` is that clock; delta is horizon / 1000 by default. Rules that know the
    horizon run in equal steps from 0. The result is otherwise that of `simulate`.

    Parameters
    ----------
    algorithm : str or Algorithm
        A built-in name, or an instance.
    covariance : str or Covariance
    n : int
        The number of experts.
    steps : int
        Euler-Maruyama steps.
    paths : int, default 1
        The number of independent games.
    seed : int, default 0
    horizon : float, default 1
        The length of time.
    delta : float, optional
        The shift of the clock.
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
    >>> result = diffuse("hypergeometric", "antipodal", n=2, steps=500, paths=8)
    >>> round(float(result.t[-1]), 6)
    1.001
    """
    n = count("n", n)
    paths = count("paths", paths)
    refuse_if_too_large(n, paths, checkpoints, eps, workers)
    match = continuous_match(algorithm, covariance, n, steps, paths, seed, horizon, delta, prior)
    independent = is_independent(match)
    return play_to_dataset(
        match, eps, int(checkpoints), independent=independent, workers=int(workers)
    )


def continuous_match(
    algorithm: str | Algorithm,
    covariance: str | Covariance,
    n: int,
    steps: int,
    paths: int = 1,
    seed: int = 0,
    horizon: float = 1.0,
    delta: float | None = None,
    prior: ArrayLike | None = None,
) -> Match:
    """From the arguments of `diffuse`."""
    rule = ALGORITHMS.resolve(algorithm)
    horizon = positive("horizon", horizon)
    delta = horizon / _HORIZON_OVER_DELTA if delta is None else positive("delta", delta)
    start = 0.0 if rule.needs_horizon else delta  # an anytime rule has no weights at t = 0
    return Match(
        rule=rule,
        opponent=COVARIANCES.resolve(covariance),
        game=Game(distribution(prior, int(n)), horizon, continuous=True),
        clock=Clock(count("steps", steps), start, end=start + horizon),
        paths=int(paths),
        seed=count("seed", seed, least=0),
    )


def is_independent(match: Match) -> bool:
    """Whether Sigma = I, as Theorem 5.2 needs. A subclass might have changed that."""
    return type(match.opponent) is Independent
