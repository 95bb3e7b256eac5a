"""Simulated final quantile regret over √T, on the same noise for every algorithm, at the
largest n that all play and the stored ε nearest 0.05. The difference is from the paper's
rule, paired by path, with a 95% interval; a negative one is a win for the rival. A margin of
0 marks a deterministic game."""

import json
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import xarray as xr

from ..maths.intervals import mean_and_margin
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
        last = {name: run.sel(n=n).isel(t=-1) for name, run in runs.items()}
        root = np.sqrt(float(last[PAPER]["t"]))
        eps = min(last[PAPER]["eps"].values, key=lambda eps: abs(eps - 0.05))
        final = {
            k: at["quantile_regret"].sel(eps=eps).dropna("path") / root for k, at in last.items()
        }
        for name in sorted(final, key=lambda name: round(float(final[name].mean()), 6)):
            difference, margin = mean_and_margin(final[name] - final[PAPER])
            clear = abs(difference) > margin + 1e-9
            yield {
                "gains": adversary,
                "n": n,
                "ε": eps,
                "algorithm": name,
                "regret": float(final[name].mean()),
                "difference": difference,
                "± 95%": margin,
                "winner": ("rival" if difference < 0 else "paper") if clear else "",
                "regret to the best": float(last[name]["regret"].mean()) / root,
            }
