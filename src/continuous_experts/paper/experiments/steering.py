"""Steered paths that come near the bounds in continuous time, as the bench's search finds them.

The bounds hold almost surely, so they hold near any path that conditioning picks out.
"""

import xarray as xr

from ..._checks import Array
from ...algorithms.base import Algorithm
from ...algorithms.hypergeometric import Hypergeometric
from ...algorithms.mwu import AnytimeMWU, FixedTimeMWU
from ...bench.games.layouts import Layout
from ...bench.search.steering import steered_match, worst_path
from ...engine.checkpoints import even_steps
from ...engine.match import Clock, Match
from ...engine.play import play_to_dataset
from ...state import Game
from ...storage import stack
from ..audits import audit
from ..results import settings_of

SLOWED_N = 16

_SEARCHED_STEPS = 2**14  # at most. Each is then split, to make up the number of steps.
_POINTS = 512  # of a path that are stored


def run(seed: int, sizes: list[int], steps: int, paths: int, delta: float) -> xr.Dataset:
    """Path k is the best after k generations of the search."""
    by_rule = {}
    for rule in (Hypergeometric(), FixedTimeMWU(), AnytimeMWU()):
        by_n = {}
        for n in sizes:
            matches = {k: steered(rule, n, steps, seed, delta, k) for k in range(paths)}
            by_n[n] = stack({k: _played(match) for k, match in matches.items()}, "path", "path")
        by_rule[rule.name] = stack(by_n, "n", "experts")
    return stack(by_rule, "algorithm", "algorithm").drop_attrs(deep=False)


def steered(
    rule: Algorithm, n: int, steps: int, seed: int = 0, delta: float = 0.001, generations: int = 0
) -> Match:
    """The rule against the worst path that is found for it, over a time of 1."""
    searched = steps
    while searched > _SEARCHED_STEPS and searched % 4 == 0:
        searched //= 4
    layout = Layout.with_leaders(1, n, by_prior=True)
    start = 0.0 if rule.needs_horizon else delta
    clock = Clock(steps, start, start + 1, equal=True)
    signs = worst_path(rule, layout, searched, seed, generations)
    return steered_match(rule, layout, signs, clock, horizon=1)


def _played(match: Match) -> xr.Dataset:
    """What is one number for the path, such as `worst_ratio`; and regret and bound over time."""
    steps = even_steps(match.clock, _POINTS)
    result = play_to_dataset(match, eps=[], checkpoints=steps, audit=audit(match))
    result = result.isel(path=0, drop=True).drop_dims("eps").drop_vars(["guaranteed", "n"])
    times = ("point", result["t"].values, result["t"].attrs)
    return result.drop_vars("t").rename_dims(t="point").assign(time=times)


def first_steered_path(rule: Algorithm, n: int, steering: xr.Dataset) -> Match:
    """For another rule, with the settings of this experiment's result."""
    settings = settings_of(steering)
    return steered(rule, n, settings["steps"], settings["seed"], settings["delta"])


def largest_ratio(match: Match) -> float:
    """Of regret to bound."""
    return float(play_to_dataset(match, eps=[], checkpoints=1)["worst_ratio"].item())


class _Slowed(FixedTimeMWU):
    def __init__(self, slowing: float) -> None:
        self.slowing = slowing

    def constants(self, game: Game) -> Array:
        return (1 - self.slowing) * super().constants(game)


def slowed_ratio(slowing: float, steering: xr.Dataset) -> float:
    """Regret / bound on a steered path, for MWU at the journal's rate times 1 - slowing.

    The preprint's statement of Theorem 3.4 has a slowing of 1/2.
    """
    return largest_ratio(first_steered_path(_Slowed(slowing), SLOWED_N, steering))
