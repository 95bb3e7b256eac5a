"""Two, three and four experts: regret over √T. The minimax limits are due to Cover; to
Abbasi-Yadkori, Bartlett and Gabillon; and to Bayraktar, Ekren and Zhang. The comb's value is exact
for every player; the paper's rule is simulated against it, with a 95% margin. The other rows are
worst-case guarantees at the grid's T."""

from collections.abc import Iterator, Mapping

import numpy as np

from ...bench.intervals import mean_and_margin
from ..results import Results
from . import Row

SECTION = "rivals"

MINIMAX = {2: np.sqrt(2 / np.pi), 3: np.sqrt(32 / (9 * np.pi)), 4: np.sqrt(np.pi / 2)}
_DECIMALS = 9  # guarantees that agree to these keep the config's order, on any machine


def rows(results: Results) -> Iterator[Row]:
    yield _row("minimax, as T → ∞", MINIMAX)

    comb = results.one("experiments/comb")
    root_t = np.sqrt(comb.rounds)
    exact = comb["exact"] / root_t
    yield _row(f"the comb, T = {comb.rounds}", exact.to_series().to_dict())

    means, margins = {}, {}
    for n in comb["n"].values:
        means[n], margins[n] = mean_and_margin(comb["regret"].sel(n=n) / root_t)
    yield _row(f"the comb, simulated ± {max(margins.values()):.2f}", means)

    bounded = [profile for profile in results.all("profiles/*") if profile["few_guarantee"].count()]
    bounded.sort(key=lambda profile: round(float(profile["few_guarantee"][0]), _DECIMALS))
    for profile in bounded:
        yield _row(profile.algorithm, profile["few_guarantee"].to_series().to_dict())


def _row(name: str, by_n: Mapping[int, float]) -> Row:
    return {"value or algorithm": name, **{f"n = {n}": value for n, value in by_n.items()}}
