"""The library's adversaries, played by the engine with their gains noted down."""

from typing import Any

import numpy as np

from .._checks import Array
from ..adversaries.base import Adversary
from ..algorithms.base import Algorithm
from ..engine.play import play
from ..engine.rounds import Transcript
from ..engine.tracking import Tracker
from ..game import discrete_match
from ..storage import Variables


class _Notes:
    """An audit that keeps the gains of one path."""

    detailed = True

    def __init__(self, rounds: int, columns: int) -> None:
        self.start, self.gains = [0.0], np.empty((rounds, columns))

    def follow(self, transcript: Transcript, totals: Array) -> None:
        self.gains[np.ravel(transcript.t).astype(int) - 1] = transcript.gains

    def variables(self, totals: Any) -> Variables:
        return {}


def against(
    rule: Algorithm, adversary: str | Adversary, prior: Array, rounds: int, seed: int = 0
) -> tuple[Array, Tracker] | None:
    """The gains and what was tracked, unless the pairing makes no sense."""
    match = discrete_match(rule, adversary, prior.size, rounds, seed=seed, prior=prior)
    if match.objection:
        return None
    notes = _Notes(rounds, prior.size)
    return notes.gains, play(match, [], 1, notes)
