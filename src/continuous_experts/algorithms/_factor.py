"""The factor of Theorems 4.5 and 4.6, which other rules' bounds have too."""

from functools import lru_cache

import numpy as np

from .._checks import Array
from .._jit.mode import in_python
from ..special import lam


def quantile_factor(eps: Array) -> Array:
    """2 lambda((1 - eps) / eps). Engines ask for the same eps in every round, hence the cache."""
    return _quantile_factor(eps.tobytes(), in_python()).reshape(eps.shape)


@lru_cache(maxsize=4)
def _quantile_factor(packed_eps: bytes, runs_in_python: bool) -> Array:
    """`runs_in_python` is only part of the cache's key, since the two modes round differently."""
    distinct, position = np.unique(np.frombuffer(packed_eps), return_inverse=True)
    return np.asarray(2 * lam((1 - distinct) / distinct)[position])
