"""Appendix A: properties of M0, phi and lambda."""

from collections.abc import Iterator

import numpy as np

from ...special import m0, phi
from ..maths import formulas
from ..maths.calculus import phi_t, phi_xx
from ..maths.formulas import mp
from ..results import Results
from ..verdicts import Check, Claim, claim
from ._forms import agrees


@claim("A.1", "M₀′(a) = −√π erfi(√a)/(2√a); M₀ is decreasing and concave for a ≥ 0", "Fact_A_1")
def m0_properties(results: Results) -> Iterator[Check]:
    points = np.geomspace(1e-8, 700, 30)
    exact = [formulas.m0(mp.mpf(a)) for a in points]
    yield agrees("the library's M₀", "30 points up to a = 700", m0(points), exact)


@claim("A.2", "The derivatives of φ; it is concave and non-increasing in x", "Lemma_A_2")
def phi_properties(results: Results) -> Iterator[Check]:
    points = np.geomspace(0.01, 30, 8)
    t = 3
    found = [phi(t, points), phi_t(t, points), phi_xx(t, points)]
    orders = [(0, 0), (1, 0), (0, 2)]  # of those three derivatives, in t and in x
    exact = [[mp.diff(formulas.phi, (t, x), order) for x in points] for order in orders]
    domain = f"8 points up to x = 30, at t = {t}"
    yield agrees("the library's φ and its derivatives", domain, found, exact)


m0_bound = Claim("A.3", "1 − M₀(x²/2) ≥ exp(x²/2)/(x² + 1 + 2/x²)", proof="Lemma_A_3")

m0_inequality = Claim(
    "A.4", "M₀((x + z)²/2) + M₀((x − z)²/2) ≥ 2√(1 − z²) M₀(x²/(2(1 − z²)))", proof="Lemma_A_4"
)

lambda_growth = Claim("A.5", "λ(n) ≤ 3 + √(2 ln(n + 1))", proof="Lemma_A_5")
