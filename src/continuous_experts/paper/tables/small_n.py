"""Two, three and four experts: regret over √T. The minimax limits are due to Cover; to
Abbasi-Yadkori, Bartlett and Gabillon; and to Bayraktar, Ekren and Zhang. The comb's value is exact
for every player; the paper's rule is simulated against it, with a 95% margin. The other rows are
worst-case guarantees at the grid's T."""

from collections.abc import Iterator

import numpy as np

from ..maths.intervals import mean_and_margin
from ..results import Results
from . import Row

SECTION = "rivals"


_MINIMAX_SQUARED = {2: 2 / np.pi, 3: 32 / (9 * np.pi), 4: np.pi / 2}


def rows(results: Results) -> Iterator[Row]:
    def row(name: str, values: dict[int, float]) -> Row:
        return {"value or algorithm": name, **{f"n = {n}": value for n, value in values.items()}}

    yield row("minimax, as T → ∞", {n: np.sqrt(square) for n, square in _MINIMAX_SQUARED.items()})
    comb = results.one("experiments/comb")
    root = np.sqrt(comb.rounds)
    yield row(f"the comb, T = {comb.rounds}", (comb["exact"] / root).to_series().to_dict())
    played = {n: mean_and_margin(comb["regret"].sel(n=n) / root) for n in comb["n"].values}
    margin = max(margin for _, margin in played.values())
    yield row(f"the comb, simulated ± {margin:.2f}", {n: mean for n, (mean, _) in played.items()})
    bounded = [profile for profile in results.all("profiles/*") if profile["few_guarantee"].count()]
    for profile in sorted(
        bounded, key=lambda profile: round(float(profile["few_guarantee"][0]), 9)
    ):
        yield row(profile.algorithm, profile["few_guarantee"].to_series().to_dict())
