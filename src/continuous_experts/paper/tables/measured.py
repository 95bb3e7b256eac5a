"""Simulated final quantile regret over √T, on the same noise for every algorithm, at the
largest n that all play and the stored ε nearest 0.05. The difference is from the paper's
rule, paired by path, with a 95% interval; a negative one is a win for the rival. A margin of
0 marks a deterministic game."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import xarray as xr

from ...bench.comparison import Comparison
from ..results import Results, settings_of
from . import Row
from ._nearest import usual_eps

SECTION = "rivals"

PAPER = "hypergeometric"

_ROUNDING = 1e-9  # a difference that clears its margin by less is no win
_DECIMALS = 6  # regrets that agree to these keep the config's order, on any machine


def rows(results: Results) -> Iterator[Row]:
    by_adversary: dict[str, dict[str, xr.Dataset]] = defaultdict(dict)
    for run in results.all("discrete/*/*"):
        by_adversary[run.adversary][run.algorithm] = run
    all_algorithms = max(map(len, by_adversary.values()), default=0)
    for adversary, runs in by_adversary.items():
        if len(runs) == all_algorithms:
            yield from _against(adversary, runs)


def _against(adversary: str, runs: dict[str, xr.Dataset]) -> Iterator[Row]:
    """A row for each algorithm, from the least regret up. `runs` is by algorithm."""
    n = min(map(_largest_planned_n, runs.values()))
    eps = usual_eps(runs[PAPER])
    root_t = np.sqrt(float(runs[PAPER]["t"][-1]))
    games = {(name, adversary, n): run.sel(n=n) for name, run in runs.items() if n in run["n"]}
    compared = Comparison(games, eps, PAPER).table.to_dict("records")
    for row in sorted(compared, key=lambda row: round(row["regret"] / root_t, _DECIMALS)):
        difference = row["difference"] / root_t
        margin = row["difference ±"] / root_t
        to_the_best = games[row["algorithm"], adversary, n]["regret"].isel(t=-1)
        yield {
            "gains": adversary,
            "n": n,
            "ε": eps,
            "algorithm": row["algorithm"],
            "regret": row["regret"] / root_t,
            "difference": difference,
            "± 95%": margin,
            "winner": _winner(difference, margin),
            "regret to the best": float(to_the_best.mean()) / root_t,
        }


def _largest_planned_n(run: xr.Dataset) -> int:
    """Planned, and not played: a rule for two experts must not bring all the others down to 2."""
    return int(max(size["n"] for size in settings_of(run)["sizes"]))


def _winner(difference: float, margin: float) -> str:
    if abs(difference) > margin + _ROUNDING:
        return "rival" if difference < 0 else "paper"
    return ""
