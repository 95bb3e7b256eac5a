"""Our experiment: how often Section 5's rule crosses λ(3n)√t in some round, against fair coins in
discrete time, with the exact interval of Clopper and Pearson. It is played with finite differences
(unhalved) and with the derivative, from the clock 0. It says nothing of rounds after T."""

from collections.abc import Iterator

from ..._checks import Array
from ...bench.intervals import frequency
from ..results import Results
from . import Row

SECTION = "open"

VARIABLES = {
    "hypergeometric-unhalved": "worst_ratio",
    "hypergeometric-derivative": "derivative_ratio",
}
"""Where the experiment's result keeps each rule's ratios."""


def ratios_by_n(results: Results, rule: str) -> dict[int, Array]:
    """Each path's largest regret / λ(3n)√t, for those n that the rule played."""
    ratios = results.one("experiments/fair_coins")[VARIABLES[rule]].dropna("n", how="all")
    return {int(n): ratios.sel(n=n).dropna("path").values for n in ratios["n"].values}


def rows(results: Results) -> Iterator[Row]:
    rounds = results.one("experiments/fair_coins").rounds
    for rule in VARIABLES:
        for n, ratios in ratios_by_n(results, rule).items():
            crossings = int((ratios > 1).sum())
            yield {
                "n": n,
                "rule": rule,
                "T": rounds,
                "paths": ratios.size,
                "crossings": crossings,
                **frequency(crossings, ratios.size),
                "largest ratio": float(ratios.max()),
            }
