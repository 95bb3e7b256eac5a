"""Whether the library plays, scores and opposes a rule as the theorems assume.

A bound that holds in simulation says little if the simulation is of some other game.
"""

import itertools
from collections.abc import Sequence

import numpy as np
import xarray as xr

from ..._checks import Array
from ...adversaries.base import Adversary
from ...algorithms.base import Algorithm
from ...bench.intervals import mean_and_margin
from ...engine.rounds import begin, choose
from ...game import simulate
from ...state import Game
from ..experiments.sprint import sprinted
from ..maths import formulas
from ..maths.exact import fair_coins
from ..verdicts import Check, Outcome
from ._forms import JOINT_LEVEL, SUMMED_ROUNDING, Case, agrees, bounded, each_level

HORIZON = 10**6
"""Of the games in which weights are compared."""

_SIZES = (2, 3, 16)
_SPREADS = (0.1, 1, 4)  # of the regret, in units of sqrt t
_TIMES = (1e-3, 0.7, 50, HORIZON)
_ROUNDS = (1, 2, 50, HORIZON)


def plays_formula(rule: Algorithm, weigher: formulas.Weigher, continuous: bool) -> Check:
    """The rule's weights must be those of the formula, at random regrets."""
    times = _TIMES if continuous else _ROUNDS
    rng = np.random.default_rng(0)
    found: list[float] = []
    expected: list[float] = []
    for n, t, spread in itertools.product(_SIZES, times, _SPREADS):
        state = begin(rule, Game(np.full(n, 1 / n), HORIZON, continuous))
        state.t = t
        state.regret = spread * np.sqrt(t) * rng.standard_normal((1, n))
        found += choose(rule, state)[0].tolist()
        expected += formulas.weights(weigher, t, state.regret[0].tolist())
    domain = (
        f"{len(found)} weights against the paper's formula in {formulas.mp.dps} digits, "
        f"n up to {_SIZES[-1]}, t from {times[0]:g} to {times[-1]:g}"
    )
    return agrees(f"the library's {rule.label}", domain, found, expected)


def keeps_bound_in_sprints(*rules: Algorithm) -> Check:
    rounds = 4000
    ratios = []
    for rule in rules:
        for n, sprint in ((16, 100), (2**20, 200), (2**40, 300)):
            game = sprinted(rule, n, rounds, sprint)
            ratios.append(Case(game["worst_ratio"].item(), {"algorithm": rule.label, "n": n}))
    domain = f"every ε and round of {rounds}, n up to 2^40"
    return bounded("stall, then sprint", "simulated", domain, ratios).within(SUMMED_ROUNDING)


class _FixedGains(Adversary):
    """Twelve rounds of five experts, with a close second who sets the largest ratio."""

    def __init__(self) -> None:
        means = [0.4, 0.35, 0, -0.3, -0.4]
        self.gains: Array = means + 0.6 * np.random.default_rng(0).uniform(-1, 1, (12, 5))
        self.gains[:, 1] = self.gains[:, 0] - 0.01

    def draw(self, rng: np.random.Generator, t: Array, game: Game) -> Array:
        return np.asarray(self.gains[t.astype(int) - 1])


def whole_game() -> Check:
    """One game of Theorem 4.6, played from the definitions, must end as `simulate` says."""
    adversary = _FixedGains()
    rounds, n = adversary.gains.shape
    rank_at = {0.2: 1, 0.3: 2, 0.4: 2}  # ceil(eps n)

    def factor(eps: float) -> float:
        return 2 * formulas.lam((1 - eps) / eps)

    factor_by_rank = np.array([factor(rank / n) for rank in range(1, n + 1)])
    regret = np.zeros(n)
    largest_ratio = 0.0
    for t, gains in enumerate(adversary.gains, 1):
        weights = formulas.weights(formulas.difference, t, regret.tolist())
        regret += gains - gains @ weights
        descending = np.sort(regret)[::-1]
        largest_ratio = max(largest_ratio, *descending / (factor_by_rank * t**0.5))
    quantiles = [descending[rank - 1] for rank in rank_at.values()]
    bounds = [factor(eps) * rounds**0.5 for eps in rank_at]
    expected = [*quantiles, *bounds, largest_ratio]

    end = simulate("hypergeometric", adversary, n, rounds, eps=list(rank_at)).isel(path=0, t=-1)
    found = [*end["quantile_regret"].values, *end["quantile_bound"].values, end["worst_ratio"]]
    domain = f"quantile regret, bounds and the largest ratio of one game, n = {n}, T = {rounds}"
    return agrees("the library's game", domain, found, expected)


def coins_are_fair(runs: Sequence[xr.Dataset]) -> Check:
    """Against fair coins, every player's expected regret is the luckiest expert's expected gain."""
    ends = [run.sel(n=n).isel(t=-1) for run in runs for n in run["n"].values]
    level = each_level(len(ends))
    mean, margin = np.transpose([mean_and_margin(end["regret"], level) for end in ends])
    exact = np.array([fair_coins(int(end["n"]), 1, int(end["t"])) for end in ends])

    def run(delta: float) -> Outcome:
        room = (margin - np.abs(mean - (1 + delta) * exact)) / exact
        k = int(room.argmin())
        return Outcome(room[k], {"n": int(ends[k]["n"]), "mean": mean[k], "exact": exact[k]})

    domain = f"{len(ends)} intervals with a joint level of {JOINT_LEVEL:.0%}"
    return Check("the coins are fair", "simulated", domain, "the expected regret × (1 + δ)", run)
