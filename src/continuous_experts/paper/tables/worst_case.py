"""The most regret to the best expert that one search found for each algorithm, over √T. It is only
a lower bound on the true worst case, which lies between it and the guarantee. No rule can promise
less than the floor. Each game is stored in results/worst_cases, and was played again on its own."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..maths.exact import floor
from ..results import Results
from . import Row

SECTION = "rivals"

FLOOR = "floor, for any rule"


def games(results: Results) -> pd.DataFrame:
    """A row for each algorithm and n, in units of sqrt T. Raises if a game breaks a guarantee."""
    found = []
    for run in results.all("worst_cases/*"):
        for n in run["n"].values:
            game, root = run.sel(n=n), np.sqrt(run.rounds)
            if game["guaranteed"] and game["worst_ratio"] > 1:
                raise ValueError(
                    f"{run.algorithm} reaches {float(game['worst_ratio'])} of its declared bound, "
                    f"in the game for n = {n} of results/worst_cases/{run.algorithm}.nc"
                )
            promised = float(game["guarantee"]) if game["guaranteed"] else np.nan
            found.append(
                (run.algorithm, n, run.rounds, float(game["regret"]) / root, promised / root)
            )
    return pd.DataFrame(found, columns=["algorithm", "n", "T", "found", "guarantee"])


def floors(table: pd.DataFrame) -> dict[int, float]:
    rounds = table["T"].iloc[0]
    return {n: floor(n, int(rounds)) / np.sqrt(rounds) for n in sorted(table["n"].unique())}


def ranking(table: pd.DataFrame) -> list[str]:
    """By what was found at each rule's largest n, with the rules for two experts last."""
    last = table.sort_values("n").groupby("algorithm").last().round(6)
    return list(last.sort_values(["n", "found", "algorithm"], ascending=[False, True, True]).index)


def rows(results: Results) -> Iterator[Row]:
    def row(name: str, cells: dict[int, tuple[float, float]]) -> Row:
        titled = (
            zip((f"found, n = {n}", f"guarantee, n = {n}"), pair, strict=True)
            for n, pair in cells.items()
        )
        return {"algorithm": name} | {title: value for pair in titled for title, value in pair}

    table = games(results)
    title = f"{FLOOR} (T = {table['T'].iloc[0]})"
    yield row(title, {n: (value, np.nan) for n, value in floors(table).items()})
    for name in ranking(table):
        own = table[table["algorithm"] == name]
        yield row(name, dict(zip(own["n"], own[["found", "guarantee"]].values, strict=True)))
