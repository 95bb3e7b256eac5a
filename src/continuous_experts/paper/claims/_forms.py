"""The forms that most checks take: a value stays below a bound, or equals what is expected."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..verdicts import Check, Evidence, Outcome, Tolerance, Where

ROUNDING = Tolerance(1e-12, "rounding in double precision")
SUMMED_ROUNDING = Tolerance(1e-9, "rounding, summed over a game")
JOINT_LEVEL = 0.99  # the chance that all of a check's confidence intervals cover their means

_TINY = 1e-300  # divides an error in place of an expected value of 0


class Case(NamedTuple):
    """One observation, where larger is worse."""

    value: float
    where: Where


def worst(cases: Sequence[Case]) -> Case:
    """The one of largest value. NaN wins, so that it cannot hide."""
    return cases[int(np.argmax([value for value, _ in cases]))]


def bounded(what: str, evidence: Evidence, domain: str, ratios: Sequence[Case]) -> Check:
    """Each of these ratios, of what was observed to its bound, must be at most 1."""
    ratio, where = worst(ratios)

    def run(delta: float) -> Outcome:
        return Outcome(margin=1 - ratio / (1 - delta), worst=where, tightness=ratio)

    return Check(what, evidence, domain, "the bound × (1 − δ)", run)


def agrees(what: str, domain: str, found: ArrayLike, expected: ArrayLike) -> Check:
    """The library's values must equal independent ones, to within a relative rounding error."""
    theirs = np.ravel(found).astype(float)
    right = np.ravel(expected).astype(float)

    def run(delta: float) -> Outcome:
        errors = np.abs(theirs - right * (1 - delta)) / np.maximum(np.abs(right), _TINY)
        k = errors.argmax()
        return Outcome(-errors[k], {"case": k, "found": theirs[k], "expected": right[k]})

    return Check(what, "searched", domain, "the expected value × (1 − δ)", run).within(ROUNDING)


def each_level(intervals: int) -> float:
    """The level of each of so many intervals that gives `JOINT_LEVEL`, by Bonferroni's bound."""
    return 1 - (1 - JOINT_LEVEL) / intervals
