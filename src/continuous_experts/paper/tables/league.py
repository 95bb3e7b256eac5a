"""Which algorithm to use; lower is better, and all is in units of √T. "Bound" is the guarantee on
regret to the best expert; it is blank if there is none, or if it depends on the gains. "Worst" is
the most that our search found, a lower bound on the true worst case. "Few good" is the simulated
mean ε-quantile regret when one expert in 16 has an edge, at the stored ε nearest 0.05, with the
row's widest 95% margin."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ...bench.comparison import Comparison
from ..results import Results
from . import Row
from ._nearest import nearest_size, usual_eps
from .worst_case import ranking, searches

SECTION = "rivals"

_MANY = 1024  # experts
_DECIMALS = 2


def rows(results: Results) -> Iterator[Row]:
    searched = searches(results)
    sizes = searched["n"].unique()
    shown_sizes = sorted({sizes.min(), nearest_size(sizes, _MANY)})
    by_name_and_n = searched.set_index(["algorithm", "n"]).to_dict("index")
    needs = {profile.algorithm: profile.needs for profile in results.all("profiles/*")}
    few_good = {run.algorithm: run for run in results.all("discrete/*/few-good", required=False)}

    for name in ranking(searched):
        numbers: dict[str, float] = {}
        for title, column in (("bound", "guarantee"), ("worst", "found")):
            for n in shown_sizes:
                search = by_name_and_n.get((name, n))
                numbers[f"{title}, n = {n}"] = search[column] if search else np.nan
        if name in few_good:
            numbers |= _mean_regrets(few_good[name])
        rounded = {title: round(number, _DECIMALS) for title, number in numbers.items()}
        yield {"algorithm": name, "must know": needs[name], **rounded}


def _mean_regrets(run: xr.Dataset) -> dict[str, float]:
    """The cells of one algorithm's games against few-good."""
    games = {(run.algorithm, run.adversary, int(n)): run.sel(n=n) for n in run["n"].values}
    by_n = Comparison(games, usual_eps(run)).table.set_index("n")
    root_t = np.sqrt(float(run["t"][-1]))
    cells = {f"few good, n = {n}": mean / root_t for n, mean in by_n["regret"].items()}
    cells["±"] = by_n["regret ±"].max() / root_t
    return cells
