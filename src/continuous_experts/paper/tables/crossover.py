"""Bounds on regret over √t. Theorem 5.2's bound is worse than anytime MWU's for few experts,
and Theorem 4.6's is worse for every n shown. The first row gives the n from which a bound is
below anytime MWU's, searched up to a million."""

from collections.abc import Iterator

import numpy as np

from ..._checks import Array
from ...special import lam
from ..results import Results
from . import Row

SECTION = "rivals"


MWU = "anytime MWU: 2√(ln n)"


def bounds(n: Array) -> dict[str, Array]:
    return {
        MWU: 2 * np.sqrt(np.log(n)),
        "Theorem 5.2: λ(3n − 1)": lam(3 * n - 1),
        "its proof: λ(2n − 3)": lam(2 * n - 3),
        "Theorem 4.6: 2λ(n − 1)": 2 * lam(n - 1),
    }


def crossings() -> dict[str, int]:
    n = np.r_[2:2000, np.geomspace(2000, 1e6, 200)]
    values = bounds(n)
    return {
        k: int(n[v >= values[MWU]][-1]) + 1 for k, v in values.items() if v[-1] < values[MWU][-1]
    }


def rows(results: Results) -> Iterator[Row]:
    yield {"n": "below MWU from n =", MWU: None, **crossings()}
    for n in (2, 4, 8, 16, 28, 29, 256, 4096, 10**6):
        yield {"n": str(n), **bounds(np.array(float(n)))}
