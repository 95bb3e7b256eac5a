"""Observers that follow the proofs through every step of a game."""

from dataclasses import replace

import numpy as np

from ..engine.loop import Match, Stretch
from ..engine.tracking import Observer
from ..storage import Variables


def audits(match: Match) -> list[Observer]:
    """They concern the potentials sum_i phi(t, R_i / divisor)."""
    if not hasattr(match.rule, "divisor"):
        return []
    if match.game.continuous:
        return [LeastPotential(match)]
    return [DiscreteDrift(match)] if match.rule.guarantees(match.game) else []


class LeastPotential:
    """Lemma 4.2, and the conjecture of Section 6."""

    def __init__(self, match: Match) -> None:
        self.rule = match.rule
        self.least = np.full(match.paths, np.inf)

    def observe(self, stretch: Stretch) -> None:
        state = stretch.after
        scaled = self.rule.potential(state) / (state.game.experts * np.sqrt(state.t))
        least = self.least[stretch.paths]
        np.minimum(least, stretch.by_step(scaled).min(axis=0), out=least)

    def variables(self) -> Variables:
        return {"least_potential": ("path", self.least, "least Phi / (n sqrt t) over all steps")}


class DiscreteDrift:
    """Lemma 4.9: the potential rises by at least the sum of phi_t + phi_xx / 2."""

    def __init__(self, match: Match) -> None:
        self.rule = match.rule
        self.first, self.latest, self.drift, self.worst = np.zeros((4, match.paths))

    def observe(self, stretch: Stretch) -> None:
        paths, before = stretch.paths, stretch.before
        potential = stretch.by_step(self.rule.potential(stretch.after))
        up, down = (self.rule.potential(replace(before, regret=before.regret + s)) for s in (2, -2))
        drift = stretch.by_step(up + down) / 2 - np.vstack([self.latest[paths], potential[:-1]])
        self.latest[paths] = potential[-1]
        if stretch.steps.start == 1:  # the lemma starts from Phi(1, R_1)
            self.first[paths], potential, drift = potential[0], potential[1:], drift[1:]
        if len(drift):
            total, rise = self.drift[paths] + drift.cumsum(axis=0), potential - self.first[paths]
            ratio = np.divide(total, rise, out=np.full(rise.shape, np.inf), where=rise > 0)
            self.drift[paths] = total[-1]
            self.worst[paths] = np.maximum(self.worst[paths], ratio.max(axis=0))

    def variables(self) -> Variables:
        meaning = "largest summed drift / rise of the potential, over all rounds"
        return {"drift_ratio": ("path", self.worst, meaning)}
