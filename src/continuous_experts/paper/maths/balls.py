"""M0 and phi in ball arithmetic, which encloses every rounding error."""

from flint import arb


def m(x: arb) -> arb:
    """M0(x^2 / 2)."""
    return (x * x / 2).hypgeom_1f1(arb(-0.5), arb(0.5))


def phi(t: arb, x: arb) -> arb:
    return t.sqrt() * m(x.max(arb(0)) / t.sqrt())
