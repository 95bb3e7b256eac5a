"""Simulated final quantile regret over √T, on the same noise for every algorithm, at the
largest n that all play and the stored ε nearest 0.05. The difference is from the paper's
rule, paired by path, with a 95% interval; a negative one is a win for the rival. A margin of
0 marks a deterministic game."""

import json
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import xarray as xr

from ...bench.comparison import Comparison
from ..results import Results
from . import Row

SECTION = "rivals"


PAPER = "hypergeometric"


def _shared_games(results: Results) -> Iterator[tuple[str, int, dict[str, xr.Dataset]]]:
    """Each adversary that every algorithm met, the largest n planned for all, and their runs."""
    games: dict[str, dict[str, xr.Dataset]] = defaultdict(dict)
    for run in results.all("discrete/*/*"):
        games[run.adversary][run.algorithm] = run
    for adversary, runs in games.items():
        if len(runs) == max(map(len, games.values())):
            planned = [json.loads(run.parameters)["sizes"] for run in runs.values()]
            n = min(max(size["n"] for size in sizes) for sizes in planned)
            yield adversary, n, {name: run for name, run in runs.items() if n in run["n"]}


def rows(results: Results) -> Iterator[Row]:
    for adversary, n, runs in _shared_games(results):
        root = np.sqrt(float(runs[PAPER]["t"][-1]))
        eps = min(runs[PAPER]["eps"].values, key=lambda eps: abs(eps - 0.05))
        games = {(name, adversary, n): run.sel(n=n) for name, run in runs.items()}
        compared = Comparison(games, eps, PAPER).table.to_dict("records")
        for row in sorted(compared, key=lambda row: round(row["regret"] / root, 6)):
            difference, margin = row["difference"] / root, row["difference ±"] / root
            clear = abs(difference) > margin + 1e-9
            to_the_best = games[row["algorithm"], adversary, n]["regret"].isel(t=-1)
            yield {
                "gains": adversary,
                "n": n,
                "ε": eps,
                "algorithm": row["algorithm"],
                "regret": row["regret"] / root,
                "difference": difference,
                "± 95%": margin,
                "winner": ("rival" if difference < 0 else "paper") if clear else "",
                "regret to the best": float(to_the_best.mean()) / root,
            }
