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

_DECIMALS = 6  # regrets that agree to these are ranked by name, on any machine


def searches(results: Results) -> pd.DataFrame:
    """A row for each algorithm and n, with the regret `found` and the `guarantee`, over √T.

    Raises a ValueError if a game breaks a guarantee.
    """
    records = []
    for run in results.all("worst_cases/*"):
        root_t = np.sqrt(run.rounds)
        for n in run["n"].values:
            game = run.sel(n=n)
            ratio = float(game.get("largest_ratio", game["worst_ratio"]))  # older files lack it
            if game["guaranteed"] and ratio > 1:
                raise ValueError(
                    f"{run.algorithm} reaches {ratio} of its declared bound, "
                    f"in the search for its worst case with n = {n}. Run ce.check on it."
                )
            found = float(game["regret"]) / root_t
            guarantee = float(game["guarantee"]) / root_t if game["guaranteed"] else np.nan
            records.append((run.algorithm, n, run.rounds, found, guarantee))
    return pd.DataFrame(records, columns=["algorithm", "n", "T", "found", "guarantee"])


def floors(searched: pd.DataFrame) -> dict[int, float]:
    """For each n, the regret over √T that no rule can avoid."""
    rounds = int(searched["T"].iloc[0])
    return {n: floor(n, rounds) / np.sqrt(rounds) for n in sorted(searched["n"].unique())}


def ranking(searched: pd.DataFrame) -> list[str]:
    """By what was found at each rule's largest n, with the rules for two experts last."""
    at_largest_n = searched.sort_values("n").groupby("algorithm").last().round(_DECIMALS)
    ranked = at_largest_n.sort_values(["n", "found", "algorithm"], ascending=[False, True, True])
    return list(ranked.index)


def rows(results: Results) -> Iterator[Row]:
    searched = searches(results)
    row: Row = {"algorithm": f"floor, for any rule (T = {searched['T'].iloc[0]})"}
    for n, least in floors(searched).items():
        row |= _cells(n, least, np.nan)
    yield row

    for name in ranking(searched):
        row = {"algorithm": name}
        for search in searched[searched["algorithm"] == name].to_dict("records"):
            row |= _cells(search["n"], search["found"], search["guarantee"])
        yield row


def _cells(n: int, found: float, guarantee: float) -> Row:
    return {f"found, n = {n}": found, f"guarantee, n = {n}": guarantee}
