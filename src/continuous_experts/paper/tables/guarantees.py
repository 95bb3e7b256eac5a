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


def curves(results: Results) -> pd.DataFrame:
    """A column for each guarantee, and a row for each eps."""
    profiles = results.all("profiles/*")
    eps, n, rounds = profiles[0]["eps"].values, profiles[0].many, profiles[0].rounds
    found = {profile.algorithm: profile["guarantee"].values for profile in profiles}
    # Hedge at the rate c / sqrt t has the bound ln(1/eps)/c + c. Theorem 3.4 does not state it.
    rate = np.sqrt(np.log(n))
    found[HEDGE] = rate - np.log(eps) / rate
    found[FLOOR] = [fair_coins(n, int(np.ceil(e * n)), rounds) / np.sqrt(rounds) for e in eps]
    return pd.DataFrame(found, eps).dropna(axis=1)


def rows(results: Results) -> Iterator[Row]:
    shown = curves(results).loc[[0.5, 0.1, 0.01, 0.001, 1e-6]]
    paper = shown["hypergeometric"] * (1 - 1e-9)
    for name, values in shown.iloc[:, shown.loc[0.01].to_numpy().argsort(stable=True)].items():
        wins = ", ".join(f"{eps:g}" for eps in values.index[values < paper] if name != FLOOR)
        by_eps = {f"ε = {eps:g}": value for eps, value in values.items()}
        yield {"algorithm": name, **by_eps, "beats Theorem 4.6 at ε": wins}
