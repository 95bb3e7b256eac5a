"""Our experiment: how often the unhalved rule crosses λ(3n)√t in some round, against fair
coins in discrete time, with the exact interval of Clopper and Pearson. It says nothing of
rounds after T."""

from collections.abc import Iterator

from ..maths.intervals import frequency
from ..results import Results
from . import Row

SECTION = "open"


def rows(results: Results) -> Iterator[Row]:
    games = results.one("experiments/fair_coins")
    for n in games["n"].values:
        ratios = games["worst_ratio"].sel(n=n).dropna("path")
        hits = int((ratios > 1).sum())
        counts = {"n": n, "T": games.rounds, "paths": ratios.size, "crossings": hits}
        yield counts | frequency(hits, ratios.size) | {"largest ratio": float(ratios.max())}
