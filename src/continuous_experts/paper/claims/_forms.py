"""Forms of check that several claims share."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..verdicts import Check, Evidence, Outcome

ROUNDING: dict[str, Any] = {"tolerance": 1e-12, "reason": "rounding in double precision"}
SUMMED_ROUNDING: dict[str, Any] = {"tolerance": 1e-9, "reason": "rounding, summed over a game"}

Case = tuple[float, dict[str, Any]]  # observed / bound, and how to replay it


def worst(cases: Sequence[Case]) -> Case:
    """The largest ratio. NaN wins, so that it cannot hide."""
    return cases[int(np.argmax([ratio for ratio, _ in cases]))]


def bounded(
    what: str, evidence: Evidence, domain: str, cases: Sequence[Case], **tolerance: Any
) -> Check:
    ratio, where = worst(cases)

    def run(delta: float) -> Outcome:
        return Outcome(1 - ratio / (1 - delta), where, ratio)

    return Check(what, evidence, domain, "the bound × (1 − δ)", run, **tolerance)


def agrees(what: str, domain: str, found: Any, expected: Any) -> Check:
    found, expected = np.ravel(found).astype(float), np.ravel(expected).astype(float)

    def run(delta: float) -> Outcome:
        errors = np.abs(found - expected * (1 - delta)) / np.maximum(np.abs(expected), 1e-300)
        k = errors.argmax()
        return Outcome(-errors[k], {"case": k, "found": found[k], "expected": expected[k]})

    return Check(what, "searched", domain, "the expected value × (1 − δ)", run, **ROUNDING)
