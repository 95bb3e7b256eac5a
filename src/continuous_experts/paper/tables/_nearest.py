"""Chooses what to show among the values that the config happens to have."""

from collections.abc import Iterable

import numpy as np
import xarray as xr

_USUAL_EPS = 0.05


def usual_eps(run: xr.Dataset) -> float:
    """The stored eps that is nearest to 0.05."""
    return float(min(run["eps"].values, key=lambda eps: abs(eps - _USUAL_EPS)))


def nearest_size(sizes: Iterable[int], wanted: int) -> int:
    """On a logarithmic scale."""
    return int(min(sizes, key=lambda n: abs(np.log(n / wanted))))
