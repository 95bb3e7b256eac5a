"""Theorem 3.4, simulated: continuous MWU against its bound. The ratio of regret to bound is the
largest over every step of every path."""

from collections.abc import Iterator

from ..results import Results
from . import Row
from ._theorem import against_bound

SECTION = "3"


def rows(results: Results) -> Iterator[Row]:
    for run in results.all("continuous/mwu-fixed/*") + results.all("continuous/mwu-anytime/*"):
        for row in against_bound([run]):
            yield {"algorithm": run.attrs["algorithm"], **row}
