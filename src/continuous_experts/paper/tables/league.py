"""Which algorithm to use; lower is better, and all is in units of √T. "Bound" is the guarantee on
regret to the best expert; it is blank if there is none, or if it depends on the gains. "Worst" is
the most that our search found, a lower bound on the true worst case. "Few good" is the simulated
mean ε-quantile regret when one expert in 16 has an edge, at the stored ε nearest 0.05, with the
row's widest 95% margin."""

from collections.abc import Iterator

import numpy as np

from ...bench.comparison import Comparison
from ..results import Results
from . import Row
from .worst_case import games, ranking

SECTION = "rivals"

_MANY = 1024


def rows(results: Results) -> Iterator[Row]:
    worst = games(results)
    sizes = sorted(worst["n"].unique())
    shown = dict.fromkeys([sizes[0], min(sizes, key=lambda n: abs(np.log(n / _MANY)))])
    cells = worst.set_index(["algorithm", "n"]).to_dict("index")
    needs = {profile.algorithm: profile.needs for profile in results.all("profiles/*")}
    easy = {run.algorithm: run for run in results.all("discrete/*/few-good", required=False)}
    for name in ranking(worst):
        row: Row = {"algorithm": name, "must know": needs[name]}
        for title, key in (("bound", "guarantee"), ("worst", "found")):
            row |= {f"{title}, n = {n}": cells.get((name, n), {}).get(key) for n in shown}
        if (run := easy.get(name)) is not None:
            eps = run["eps"].values[np.abs(run["eps"].values - 0.05).argmin()]
            runs = {(name, "few-good", int(n)): run.sel(n=n) for n in run["n"].values}
            played = Comparison(runs, eps).table.set_index("n")[["regret", "regret ±"]]
            played /= np.sqrt(float(run["t"][-1]))
            row |= {f"few good, n = {n}": mean for n, mean in played["regret"].items()}
            row["±"] = played["regret ±"].max()
        yield {key: round(v, 2) if isinstance(v, float) else v for key, v in row.items()}
