"""The computations behind the numbered entries of docs/errata.md. The printed version must break
the relation to the value in its column, and the corrected one must keep it, or the build fails."""

import operator
from collections.abc import Iterator
from math import isclose, sqrt
from typing import Any

import numpy as np
from scipy.special import erfi

from ..._checks import Array
from ...special import lam, m0, phi
from ..claims._paths import settings
from ..claims.section_3 import slowed_ratio
from ..maths.calculus import phi_t, sbht
from ..results import Results
from . import Row

SECTION = "verdicts"

Slip = tuple[str, Any, Any, str, Any]  # the case, as printed, corrected, relation, value
_RELATIONS = {"=": lambda a, b: isclose(a, b, rel_tol=1e-7), "≤": operator.le}


def _product_rule(x: Array) -> tuple[float, float]:
    """The derivative of 2 Theta^2 sBHT(1, x) in x_n, with the stray q_n and without it."""
    q, big = np.exp(x**2 / 2), erfi(x / sqrt(2))
    rest = 2 * sqrt(2 / np.pi) * q[-1] * (q[:-1] @ (big[:-1] - big[-1]) + q[-1] * big.sum())
    middle = x[-1] * q[-1] * (2 * big[-1] * big.sum() - big @ big)
    return rest + q[-1] * middle, rest + middle


def _slope(x: Array) -> float:
    """The same, numerically."""
    up, down = (
        2 * erfi(y / sqrt(2)).sum() ** 2 * sbht(1, y) for y in x + np.outer([1, -1], [0, 1e-5])
    )
    return float(up - down) / 2e-5


def _slips(results: Results) -> Iterator[Slip]:
    used = settings(results.one("experiments/steering"))
    printed, corrected = slowed_ratio(0.5, used), slowed_ratio(0, used)
    yield "Theorem 3.4: regret / bound, one steered path, n = 16", printed, corrected, "≤", 1

    case = "Theorem 4.6: bound / √t at ε = 1/e, by Lemma 4.4 and exactly"
    yield case, 6 + sqrt(8), 2 * lam(np.e - 1), "≤", 2 + sqrt(28)

    case = "Theorem 5.2: Φ(1, x) with one expert at the bound, n = 16"
    yield case, 15 + phi(1, lam(47)), 15 + phi(1, lam(29)), "=", 2 - 16

    up, down = phi(1, 2), phi(1, 0)
    slope = (up - down) / 2
    yield (
        "Lemma 4.7: left side for f = φ(1, x), x = y = 1",
        up - slope,
        up - (up + down) / 2,
        "=",
        slope,
    )
    yield (
        "Lemma 4.9: first-order term, as R goes from 2 to 4",
        2 * slope,
        slope,
        "=",
        up - (up + down) / 2,
    )

    case = "Lemma 4.10, case 1: right side at t = 2, x = 1"
    yield case, sqrt(2) * m0(1 / 4), sqrt(2) * m0(1 / 2), "=", 2 * phi(1, 1) / sqrt(2)
    yield "Lemma 4.10, case 2: φ(4, 1)", m0(1 / 8), 2 * m0(1 / 8), "=", phi(4, 1)

    x, zeroed = np.array([2.0, 1.0]), np.array([2.0, 0.0])
    scaled = sbht(1, zeroed) * (erfi(zeroed / sqrt(2)).sum() / erfi(x / sqrt(2)).sum()) ** 2
    yield (
        "Lemma 5.1, sketch: lower bound on sBHT(1, (2, 1))",
        sbht(1, zeroed),
        scaled,
        "≤",
        sbht(1, x),
    )
    yield "Lemma 5.1: sBHT(4, (2, 1))", 2 * sbht(1, x / 2), sbht(1, x / 2) / 2, "=", sbht(4, x)

    def by_time(x: float) -> float:
        return float((phi(1 + 1e-5, x) - phi(1 - 1e-5, x)) / 2e-5)

    yield (
        "Lemma 5.1: ∂φ/∂t at (1, −1)",
        np.exp(0.5) / sqrt(2),
        phi_t(1, np.array(-1.0)),
        "=",
        by_time(-1),
    )
    case = "Journal, equation (28): least sBHT at T = 1, n = 10"
    yield case, 2 - 10, (2 - 10) / 2, "=", sbht(1, 1e-9 * np.eye(10)[0])

    term = sqrt(np.pi / 2) * erfi(sqrt(0.5))
    printed, corrected = ((np.exp(0.5) - term + sign * term) / 2 for sign in (-1, 1))
    yield "Lemma A.2(iv): ∂φ/∂t at (1, 1)", printed, corrected, "=", by_time(1)
    yield "Appendix D: Φ(δ, 0) at δ = 0.01, n = 3", 0.1, 3 * 0.1, "=", phi(0.01, np.zeros(3)).sum()
    yield "Page 20, last line: the derivative at x = (2, 1)", *_product_rule(x), "=", _slope(x)


def rows(results: Results) -> Iterator[Row]:
    for number, (case, printed, corrected, relation, value) in enumerate(_slips(results), 1):
        holds = _RELATIONS[relation]
        if holds(printed, value) or not holds(corrected, value):
            raise ValueError(f"not confirmed: {case}: {printed}, {corrected} {relation} {value}")
        yield {
            "No.": number,
            "case": case,
            "as printed": float(printed),
            "corrected": float(corrected),
            "should be": relation,
            "value": float(value),
        }
