"""The worst game that can be found against one algorithm, at each n."""

import xarray as xr

from .._jit import mode
from ..algorithms.base import Algorithm
from ..bench.games.checker import Checker
from ..bench.games.layouts import Layout
from ..bench.search.contract import prior_stands_for_copies
from ..bench.worst import COLUMNS, worst_case
from ..storage import stack


def run(rule: Algorithm, sizes: list[int], rounds: int, adversaries: list[str]) -> xr.Dataset:
    """A rule that ignores the prior needs a column for each expert, so it skips the largest n."""
    by_prior = honours_prior(rule)
    found = {}
    for n in sizes:
        if (by_prior or n <= COLUMNS) and Layout.with_leaders(1, n, by_prior).suits(rule, rounds):
            game = worst_case(rule, n, rounds, adversaries=adversaries)
            found[n] = game.drop_vars(["eps", "horizon"])
            found[n].attrs = {}  # the story is of one game
    dataset = stack(found, "n", "number of experts") if found else xr.Dataset()
    return dataset.assign_attrs(algorithm=rule.label, rounds=rounds)


def honours_prior(rule: Algorithm) -> bool:
    """Whether a column with twice the prior is to it as two identical experts."""
    with mode.job(small=False):  # the build needs the compiled code anyway
        return prior_stands_for_copies(Checker(rule))
