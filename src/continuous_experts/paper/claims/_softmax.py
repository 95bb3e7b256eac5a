"""The two bounds on LogSumExp's derivatives, which Lemma 3.3 and Appendix B both state."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import sympy as sp
from scipy.special import softmax

from ..._checks import Array
from ..maths.calculus import logsumexp_t
from ..verdicts import Check
from ._forms import ROUNDING, Case, agrees, bounded, maximise
from ._symbols import identities, t

_SIZES = (2, 3, 5)
_SEARCHED = f"n = {', '.join(map(str, _SIZES))}; η x in [−8, 8]^n"
_X = sp.symbols("x1:4", real=True)
_C = sp.Symbol("c", positive=True)


def _potential(eta: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]]:
    terms = [sp.exp(eta * x) for x in _X]
    return sp.log(sum(terms)) / eta, [term / sum(terms) for term in terms]


def _curvature_ratio(x: Array, rows: Array) -> Array:
    """(1/2) sum Phi_ij Sigma_ij over eta / 2. It depends on eta and x through eta x alone."""
    p, unit = softmax(x, axis=1), rows / np.linalg.norm(rows, axis=2, keepdims=True)
    hessian = p[:, :, None] * (np.eye(x.shape[1]) - p[:, None, :])
    return np.einsum("gij,gik,gjk->g", hessian, unit, unit)


@cache
def _curvature_search(n: int) -> Case:
    box = [(-8.0, 8.0)] * n + [(-1.0, 1.0)] * n**2
    ratio, found = maximise(lambda v: _curvature_ratio(v[:, :n], v[:, n:].reshape(-1, n, n)), box)
    return ratio, {"eta x": found[:n], "rows of w, unnormalised": found[n:].reshape(n, n)}


def curvature_checks() -> Iterator[Check]:
    potential, p = _potential(_C)
    hessian = [(potential.diff(_X[0], _X[j]), _C * p[0] * (int(j == 0) - p[j])) for j in (0, 1)]
    yield identities("the Hessian is η (diag p − pp')", "n = 3, all x and η > 0", hessian)
    domain = f"{_SEARCHED}; all correlation matrices"
    cases = [_curvature_search(n) for n in _SIZES]
    yield bounded("second derivatives", "searched", domain, cases, **ROUNDING)
    antipodal = _curvature_ratio(np.zeros((1, 2)), np.array([[[1.0], [-1.0]]]))
    yield agrees("equality for second derivatives", "x = 0, antipodal halves", antipodal, 1)


def _time_ratio(x: Array) -> Array:
    return logsumexp_t(1.0, 1.0, x)[:, 0] / (np.log(x.shape[1]) / 2)


@cache
def _time_search(n: int) -> Case:
    ratio, x = maximise(_time_ratio, [(-8.0, 8.0)] * n)
    return ratio, {"eta x": x}


def time_checks() -> Iterator[Check]:
    eta = _C / sp.sqrt(t)
    potential, p = _potential(eta)
    entropy = -sum(q * sp.expand_log(sp.log(q)) for q in p)
    sides = [(potential.diff(t), entropy / (2 * t * eta))]
    yield identities("∂Φ/∂t is the entropy of p over 2tη", "n = 3, η = c/√t, t > 0", sides)
    cases = [_time_search(n) for n in _SIZES]
    domain = f"{_SEARCHED} (for a constant η, ∂Φ/∂t = 0)"
    yield bounded("time derivative", "searched", domain, cases, **ROUNDING)
    yield agrees("equality for the time derivative", "x constant", _time_ratio(np.ones((1, 7))), 1)
