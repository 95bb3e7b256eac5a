"""Follow the proofs through every step of a game, for potentials sum_i phi(t, R_i / divisor)."""

import math
from typing import Any

import numpy as np

from .._checks import Array
from .._jit import Fields, compiled
from ..engine.match import Match
from ..engine.tracking import Audit
from ..special.series import mean_phi
from ..storage import Variables


def audit(match: Match) -> Audit | None:
    if not hasattr(match.rule, "divisor"):
        return None
    if match.game.continuous:
        return LeastPotential(match.rule.divisor)
    return DiscreteDrift(match.rule.divisor) if match.rule.guarantees(match.game) else None


@compiled
def _lower(
    ended: float,
    shrink: float,
    regret: Array,
    prior: Array,
    tally: Array,
    work: Array,
    spare: Array,
) -> None:
    tally[0] = min(tally[0], mean_phi(ended, shrink, 0.0, regret, prior, work, spare))


class LeastPotential:
    """Lemma 4.2, and the conjecture of Section 6."""

    def __init__(self, divisor: float) -> None:
        self.kernel, self.start = _lower, [np.inf]
        self.arrays: dict[str, Any] = {"shrink": 1 / divisor}

    def variables(self, tallies: Any) -> Variables:
        return {"least_potential": ("path", tallies[:, 0], "least Phi / (n sqrt t) over all steps")}


class _Drift(Fields):
    first: float
    total: float
    worst: float


@compiled
def _add_drift(
    ended: float,
    shrink: float,
    regret: Array,
    prior: Array,
    tally: _Drift,
    work: Array,
    spare: Array,
) -> None:
    now = math.sqrt(ended) * mean_phi(ended, shrink, 0.0, regret, prior, work, spare)
    if ended == 1:  # the lemma starts from Phi(1, R_1)
        tally.first = now
    else:
        tally.worst = max(
            tally.worst, tally.total / (now - tally.first) if now > tally.first else np.inf
        )
    coming = 0.0  # the next round's drift depends on this round's regret alone
    for shift in (2 * shrink, -2 * shrink):
        coming += mean_phi(ended + 1, shrink, shift, regret, prior, work, spare) / 2
    tally.total += math.sqrt(ended + 1) * coming - now


class DiscreteDrift:
    """Lemma 4.9: the potential rises by at least the sum of phi_t + phi_xx / 2."""

    def __init__(self, divisor: float) -> None:
        self.kernel, self.start = _add_drift, [0.0, 0.0, 0.0]
        self.arrays: dict[str, Any] = {"shrink": 1 / divisor}

    def variables(self, tallies: Any) -> Variables:
        meaning = "largest summed drift / rise of the potential, over all rounds"
        return {"drift_ratio": ("path", _Drift.named(tallies)["worst"][:, 0], meaning)}
