"""Bounds on regret over √t. Theorem 5.2's bound is worse than anytime MWU's for few experts,
and Theorem 4.6's is worse for every n shown. The first row gives the n from which a bound is
below anytime MWU's, searched up to a million."""

from collections.abc import Iterator

import numpy as np

from ..._checks import Array
from ...special import lam
from ..maths import bounds
from ..results import Results
from . import Row

SECTION = "rivals"

MWU = "anytime MWU: 2√(ln n)"
THEOREM_5_2 = "Theorem 5.2: λ(3n − 1)"
THEOREM_4_6 = "Theorem 4.6: 2λ(n − 1)"

_SHOWN = (2, 4, 8, 16, 28, 29, 256, 4096, 10**6)  # Theorem 5.2 passes MWU from 28 to 29
_SEARCHED = np.append(np.arange(2.0, 2000), np.geomspace(2000, 1e6, 200))


def bounds_at(n: Array) -> dict[str, Array]:
    """Each bound on regret over √t, by its title."""
    return {
        MWU: bounds.anytime_mwu(n),
        THEOREM_5_2: lam(3 * n - 1),
        "its proof: λ(2n − 3)": lam(2 * n - 3),
        THEOREM_4_6: 2 * lam(n - 1),
    }


def crossings() -> dict[str, int]:
    """For each bound that ends below anytime MWU's, the n from which it stays there."""
    curves = bounds_at(_SEARCHED)
    found = {}
    for title, curve in curves.items():
        is_below = curve < curves[MWU]
        if is_below[-1]:
            found[title] = int(_SEARCHED[~is_below][-1]) + 1
    return found


def rows(results: Results) -> Iterator[Row]:
    yield {"n": "below MWU from n =", MWU: None, **crossings()}
    for n in _SHOWN:
        cells = {title: float(bound) for title, bound in bounds_at(np.array(float(n))).items()}
        yield {"n": str(n), **cells}
