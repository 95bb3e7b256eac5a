"""Theorem 4.5, simulated: the hypergeometric rule in continuous time. The ratio of ε-quantile
regret to its bound is the largest over every ε and every step of every path."""

from collections.abc import Iterator

from ..results import Results
from . import Row
from ._theorem import against_bound

SECTION = "4"


def rows(results: Results) -> Iterator[Row]:
    return against_bound(results.all("continuous/hypergeometric/*"), quantiles=True)
