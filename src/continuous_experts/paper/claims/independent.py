"""Ours, and not the paper's: Section 5's rule in rounds, as in docs/independent-experts.md."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.stats import binom

from ..._checks import Array
from ...adversaries.noise import CoinFlips
from ...algorithms.derivative import Derivative
from ...engine.rounds import begin, choose
from ...game import simulate
from ...special import lam, phi
from ...state import Game
from ..maths import formulas
from ..maths.independent import anytime_guarantee, shifted_guarantee
from ..results import Results
from ..verdicts import Check, Outcome, claim
from ._forms import Case, agrees, bounded
from ._library import plays_formula

_SEED = 0
_HIGHEST_X = 30.0  # h is above 1e190 here, and still finite
_RISK = 0.05  # at which N.8's bound is taken


def _plays_slope(shift: float) -> Check:
    weigher = formulas.slope(divisor=1, shift=shift)
    return plays_formula(Derivative(shift), weigher, continuous=False)


def _height(x: float) -> float:
    """h(x) = 1 - M_0(x^2 / 2)."""
    return float(1 - phi(1, x))


class _Round(NamedTuple):
    """The outcomes of one round, for one expert and a herd of n - 1 with equal regrets."""

    chances: Array
    """Of each outcome, under fair coins."""
    rises: Array
    """theta times the rise of D, in each outcome."""
    opposed: Array
    """Those two of `rises` in which the whole herd gains what the lone expert loses."""
    unit: float
    """theta H / (12 sqrt s): the fall that step 4 promises."""


def _round_from_barrier(n: int, share: float) -> _Round:
    """The first round of N.7's rule, from D = 0, with this share of H on the lone expert."""
    factor, tau, _ = shifted_guarantee(n)
    barrier = 3 * n  # H
    herd = n - 1
    clock = tau + 1
    theta = math.sqrt(tau) / (6 * (factor**2 + 2) ** 2 * barrier)

    def regret_at(height: float) -> float:
        return math.sqrt(tau) * brentq(lambda x: _height(x) - height, 0, _HIGHEST_X)

    lone_regret = regret_at(share * barrier)
    herd_regret = regret_at((1 - share) * barrier / herd)
    rule = Derivative(tau)
    state = begin(rule, Game(np.array([1, herd]) / n))
    state.t = 1
    state.regret = np.array([[lone_regret, herd_regret]])
    lone_weight, herd_weight = choose(rule, state)[0]

    def rise(lone_gain: Array, winners: Array) -> Array:
        """Given the lone expert's gain, and how many of the herd gain +1."""
        earned = lone_weight * lone_gain + herd_weight * (2 * winners / herd - 1)
        after = phi(clock, lone_regret + lone_gain - earned)
        after += winners * phi(clock, herd_regret + 1 - earned)
        after += (herd - winners) * phi(clock, herd_regret - 1 - earned)
        before = phi(tau, lone_regret) + herd * phi(tau, herd_regret)
        barrier_falls = (barrier - n) / (math.sqrt(clock) + math.sqrt(tau))
        return np.asarray(theta * (before - after - barrier_falls))

    chances = binom.pmf(np.arange(n), herd, 0.5)
    possible = np.flatnonzero(chances)  # the rest underflow
    signs = np.array([-1.0, 1.0])
    return _Round(
        chances=np.tile(chances[possible] / 2, 2),
        rises=rise(np.repeat(signs, possible.size), np.tile(possible, 2).astype(float)),
        opposed=rise(signs, np.array([herd, 0.0])),
        unit=theta * barrier / (12 * math.sqrt(clock)),
    )


def _supermartingale() -> Check:
    """Step 5: ln E exp(theta dD) <= 0. It needs independence, and the control takes that away."""
    places = list(itertools.product((2, 3, 16, 1024, 10**5), (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1)))
    rounds = [_round_from_barrier(n, share) for n, share in places]

    def log_moment(found: _Round, delta: float) -> float:
        chances = np.append((1 - delta) * found.chances, [delta / 2, delta / 2])
        rises = np.append(found.rises, found.opposed)
        return math.log1p(chances @ np.expm1(rises))

    def run(delta: float) -> Outcome:
        margins = [-log_moment(found, delta) / found.unit for found in rounds]
        worst = int(np.argmin(margins))
        n, share = places[worst]
        return Outcome(margins[worst], {"n": n, "share": share})

    return Check(
        "exp(θD) does not rise on average",
        "searched",
        f"{len(places)} states with D = 0, n up to 1e5, summed over the coins",
        "with probability δ, all other experts gain what one loses",
        run,
    )


def _room_for_three() -> Check:
    """The last step of N.8, which is why L has its 3."""
    levels = np.linspace(0, 30, 301)
    ratios = [4 * (w + 1) * math.exp(w**2 / 2) / _height(w + 3) for w in levels]
    worst = int(np.argmax(ratios))
    return Check(
        "4(w + 1) e(w) ≤ h(w + 3)",
        "searched",
        f"{levels.size} values of w from 0 to {levels[-1]:g}",
        "the right side × (1 − δ)",
        lambda delta: Outcome(1 - delta - ratios[worst], {"w": levels[worst]}),
    )


def _largest_ratio(rule: Derivative, n: int, rounds: int, paths: int) -> float:
    """Of regret to the rule's yardstick, against fair coins."""
    games = simulate(rule, CoinFlips(), n, rounds, paths, _SEED, checkpoints=1)
    return float(games["worst_ratio"].max())


@claim(
    "N.7",
    "Independent experts, clock from τ: regret ≤ λ(3n − 1)√(t + τ) for all t, with high "
    "probability",
    "Independent_shifted",
)
def shifted(results: Results) -> Iterator[Check]:
    yield _plays_slope(shift=7)
    yield _supermartingale()

    rounds = 10**6
    paths = 2
    cases = []
    for n in (2, 8):
        rule = Derivative(shifted_guarantee(n).tau)
        cases.append(Case(_largest_ratio(rule, n, rounds, paths), {"n": n, "shift": rule.shift}))
    domain = f"n = 2 and 8, the least τ, {paths} paths of {rounds:,} rounds"
    yield bounded("fair coins", "simulated", domain, cases)

    found = simulate(Derivative(shift=7), CoinFlips(), 5, 9, checkpoints=1)["bound"].isel(t=-1)
    expected = formulas.lam(3 * 5 - 1) * math.sqrt(9 + 7)
    yield agrees("the library's yardstick", "n = 5, t = 9 and τ = 7", found, expected)


@claim(
    "N.8",
    "Independent experts, clock from 0: regret ≤ (√(2 ln n) + 2c + 3)√t for all t, with high "
    "probability",
    "Independent_anytime",
)
def anytime(results: Results) -> Iterator[Check]:
    yield _plays_slope(shift=0)

    rounds = 2000
    paths = 16
    cases = []
    for n in (2, 16, 256):
        # That ratio is to the rule's own yardstick, lambda(3n - 1) sqrt t.
        factor = _largest_ratio(Derivative(), n, rounds, paths) * float(lam(3 * n - 1))
        cases.append(Case(factor / anytime_guarantee(n, _RISK).factor, {"n": n}))
    domain = f"n = 2, 16 and 256, a risk of {_RISK:.0%}, {paths} paths of {rounds:,} rounds"
    yield bounded("fair coins", "simulated", domain, cases)
    yield _room_for_three()
