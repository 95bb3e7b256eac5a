"""How near the games come to each bound: the largest ratio of regret to bound. Steered paths
and sprints use three groups of identical experts. Theorem 5.2 is met with independent
Brownian experts alone."""

from collections.abc import Iterator

import xarray as xr

from ..results import Results
from . import Row

SECTION = "verdicts"


def _by_n(theorem: str, algorithm: str, gains: str, runs: list[xr.Dataset]) -> Iterator[Row]:
    for run in runs:
        for n in run["n"].values:
            ratio = float(run["worst_ratio"].sel(n=n).max())
            yield {
                "theorem": theorem,
                "algorithm": algorithm,
                "gains": gains,
                "n": n,
                "ratio": ratio,
            }


def rows(results: Results) -> Iterator[Row]:
    steering = results.one("experiments/steering")
    for theorem, name in (("3.4", "mwu-fixed"), ("3.4", "mwu-anytime"), ("4.5", "hypergeometric")):
        yield from _by_n(theorem, name, "steered", [steering.sel(algorithm=name)])
    yield from _by_n("4.6", "hypergeometric", "sprint", results.all("experiments/sprint"))
    runs = results.all("continuous/hypergeometric-unhalved/independent")
    runs += results.all("experiments/many_experts")
    yield from _by_n("5.2", "hypergeometric-unhalved", "independent", runs)
