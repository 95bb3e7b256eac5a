"""95% confidence intervals."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, stdtrit


def mean_and_margin(values: ArrayLike, level: float = 0.95) -> tuple[float, float]:
    """Student's interval, leaving out NaN. A single path is a deterministic game: margin 0."""
    sample = np.asarray(values, dtype=float)
    sample = sample[~np.isnan(sample)]
    if sample.size == 1:
        return float(sample[0]), 0.0
    error = sample.std(ddof=1) / np.sqrt(sample.size)
    return float(sample.mean()), float(stdtrit(sample.size - 1, (1 + level) / 2) * error)


def frequency(hits: int, trials: int) -> dict[str, float]:
    """With the exact interval of Clopper and Pearson."""
    return {
        "frequency": hits / trials,
        "95% low": float(betaincinv(hits, trials - hits + 1, 0.025)) if hits else 0.0,
        "95% high": float(betaincinv(hits + 1, trials - hits, 0.975)) if hits < trials else 1.0,
    }
