"""The unhalved rule when one expert gains W, and the other n - 1 gain -W: docs/footnote-9.md.

X and Y are the two regrets over sqrt t, and X - Y is the gap. With F(z) = 1 - M0(z^2 / 2), the mass
is V = F(X) + (n - 1) F(Y). All is in ball arithmetic, where a comparison is true only if it is so
for every point of both balls.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from flint import arb

from .balls import m0_of_half_square


class Rung(NamedTuple):
    """It claims that at this gap the mass rises, from the last rung's top to F(top)."""

    gap: float
    top: float


EXPERTS = 10**4
BOTTOM = 0.5  # the first rung starts from F of this
# Each gap is near the one at which the mass rises fastest on that level.
RUNGS = (
    *(Rung(0.25, 1.6), Rung(1.55, 2.45), Rung(2.4, 3.3), Rung(3.25, 5.1), Rung(2.85, 5.25)),
    *(Rung(2.65, 5.35), Rung(2.5, 5.4), Rung(2.45, 5.45), Rung(2.4, 5.5)),
)

_BISECTIONS = 60
_SHORTEST_INTERVAL = 1e-12
_QUADRATURE_POINTS = 200


class _Point(NamedTuple):
    """V's rate in ln t is (inflow - outflow) / divisor: the page's equation, cleared of fractions.

    At a fixed gap, all four rise with Y.
    """

    mass: arb
    inflow: arb
    outflow: arb
    divisor: arb


def mass_of(z: float | arb) -> arb:
    """F(z), for z >= 0."""
    return 1 - m0_of_half_square(arb(z))


def _slope(z: arb) -> arb:
    return (arb.pi() / 2).sqrt() * (z / arb(2).sqrt()).erfi()


def _point(gap: float, herds_regret: float) -> _Point:
    y = arb(herds_regret)
    x = y + gap
    lone, herd = _slope(x), (EXPERTS - 1) * _slope(y)  # their weights, unscaled
    return _Point(
        mass=mass_of(x) + (EXPERTS - 1) * mass_of(y),
        inflow=4 * (herd**2 * (x * x / 2).exp() + (EXPERTS - 1) * lone**2 * (y * y / 2).exp()),
        outflow=(lone + herd) ** 2 * (x * lone + y * herd),
        divisor=2 * (lone + herd) ** 2,
    )


def _just_below(gap: float, level: float) -> float:
    """A Y at which V is surely below F(level), and nearly reaches it. 0 if there is none."""
    low, high = 0.0, level
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if _point(gap, middle).mass < mass_of(level):
            low = middle
        else:
            high = middle
    return low


def _is_certified(bottom: float, rung: Rung) -> bool:
    """Covers it by intervals of Y, in each of which the least inflow beats the most outflow."""
    y = _just_below(rung.gap, bottom)
    width = y  # so a rung on which Y may be 0 is refused
    while width > _SHORTEST_INTERVAL:
        left = _point(rung.gap, y)
        if left.mass > mass_of(rung.top):
            return True
        if left.inflow > _point(rung.gap, y + width).outflow:
            y += width
            width *= 1.1
        else:
            width /= 2
    return False


def _with_bottoms(rungs: Sequence[Rung]) -> list[tuple[float, Rung]]:
    return list(zip([BOTTOM, *(rung.top for rung in rungs)], rungs, strict=False))


def first_uncertified(rungs: Sequence[Rung]) -> Rung | None:
    failing = (rung for bottom, rung in _with_bottoms(rungs) if not _is_certified(bottom, rung))
    return next(failing, None)


def durations() -> list[float]:
    """How much of ln t each rung takes. This is a plain quadrature, and certifies nothing."""
    found = []
    for bottom, (gap, top) in _with_bottoms(RUNGS):
        ys = np.geomspace(_just_below(gap, bottom), _just_below(gap, top), _QUADRATURE_POINTS)
        points = [_point(gap, y) for y in ys]
        rises = [b.mass - a.mass for a, b in pairwise(points)]
        rates = [(b.inflow - b.outflow) / b.divisor for b in points[1:]]
        found.append(sum(float(rise / rate) for rise, rate in zip(rises, rates, strict=True)))
    return found
