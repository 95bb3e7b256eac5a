"""A few rules in three games that tell them apart.

The grid keeps few late rounds, and so cannot show a sprint. These rounds are evenly spaced.
"""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from ...engine.checkpoints import even_steps
from ...engine.play import play_to_dataset
from ...game import discrete_match
from ...storage import stack

_RULES = ("hypergeometric", "mwu-anytime", "adanormalhedge", "squint", "ladder")
_GAMES = ("few-good", "least-trusted", "stall-then-sprint")
_POINTS = 200


def run(
    seed: int, algorithms: Sequence[str] = _RULES, n: int = 256, rounds: int = 2000, paths: int = 32
) -> xr.Dataset:
    def played(rule: str, adversary: str) -> xr.Dataset:
        match = discrete_match(rule, adversary, n, rounds, paths, seed)
        # Where halves win in turn, odd and even rounds differ, and a mix of them would zigzag.
        steps = even_steps(match.clock, _POINTS)
        steps = np.unique(steps + (rounds - steps) % 2)
        return play_to_dataset(match, eps=[], checkpoints=steps)[["regret"]]

    by_rule = {}
    for rule in algorithms:
        by_game = {adversary: played(rule, adversary) for adversary in _GAMES}
        by_rule[rule] = stack(by_game, "adversary", "adversary")
    return stack(by_rule, "algorithm", "algorithm").drop_attrs(deep=False).assign_attrs(experts=n)
