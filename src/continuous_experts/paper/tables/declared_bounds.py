"""Each algorithm against its own declared bound, simulated: the largest ratio over every ε,
round, path and n of the discrete grid. A small ratio means that the bound is loose in these
games, and so only weakly tested. A ratio above 1 fails the build, where the bound is a theorem."""

from collections import defaultdict
from collections.abc import Iterator

import xarray as xr

from ..results import Results
from . import Row

SECTION = "rivals"

_DECIMALS = 9  # what differs by less is rounding


def rows(results: Results) -> Iterator[Row]:
    by_algorithm: dict[str, list[xr.Dataset]] = defaultdict(list)
    for run in results.all("discrete/*/*"):
        _refuse_broken_bound(run)
        declares_bound = run["worst_ratio"].count() > 0
        if declares_bound:
            by_algorithm[run.algorithm].append(run)
    for name, runs in by_algorithm.items():
        worst = max(runs, key=lambda run: round(float(run["worst_ratio"].max()), _DECIMALS))
        yield {
            "algorithm": name,
            "largest ratio": float(worst["worst_ratio"].max()),
            "against": worst.adversary,
            "a theorem here": bool(worst["guaranteed"].all()),
            "source": worst.source,
        }


def _refuse_broken_bound(run: xr.Dataset) -> None:
    is_above = (run["worst_ratio"] > 1 + 10**-_DECIMALS).any("path")
    broken_at = run["n"].values[run["guaranteed"] & is_above]
    if broken_at.size:
        raise ValueError(
            f"{run.algorithm} breaks its declared bound against {run.adversary}, "
            f"at n = {broken_at.tolist()}"
        )
