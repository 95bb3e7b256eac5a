"""Theorem 5.2, simulated: the unhalved rule against independent Brownian experts. The ratio of
regret to λ(3n − 1)√t is the largest over every step of every path."""

from collections.abc import Iterator

from ..results import Results
from . import Row
from ._theorem import against_bound

SECTION = "5"


def rows(results: Results) -> Iterator[Row]:
    grid = results.all("continuous/hypergeometric-unhalved/independent")
    return against_bound(grid + results.all("experiments/many_experts"))
