"""Worst-case guarantees on ε-quantile regret over √T, with 2^20 experts and the grid's T. No
rule can guarantee less than the exact expected regret against fair coins. Rules with no such
bound are left out. The rivals' bounds are as their sources give them, and need not be the
best possible."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..maths.exact import fair_coins
from ..results import Results
from . import Row

SECTION = "rivals"

FLOOR = "floor: fair coins"
HEDGE = "mwu-anytime, quantile form"

_SHOWN_EPS = [0.5, 0.1, 0.01, 0.001, 1e-6]
_SORTED_AT_EPS = 0.01
_ROUNDING = 1e-9  # relative; a rule does not beat the paper's by less


def curves(results: Results) -> pd.DataFrame:
    """A column for each guarantee, and a row for each eps."""
    profiles = results.all("profiles/*")
    columns = {profile.algorithm: profile["guarantee"].values for profile in profiles}
    eps = profiles[0]["eps"].values
    n = profiles[0].attrs["many"]
    rounds = profiles[0].attrs["rounds"]

    # Hedge at the rate b / sqrt t has the bound ln(1/eps)/b + b (N.6). Theorem 3.4 does not say so.
    b = np.sqrt(np.log(n))
    columns[HEDGE] = b - np.log(eps) / b
    ranks = np.ceil(eps * n).astype(int)
    columns[FLOOR] = [fair_coins(n, rank, rounds) / np.sqrt(rounds) for rank in ranks]
    return pd.DataFrame(columns, index=eps).dropna(axis=1)


def rows(results: Results) -> Iterator[Row]:
    shown = curves(results).loc[_SHOWN_EPS]
    to_beat = shown["hypergeometric"] * (1 - _ROUNDING)
    for name in sorted(shown.columns, key=lambda name: shown[name][_SORTED_AT_EPS]):
        guarantee = shown[name]
        wins = [] if name == FLOOR else list(guarantee.index[guarantee < to_beat])
        yield {
            "algorithm": name,
            **{f"ε = {eps:g}": value for eps, value in guarantee.items()},
            "beats Theorem 4.6 at ε": ", ".join(f"{eps:g}" for eps in wins),
        }
