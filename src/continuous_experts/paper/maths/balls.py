"""M0 and phi in ball arithmetic, which encloses every rounding error."""

from flint import arb


def m0_of_half_square(x: arb) -> arb:
    """M0(x^2 / 2), where M0 is Kummer's function 1F1(-1/2; 1/2; .)."""
    return (x * x / 2).hypgeom_1f1(arb(-0.5), arb(0.5))


def phi(t: arb, x: arb) -> arb:
    return t.sqrt() * m0_of_half_square(x.max(arb(0)) / t.sqrt())
