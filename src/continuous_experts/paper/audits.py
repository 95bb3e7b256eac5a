"""Follows two of the paper's lemmas through every step of a game.

Both are about the potential Phi(t, R) = sum_i phi(t, R_i / divisor). An audit sees each block of
steps as it is played, and keeps a few totals for each path (see `engine.tracking.Audit`).
"""

import math

import numpy as np

from .._checks import Array
from .._jit import Matrix, entry
from .._jit.arrays import floats
from ..algorithms._shared import SumOfPhi
from ..engine.match import Match
from ..engine.rounds import Transcript
from ..engine.tracking import Audit
from ..special.series import mean_phi, mean_phis
from ..state import ask
from ..storage import Variables


def audit(match: Match) -> Audit | None:
    """The audit that applies to this match, if one does."""
    rule = match.rule
    if not isinstance(rule, SumOfPhi):
        return None
    if match.game.continuous:
        return LeastPotential(rule.divisor)
    if ask(rule.guarantees, match.game):
        return DiscreteDrift(rule.divisor)
    return None


class LeastPotential:
    """The least Phi / (n sqrt t) so far: for Lemma 4.2, and for the conjecture of Section 6."""

    detailed = False

    def __init__(self, divisor: float) -> None:
        self.start = [np.inf]
        self._scale = 1 / divisor

    def follow(self, transcript: Transcript, totals: Matrix) -> None:
        state = transcript.after
        times = floats(state.t).ravel()
        potentials = mean_phis(times, self._scale, state.regret, state.game.prior)
        by_path = potentials.reshape(len(totals), -1)
        np.minimum(totals, by_path.min(axis=1, keepdims=True), out=totals)

    def variables(self, totals: Matrix) -> Variables:
        return {"least_potential": ("path", totals[:, 0], "least Phi / (n sqrt t) over all steps")}


# The totals of `DiscreteDrift`: Phi(1, R_1) / n, the summed drift / n, and the largest ratio.
_FIRST_POTENTIAL, _SUMMED_DRIFT, _LARGEST_RATIO = range(3)


class DiscreteDrift:
    """Lemma 4.9: from round 1 on, Phi rises by at least the sum of phi_t + phi_xx / 2.

    It keeps the largest ratio of that sum to the rise, which the lemma holds to 1.
    """

    detailed = False

    def __init__(self, divisor: float) -> None:
        self.start = [0.0, 0.0, 0.0]
        self._scale = 1 / divisor

    def follow(self, transcript: Transcript, totals: Matrix) -> None:
        state = transcript.after
        _add_drift(floats(state.t).ravel(), self._scale, state.regret, state.game.prior, totals)

    def variables(self, totals: Matrix) -> Variables:
        meaning = "largest summed drift / rise of the potential, over all rounds"
        return {"drift_ratio": ("path", totals[:, _LARGEST_RATIO], meaning)}


@entry
def _add_drift(times: Array, scale: float, regrets: Matrix, prior: Array, totals: Matrix) -> None:
    """`times` and `totals` have an entry for each row of `regrets`, or one for all."""
    work = np.empty(prior.size)
    spare = np.empty(prior.size)
    step = 2 * scale  # regret moves by at most 2 in a round
    for row in range(len(regrets)):
        t = times[min(row, times.size - 1)]
        path = min(row, len(totals) - 1)
        regret = regrets[row]

        potential = math.sqrt(t) * mean_phi(t, scale, 0.0, regret, prior, work, spare)
        if t == 1:
            totals[path, _FIRST_POTENTIAL] = potential
        else:
            rise = potential - totals[path, _FIRST_POTENTIAL]
            ratio = totals[path, _SUMMED_DRIFT] / rise if rise > 0 else np.inf
            totals[path, _LARGEST_RATIO] = max(totals[path, _LARGEST_RATIO], ratio)

        # The next round's phi_t + phi_xx / 2 is known already: it is the mean of phi(t + 1, x + 1)
        # and phi(t + 1, x - 1), less phi(t, x).
        above = mean_phi(t + 1, scale, step, regret, prior, work, spare)
        below = mean_phi(t + 1, scale, -step, regret, prior, work, spare)
        totals[path, _SUMMED_DRIFT] += math.sqrt(t + 1) * (above + below) / 2 - potential
