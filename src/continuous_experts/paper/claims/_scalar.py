"""The paper's scalar inequalities, in the forms that ball arithmetic proves (docs/methods.md)."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from flint import arb, ctx

from ..maths import balls
from ..maths.balls import Box, Point, m
from ..verdicts import Check, Outcome

Side = Callable[[arb, float], arb]  # of the variable, and of the control's δ

_BUDGET, _CONTROL_BUDGET = 400_000, 300  # a control needs only one violating point
HEAT_Z = Fraction(1, 8), Fraction(7, 8)  # where `heat_inequality` is proved; dyadic


def _proved(
    slack: Callable[[Point], arb], positive_on: Callable[[Box], bool], box: Box, delta: float
) -> Outcome:
    proof = balls.prove(slack, positive_on, box, _CONTROL_BUDGET if delta else _BUDGET)
    return Outcome(proof.slack, {"point": proof.point, "cells": proof.cells}, None, proof.proved)


def rising_sides(
    what: str,
    domain: str,
    control: str,
    above: Side,
    below: Side,
    interval: tuple[float, float],
) -> Check:
    """above > below, where both increase: a cell is done once above(left) > below(right)."""

    @ctx.workprec(96)
    def run(delta: float) -> Outcome:
        # A cell's centre is an end of both its halves.
        upper = cache(lambda x: above(arb(x), delta))
        lower = cache(lambda x: below(arb(x), delta))
        return _proved(
            lambda point: 1 - lower(point[0]) / upper(point[0]),
            lambda cell: upper(cell[0][0]) > lower(cell[0][1]),
            (interval,),
            delta,
        )

    return Check(what, "ball arithmetic", domain, control, run)


def exp_tail(w: arb) -> arb:
    """(e^w - 1 - w) / w^2."""
    return w.hypgeom_1f1(1, 3) / 2


def erfi_tail(w: arb) -> arb:
    """(the integral of e^(s^2) from 0 to z, less z) / z^3, with w = z^2."""
    return w.hypgeom([1, 1.5], [2, 2.5]) / 3


def deficit_tail(a: arb) -> arb:
    """(1 - M0(a) - a) / a^2."""
    return a.hypgeom([1, 1.5], [3, 2.5]) / 6


def lambda_bound(what: str, domain: str, constant: int, shift: int = 0, times: int = 1) -> Check:
    """lambda(times e^L - 1) <= constant + sqrt(2L + shift), for L in [0, 700]."""
    return rising_sides(
        what,
        domain,
        "the closed form's additive constant × (1 − δ)",
        lambda log, delta: 1 - m(constant * (1 - arb(delta)) + (2 * log + shift).sqrt()),
        lambda log, _: times * log.exp(),
        (0.0, 700.0),
    )


def heat_inequality(what: str, domain: str, control: str, cut: bool) -> Check:
    """f(u + z) + f(u - z) >= 2s f(u / s), s^2 = 1 - z^2, with f = m or, if `cut`, phi(1, .).

    A cell is done once the value at its centre exceeds what the gradient's enclosure can take away.
    """

    def clip(u: arb) -> arb:
        return u.max(arb(0)) if cut else u

    def slope(u: arb) -> arb:  # monotone, so its ends enclose it
        low, high = ((clip(end) / arb(2).sqrt()).erfi() for end in (u.lower(), u.upper()))
        return -(arb.pi() / 2).sqrt() * low.union(high)

    def run(delta: float) -> Outcome:
        kept = 1 - arb(delta)

        @cache
        def slack(point: Point) -> arb:
            u, z = map(arb, point)
            s = (1 - kept * z * z).sqrt()
            return m(clip(u + z)) + m(clip(u - z)) - 2 * s * m(clip(u / s))

        def positive_on(cell: Box) -> bool:
            centre = tuple((low + high) / 2 for low, high in cell)
            du, dz = (arb(0, (high - low) / 2) for low, high in cell)  # dyadic, so exact
            u, z = centre[0] + du, centre[1] + dz
            s = (1 - kept * z * z).sqrt()
            up, down, v = slope(u + z), slope(u - z), clip(u / s)
            by_u, by_z = (
                up + down - 2 * slope(u / s),
                up - down + 2 * kept * z / s * (v * v / 2).exp(),
            )
            return bool(slack(centre) + by_u * du + by_z * dz > 0)

        u_range = (-3.0 if cut else 0.0, 3.0)  # uncut, both sides are even in u
        return _proved(slack, positive_on, (u_range, (float(HEAT_Z[0]), float(HEAT_Z[1]))), delta)

    return Check(what, "ball arithmetic", domain, control, run)
