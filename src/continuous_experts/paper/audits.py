"""Follow the proofs through every step of a game, for potentials sum_i phi(t, R_i / divisor)."""

import math
from typing import Any

import numpy as np

from .._checks import Array
from .._jit import Matrix, entry
from .._jit.arrays import floats
from ..algorithms.hypergeometric import Hypergeometric
from ..engine.match import Match
from ..engine.rounds import Transcript
from ..engine.tracking import Audit
from ..special.series import mean_phi, mean_phis
from ..state import ask
from ..storage import Variables


def audit(match: Match) -> Audit | None:
    if not isinstance(match.rule, Hypergeometric):
        return None
    if match.game.continuous:
        return LeastPotential(match.rule.divisor)
    return DiscreteDrift(match.rule.divisor) if ask(match.rule.guarantees, match.game) else None


class LeastPotential:
    """Lemma 4.2, and the conjecture of Section 6."""

    detailed = False

    def __init__(self, divisor: float) -> None:
        self.start, self._shrink = [np.inf], 1 / divisor

    def follow(self, transcript: Transcript, totals: Array) -> None:
        state = transcript.after
        means = mean_phis(floats(state.t).ravel(), self._shrink, state.regret, state.game.prior)
        np.minimum(totals, means.reshape(len(totals), -1).min(axis=1, keepdims=True), out=totals)

    def variables(self, totals: Any) -> Variables:
        return {"least_potential": ("path", totals[:, 0], "least Phi / (n sqrt t) over all steps")}


_FIRST, _SUMMED, _WORST = range(3)


@entry
def _add_drift(times: Array, shrink: float, regrets: Matrix, prior: Array, totals: Matrix) -> None:
    work, spare = np.empty(prior.size), np.empty(prior.size)
    for row in range(len(regrets)):
        t, regret, path = times[min(row, times.size - 1)], regrets[row], min(row, len(totals) - 1)
        now = math.sqrt(t) * mean_phi(t, shrink, 0.0, regret, prior, work, spare)
        if t == 1:  # the lemma starts from Phi(1, R_1)
            totals[path, _FIRST] = now
        else:
            rise = now - totals[path, _FIRST]
            ratio = totals[path, _SUMMED] / rise if rise > 0 else np.inf
            totals[path, _WORST] = max(totals[path, _WORST], ratio)
        coming = 0.0  # the next round's drift depends on this round's regret alone
        for shift in (2 * shrink, -2 * shrink):
            coming += mean_phi(t + 1, shrink, shift, regret, prior, work, spare) / 2
        totals[path, _SUMMED] += math.sqrt(t + 1) * coming - now


class DiscreteDrift:
    """Lemma 4.9: the potential rises by at least the sum of phi_t + phi_xx / 2."""

    detailed = False

    def __init__(self, divisor: float) -> None:
        self.start, self._shrink = [0.0, 0.0, 0.0], 1 / divisor

    def follow(self, transcript: Transcript, totals: Array) -> None:
        state = transcript.after
        _add_drift(floats(state.t).ravel(), self._shrink, state.regret, state.game.prior, totals)

    def variables(self, totals: Any) -> Variables:
        meaning = "largest summed drift / rise of the potential, over all rounds"
        return {"drift_ratio": ("path", totals[:, _WORST], meaning)}
