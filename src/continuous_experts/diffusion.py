"""The continuous game of Section 2, by Euler-Maruyama."""

import math
import warnings
from typing import cast

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ._checks import count, distribution, positive
from .adversaries import COVARIANCES
from .adversaries.base import Covariance
from .adversaries.covariance import Independent
from .adversaries.matrix import Correlations
from .algorithms import ALGORITHMS
from .algorithms.base import Algorithm
from .engine.match import Clock, Match
from .engine.play import play_to_dataset, refuse_if_too_large
from .engine.tracking import DEFAULT_CHECKPOINTS, DEFAULT_EPS
from .state import Game

_HORIZON_OVER_DELTA = 1000  # by default

# For a move of h sqrt t. A bound is a few times sqrt t, and the worst move of a game is several h.
_LARGEST_STEP = 0.2
_STEP_ERROR = 3  # times h, as a share of the bound


def diffuse(
    algorithm: str | Algorithm,
    covariance: str | Covariance | ArrayLike,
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
    covariance : str, Covariance or array_like of shape (n, n)
        A built-in name, an instance, or a correlation matrix.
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

    Warns
    -----
    UserWarning
        If the steps are too few to judge the rule's bound.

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
    result = play_to_dataset(
        match, eps, int(checkpoints), independent=independent, workers=int(workers)
    )
    warn_of_step_error(match, result)
    return result


def warn_of_step_error(match: Match, result: xr.Dataset) -> None:
    largest = float(result["worst_ratio"].max())  # NaN if there is no bound
    before, end = match.clock(np.array([match.clock.steps - 1, match.clock.steps]))
    step = math.sqrt(1 - before / end)  # the size of a move, over sqrt t
    if 1 < largest < 1 + _STEP_ERROR * step:
        cause = f"regret reached {largest:.3g} times it, which may be step error"
    elif step > _LARGEST_STEP and not math.isnan(largest):
        cause = f"each moves a gain by about {step:.2g} sqrt(t)"
    else:
        return
    warnings.warn(
        f"{match.clock.steps:,} steps are too few to judge the bound of {match.rule.label}: "
        f'{cause}. Take more, or use check(rule, time="continuous").',
        UserWarning,
        stacklevel=3,
    )


def process_of(covariance: str | Covariance | ArrayLike) -> Covariance:
    if np.ndim(np.asarray(covariance, dtype=object)) == 0:
        return COVARIANCES.resolve(cast(str | Covariance, covariance))
    return Correlations(cast(ArrayLike, covariance))


def continuous_match(
    algorithm: str | Algorithm,
    covariance: str | Covariance | ArrayLike,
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
        opponent=process_of(covariance),
        game=Game(distribution(prior, int(n)), horizon, continuous=True),
        clock=Clock(count("steps", steps), start, end=start + horizon),
        paths=int(paths),
        seed=count("seed", seed, least=0),
    )


def is_independent(match: Match) -> bool:
    """Whether Sigma = I, as Theorem 5.2 needs. A subclass might have changed that."""
    process = match.opponent
    return type(process) is Independent or (type(process) is Correlations and process.is_identity)
