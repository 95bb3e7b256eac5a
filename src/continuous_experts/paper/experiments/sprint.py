"""How near stall-then-sprint brings the rule of Section 4.1 to Theorem 4.6."""

import numpy as np
import xarray as xr

from ..._jit import mode
from ...adversaries.stalling import StallThenSprint
from ...algorithms.base import Algorithm
from ...algorithms.hypergeometric import Hypergeometric
from ...game import simulate
from ...storage import stack

_SPRINTS = (1, 2, 4, 6, 8, 11, 16)  # lengths, in units of sqrt T


def run(seed: int, sizes: list[int], rounds: int) -> xr.Dataset:
    lengths = sorted({min(int(units * np.sqrt(rounds)), rounds) for units in _SPRINTS})
    by_n = {}
    for n in sizes:
        by_length = {length: sprinted(Hypergeometric(), n, rounds, length) for length in lengths}
        by_n[n] = stack(by_length, "sprint", "rounds of sprint")
    return stack(by_n, "n", "number of experts").assign_attrs(rounds=rounds)


def sprinted(rule: Algorithm, n: int, rounds: int, sprint: int) -> xr.Dataset:
    """The largest ratio of regret to bound, when one expert wins the last `sprint` rounds."""
    adversary = StallThenSprint(sprint)
    with mode.job(small=False):  # each game may be small, but there are many
        game = simulate(rule, adversary, 3, rounds, prior=three_groups(n), checkpoints=1)
    return game[["worst_ratio", "worst_t", "worst_eps"]].isel(path=0, drop=True)


def three_groups(n: int) -> list[float]:
    """A prior under which three columns stand for n >= 4 experts: one, half, and the rest."""
    return [1 / n, 0.5, 0.5 - 1 / n]
