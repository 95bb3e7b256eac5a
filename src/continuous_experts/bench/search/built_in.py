"""The library's adversaries, played by the engine with their gains written down."""

import numpy as np

from ..._checks import Array
from ..._jit import Matrix
from ...adversaries.base import Adversary
from ...algorithms.base import Algorithm
from ...engine.match import Match
from ...engine.play import audited, play_to_dataset
from ...engine.rounds import Transcript
from ...game import discrete_match
from ...storage import Variables
from ..games.checker import Setup


class _GainsAudit:
    """Keeps the gains of one path."""

    detailed = True

    def __init__(self, rounds: int, columns: int) -> None:
        self.start = [0.0]
        self.gains = np.empty((rounds, columns))

    def follow(self, transcript: Transcript, totals: Array) -> None:
        self.gains[np.ravel(transcript.t).astype(int) - 1] = transcript.gains

    def variables(self, totals: Array) -> Variables:
        return {}


def match_of(
    rule: Algorithm, adversary: str | Adversary, setup: Setup, seed: int = 0
) -> Match | None:
    """None if the pairing makes no sense. Each column of the layout must be a group of its own."""
    prior, rounds = setup.layout.prior, setup.horizon
    match = discrete_match(rule, adversary, prior.size, rounds, seed=seed, prior=prior)
    return None if match.objection else match


def regret_and_ratio(match: Match, eps: float) -> tuple[float, float]:
    """The final eps-quantile regret, and the largest ratio to the rule's own bound, or NaN."""
    result = play_to_dataset(match, [eps], checkpoints=1)
    return result["quantile_regret"].item(), result["worst_ratio"].item()


def gains_of(match: Match) -> Matrix:
    """Of shape (rounds, columns). The caller must hold them to the bound."""
    audit = _GainsAudit(match.clock.steps, match.game.n)
    audited(match, audit)
    return audit.gains
