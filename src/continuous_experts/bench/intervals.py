"""95% confidence intervals."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, stdtrit

from .._checks import Array


class Curve(NamedTuple):
    t: Array
    mean: Array
    margin: Array


def means_and_margins(sample: Array, level: float = 0.95) -> tuple[Array, Array]:
    """Student's intervals, over the first axis. A single path is a deterministic game: margin 0."""
    paths = len(sample)
    if paths == 1:
        return sample[0], np.zeros_like(sample[0])
    error = sample.std(axis=0, ddof=1) / np.sqrt(paths)
    return sample.mean(axis=0), stdtrit(paths - 1, (1 + level) / 2) * error


def mean_and_margin(values: ArrayLike, level: float = 0.95) -> tuple[float, float]:
    """Of all the values but NaN."""
    sample = np.asarray(values, dtype=float)
    mean, margin = means_and_margins(sample[~np.isnan(sample)], level)
    return float(mean), float(margin)


def frequency(hits: int, trials: int) -> dict[str, float]:
    """With the exact interval of Clopper and Pearson."""
    return {
        "frequency": hits / trials,
        "95% low": float(betaincinv(hits, trials - hits + 1, 0.025)) if hits else 0.0,
        "95% high": float(betaincinv(hits + 1, trials - hits, 0.975)) if hits < trials else 1.0,
    }
