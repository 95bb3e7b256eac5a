"""How near stall-then-sprint brings the rule of Section 4.1 to Theorem 4.6."""

import numpy as np
import xarray as xr

from ..._jit import mode
from ...adversaries.stalling import StallThenSprint
from ...algorithms.base import Algorithm
from ...algorithms.hypergeometric import Hypergeometric
from ...engine.checkpoints import even_steps
from ...engine.play import play_to_dataset
from ...game import discrete_match
from ...storage import stack

_POINTS = 512  # of a game that are stored
_SPRINTS = (1, 2, 4, 6, 8, 11, 16)  # lengths, in units of sqrt T


def run(seed: int, sizes: list[int], rounds: int) -> xr.Dataset:
    lengths = sorted({min(int(units * np.sqrt(rounds)), rounds) for units in _SPRINTS})
    by_n = {}
    for n in sizes:
        by_length = {length: sprinted(Hypergeometric(), n, rounds, length) for length in lengths}
        by_n[n] = stack(by_length, "sprint", "rounds of sprint")
    return stack(by_n, "n", "number of experts").assign_attrs(rounds=rounds)


def sprinted(rule: Algorithm, n: int, rounds: int, sprint: int) -> xr.Dataset:
    """The game in which one of n >= 4 experts wins the last `sprint` rounds."""
    three_groups = [1 / n, 0.5, 0.5 - 1 / n]  # one expert, half of them, and the rest
    match = discrete_match(rule, StallThenSprint(sprint), 3, rounds, prior=three_groups)
    with mode.job(small=False):  # each game may be small, but there are many
        game = play_to_dataset(match, eps=[], checkpoints=even_steps(match.clock, _POINTS))
    kept = ["regret", "bound", "worst_ratio", "worst_t", "worst_eps"]
    return game[kept].isel(path=0, drop=True)
