"""Appendix A: properties of M0, phi and lambda."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import sympy as sp
from flint import arb

from ...algorithms.hypergeometric import Unhalved
from ...special import m0, phi
from ...state import Game, State
from ..maths import balls
from ..maths.calculus import phi_t, phi_xx
from ..results import Results
from ..verdicts import Check, Outcome, claim
from . import _scalar
from ._forms import agrees
from ._symbols import M0, PHI, a, identities, m, t, x, z


def _exactly(expression: Any, variable: Any, values: Any) -> list[float]:
    return [float(expression.subs(variable, sp.Rational(value)).evalf(30)) for value in values]


@claim("A.1", "M₀'(a) = −√π erfi(√a)/(2√a); M₀ is decreasing and concave on [0, ∞)")
def m0_properties(results: Results) -> Iterator[Check]:
    slope = -sp.sqrt(sp.pi) * sp.erfi(sp.sqrt(a)) / (2 * sp.sqrt(a))
    sides = [(M0.diff(a), slope), (sp.limit(slope, a, 0), sp.Integer(-1))]
    yield identities("the derivative", "a > 0, and a = 0 as a limit", sides)
    sides = [
        (M0.diff(a, k + 1), -sp.integrate(z ** (2 * k) * sp.exp(a * z**2), (z, 0, 1)))
        for k in (0, 1)
    ]
    yield identities("−M₀' and −M₀'' are integrals of positive functions", "a > 0", sides)
    points = np.geomspace(1e-8, 700, 30)
    yield agrees("the library's M₀", "30 points up to a = 700", m0(points), _exactly(M0, a, points))


@claim("A.2", "The derivatives of φ; it is concave and non-increasing in x")
def phi_properties(results: Results) -> Iterator[Check]:
    growth = sp.exp(x**2 / (2 * t)) / sp.sqrt(t)
    slope = -sp.sqrt(sp.pi / 2) * sp.erfi(x / sp.sqrt(2 * t))
    sides = [(PHI.diff(x), slope), (PHI.diff(x, 2), -growth), (PHI.diff(t), growth / 2)]
    sides += [(PHI.subs(x, 0), sp.sqrt(t)), (slope.subs(x, 0), sp.Integer(0))]
    yield identities("the derivatives, and a smooth join to √t at x = 0", "t > 0, x > 0", sides)

    points = np.geomspace(0.01, 30, 8)
    game = Game(np.full(points.size, 1 / points.size), continuous=True)
    weights = Unhalved().weights(State(game, 3.0, points[None]))[0]
    exact = [np.array(_exactly(f.subs(t, 3), x, points)) for f in (PHI, growth, slope)]
    yield agrees(
        "the library's φ, its derivatives and its weights",
        "8 points up to x = 30, at t = 3",
        [phi(3, points), 2 * phi_t(3, points), -phi_xx(3, points), weights / weights.sum()],
        [exact[0], exact[1], exact[1], exact[2] / exact[2].sum()],
    )


@claim("A.3", "1 − M₀(x²/2) ≥ exp(x²/2)/(x² + 1 + 2/x²)")
def m0_bound(results: Results) -> Iterator[Check]:
    left, right = 1 - m(x), x**2 * sp.exp(x**2 / 2) / (x**4 + x**2 + 2)

    def terms(side: Any) -> Any:
        """Its value and slope at 0, and the coefficients of its second derivative, cleared."""
        cleared = sp.cancel(
            sp.expand(side.diff(x, 2) * sp.exp(-(x**2) / 2)) * (x**4 + x**2 + 2) ** 3
        )
        return sp.Matrix(
            [side.subs(x, 0), side.diff(x).subs(x, 0), *sp.Poly(cleared, x).all_coeffs()]
        )

    above, below = terms(left), terms(right)

    def run(delta: float) -> Outcome:
        gap = above - (1 + sp.Rational(str(delta))) * below
        return Outcome(float(min(gap)), {"value, slope and coefficients": str(list(gap))})

    what = "the gap starts flat at 0, and its second derivative has no negative coefficient"
    control = "the right side × (1 + δ)"
    yield Check(what, "symbolic", "all x > 0, and x = 0 as a limit", control, run)
    yield _scalar.rising_sides(
        "near 0, with common terms removed",
        "0 < x ≤ 1, with no gap at 0",
        "the reduced left side × (1 − δ)",
        lambda w, delta: (1 - arb(delta)) * (w + _scalar.deficit_tail(w / 2) * (w * w + w + 2) / 2),
        lambda w, _: w * _scalar.exp_tail(w / 2) / 2,
        (0.0, 1.0),
    )
    yield _scalar.rising_sides(
        "away from 0",
        "1 ≤ x ≤ 16",
        control,
        lambda u, _: (1 - balls.m(u)) * (u**4 + u * u + 2),
        lambda u, delta: (1 + arb(delta)) * u * u * (u * u / 2).exp(),
        (1.0, 16.0),
    )


@claim("A.4", "M₀((x + z)²/2) + M₀((x − z)²/2) ≥ 2√(1 − z²) M₀(x²/(2(1 − z²)))")
def m0_inequality(results: Results) -> Iterator[Check]:
    box = "|x| ≤ 3 and {} ≤ z ≤ {}".format(*_scalar.HEAT_Z)
    domain = f"{box}; both sides meet at z = 0, which the next two checks cover"
    yield _scalar.heat_inequality("the inequality", domain, "z² × (1 − δ) on the right", cut=False)

    s = sp.Symbol("s", positive=True)
    gap = m(x + z) + m(x - z) - 2 * s * m(x / s)
    second = 2 * sp.exp(x**2 / (2 * s**2)) / s - sp.exp((x + z) ** 2 / 2) - sp.exp((x - z) ** 2 / 2)
    what = "the gap's second derivative in x, which cosh u ≤ exp(u²/2) shows is ≥ 0"
    yield identities(what, "all x and z", [(gap.diff(x, 2), second)])
    yield _scalar.rising_sides(
        "the gap at x = 0, where it is least, over z⁴",
        "0 < z < 1, with no gap at either end",
        "the reduced left side × (1 − δ)",
        lambda w, delta: 2 * (1 - arb(delta)) / (1 + (1 - w).sqrt()) ** 2,
        lambda w, _: _scalar.deficit_tail(w / 2),
        (0.0, 1.0),
    )


@claim("A.5", "λ(n) ≤ 3 + √(2 ln(n + 1))")
def lambda_growth(results: Results) -> Iterator[Check]:
    yield _scalar.lambda_bound("the inequality", "n from 0 to exp(700) − 1", 3)
