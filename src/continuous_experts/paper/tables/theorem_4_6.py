"""Theorem 4.6, simulated: the hypergeometric rule in discrete time. The ratio of ε-quantile
regret to its bound is the largest over every ε and every round of every path."""

from collections.abc import Iterator

from ..results import Results
from . import Row
from ._theorem import against_bound

SECTION = "4"


def rows(results: Results) -> Iterator[Row]:
    return against_bound(results.all("discrete/hypergeometric/*"), quantiles=True)
