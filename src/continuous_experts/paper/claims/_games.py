"""Whether the library plays, scores and opposes a rule as the theorems assume."""

from typing import Any

import numpy as np
import xarray as xr

from ...adversaries.base import Adversary
from ...game import simulate
from ..maths import formulas
from ..maths.exact import fair_coins
from ..maths.formulas import mp
from ..maths.intervals import mean_and_margin
from ..verdicts import Check, Outcome
from ._forms import agrees

_GAINS = np.random.default_rng(0).uniform(-1, 1, (12, 5)) * 0.6 + [0.4, 0.35, 0, -0.3, -0.4]
_GAINS[:, 1] = _GAINS[:, 0] - 0.01  # so that the largest ratio is not the best expert's
_EPS = (0.2, 0.3, 0.4)


class _Table(Adversary):
    def draw(self, rng: np.random.Generator, t: Any, game: Any) -> Any:
        return _GAINS[t.astype(int) - 1]


def whole_game() -> Check:
    """Theorem 4.6's game, from its definitions."""
    regret, worst, n = np.zeros(5), 0.0, 5
    factors = {eps: 2 * _lambda((1 - eps) / eps) for eps in (*_EPS, 0.6, 0.8, 1.0)}
    for t, gains in enumerate(_GAINS, 1):
        regret += gains - gains @ formulas.weights(formulas.difference, t, regret.tolist())
        ranked = sorted(regret, reverse=True)
        for k in range(1, n + 1):
            worst = max(worst, ranked[k - 1] / (factors[k / n] * t**0.5))
    expected = [ranked[0], ranked[1], ranked[1], *(factors[e] * t**0.5 for e in _EPS), worst]
    last = simulate("hypergeometric", _Table(), n, t, eps=_EPS).isel(path=0, t=-1)
    found = [*last["quantile_regret"].values, *last["quantile_bound"].values, last["worst_ratio"]]
    domain = f"quantile regret, bounds and the largest ratio of one game, n = {n}, T = {t}"
    return agrees("the library's game", domain, found, expected)


def _lambda(alpha: float) -> float:
    return float(mp.findroot(lambda x: formulas.m0(x**2 / 2) + alpha, (1, 4), solver="anderson"))


def fair_noise(runs: list[xr.Dataset]) -> Check:
    """Against fair coins, every player's expected regret is that of the luckiest expert."""
    cells = [run.sel(n=n).isel(t=-1) for run in runs for n in run["n"].values]
    level = 1 - 0.01 / len(cells)
    mean, margin = np.transpose([mean_and_margin(cell["regret"], level) for cell in cells])
    exact = np.array([fair_coins(int(cell["n"]), 1, int(cell["t"])) for cell in cells])

    def run(delta: float) -> Outcome:
        room = (margin - np.abs(mean - (1 + delta) * exact)) / exact
        k = int(room.argmin())
        return Outcome(room[k], {"n": int(cells[k]["n"]), "mean": mean[k], "exact": exact[k]})

    domain = f"{len(cells)} intervals with a joint level of 99%"
    return Check("the coins are fair", "simulated", domain, "the expected regret × (1 + δ)", run)
