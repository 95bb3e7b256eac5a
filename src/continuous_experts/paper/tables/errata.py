"""The computations behind the numbered entries of docs/errata.md. The printed version must break
the relation to the value in its column, and the corrected one must keep it, or the build fails."""

from collections.abc import Callable, Iterator
from math import isclose, sqrt
from typing import Literal, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.special import erfi

from ..._checks import Array
from ...special import lam, m0, phi
from ..experiments.steering import SLOWED_N, slowed_ratio
from ..maths.calculus import phi_t, sbht
from ..results import Results
from . import Row

SECTION = "verdicts"

_STEP = 1e-5  # of a numerical derivative
_EQUAL = 1e-7  # relative; a numerical derivative is good to a little better than this


class Slip(NamedTuple):
    """A case in which a formula must be equal to, or at most, a value that is found without it."""

    case: str
    printed: ArrayLike
    corrected: ArrayLike
    relation: Literal["=", "≤"]
    value: ArrayLike


def rows(results: Results) -> Iterator[Row]:
    steering = results.one("experiments/steering")
    slips = [*_in_theorems(steering), *_in_section_4(), *_in_section_5(), *_in_later_pages()]
    for number, slip in enumerate(slips, 1):
        printed, corrected, value = np.array([slip.printed, slip.corrected, slip.value], float)
        if _keeps(printed, slip.relation, value) or not _keeps(corrected, slip.relation, value):
            raise ValueError(f"not confirmed: {slip}")
        yield {
            "No.": number,
            "case": slip.case,
            "as printed": printed,
            "corrected": corrected,
            "should be": slip.relation,
            "value": value,
        }


def _keeps(found: float, relation: str, value: float) -> bool:
    return isclose(found, value, rel_tol=_EQUAL) if relation == "=" else found <= value


def _in_theorems(steering: xr.Dataset) -> Iterator[Slip]:
    yield Slip(
        f"Theorem 3.4: regret / bound, one steered path, n = {SLOWED_N}",
        printed=slowed_ratio(0.5, steering),
        corrected=slowed_ratio(0, steering),
        relation="≤",
        value=1,
    )
    yield Slip(
        "Theorem 4.6: bound / √t at ε = 1/e, by Lemma 4.4 and exactly",
        printed=6 + sqrt(8),
        corrected=2 * lam(np.e - 1),
        relation="≤",
        value=2 + sqrt(28),
    )
    n = 16
    yield Slip(
        f"Theorem 5.2: Φ(1, x) with one expert at the bound, n = {n}",
        printed=n - 1 + phi(1, lam(3 * n - 1)),
        corrected=n - 1 + phi(1, lam(2 * n - 3)),
        relation="=",
        value=2 - n,
    )


def _in_section_4() -> Iterator[Slip]:
    above, below = phi(1, 2), phi(1, 0)  # one step to either side of x = 1
    slope = (above - below) / 2
    mean = (above + below) / 2
    yield Slip(
        "Lemma 4.7: left side for f = φ(1, x), x = y = 1",
        printed=above - slope,
        corrected=above - mean,
        relation="=",
        value=slope,
    )
    yield Slip(
        "Lemma 4.9: first-order term, as R goes from 2 to 4",
        printed=2 * slope,
        corrected=slope,
        relation="=",
        value=above - mean,
    )
    yield Slip(
        "Lemma 4.10, case 1: right side at t = 2, x = 1",
        printed=sqrt(2) * m0(1 / 4),
        corrected=sqrt(2) * m0(1 / 2),
        relation="=",
        value=2 * phi(1, 1) / sqrt(2),
    )
    yield Slip(
        "Lemma 4.10, case 2: φ(4, 1)",
        printed=m0(1 / 8),
        corrected=2 * m0(1 / 8),
        relation="=",
        value=phi(4, 1),
    )


def _in_section_5() -> Iterator[Slip]:
    x = np.array([2.0, 1.0])
    zeroed = np.array([2.0, 0.0])
    yield Slip(
        "Lemma 5.1, sketch: lower bound on sBHT(1, (2, 1))",
        printed=sbht(1, zeroed),
        corrected=sbht(1, zeroed) * (_theta(zeroed) / _theta(x)) ** 2,
        relation="≤",
        value=sbht(1, x),
    )
    yield Slip(
        "Lemma 5.1: sBHT(4, (2, 1))",
        printed=2 * sbht(1, x / 2),
        corrected=sbht(1, x / 2) / 2,
        relation="=",
        value=sbht(4, x),
    )
    yield Slip(
        "Lemma 5.1: ∂φ/∂t at (1, −1)",
        printed=np.exp(0.5) / sqrt(2),
        corrected=phi_t(1, np.array(-1.0)),
        relation="=",
        value=_derivative(lambda t: phi(t, -1), at=1),
    )
    n = 10
    barely_ahead = 1e-9 * np.eye(n)[0]  # one expert has all the weight, and no regret to speak of
    yield Slip(
        f"Journal, equation (28): least sBHT at T = 1, n = {n}",
        printed=2 - n,
        corrected=(2 - n) / 2,
        relation="=",
        value=sbht(1, barely_ahead),
    )


def _in_later_pages() -> Iterator[Slip]:
    term = sqrt(np.pi / 2) * erfi(sqrt(0.5))
    yield Slip(
        "Lemma A.2(iv): ∂φ/∂t at (1, 1)",
        printed=(np.exp(0.5) - term - term) / 2,
        corrected=(np.exp(0.5) - term + term) / 2,
        relation="=",
        value=_derivative(lambda t: phi(t, 1), at=1),
    )
    delta = 0.01
    yield Slip(
        f"Appendix D: Φ(δ, 0) at δ = {delta}, n = 3",
        printed=sqrt(delta),
        corrected=3 * sqrt(delta),
        relation="=",
        value=phi(delta, np.zeros(3)).sum(),
    )
    yield _stray_factor()


def _stray_factor() -> Slip:
    """The derivative of 2 Theta^2 sBHT(1, x) in x_n, whose middle term has a q_n too many."""

    def differentiated(last: float) -> Array:
        x = np.array([2.0, last])
        return 2 * _theta(x) ** 2 * sbht(1, x)

    x = np.array([2.0, 1.0])
    q = np.exp(x**2 / 2)
    Q = erfi(x / sqrt(2))
    others = 2 * sqrt(2 / np.pi) * q[-1] * (q[:-1] @ (Q[:-1] - Q[-1]) + q[-1] * _theta(x))
    middle = x[-1] * q[-1] * (2 * Q[-1] * _theta(x) - Q @ Q)
    return Slip(
        "Page 20, last line: the derivative at x = (2, 1)",
        printed=others + q[-1] * middle,
        corrected=others + middle,
        relation="=",
        value=_derivative(differentiated, at=x[-1]),
    )


def _theta(x: Array) -> float:
    """The paper's Theta: the sum of the weights at t = 1, before they are normalised."""
    return float(erfi(x / sqrt(2)).sum())


def _derivative(function: Callable[[float], Array | float], at: float) -> float:
    return float((function(at + _STEP) - function(at - _STEP)) / (2 * _STEP))
