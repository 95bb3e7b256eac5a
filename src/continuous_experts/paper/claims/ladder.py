"""Ours, and not the paper's: the ladder rule and the best constant, as in docs/ladder.md."""

import math
from collections.abc import Iterator
from itertools import accumulate

import numpy as np
import xarray as xr

from ..._checks import Array
from ...adversaries.base import Adversary
from ...algorithms.ladder import Ladder, soft_minimum
from ...engine.rounds import begin, choose
from ...game import simulate
from ...state import Game, State
from ..experiments.steering import largest_ratio, steered
from ..maths import bounds, ito, ladder
from ..results import Results
from ..verdicts import Check, Outcome, claim
from ._forms import SUMMED_ROUNDING, Case, agrees, bounded
from ._library import keeps_bound_in_sprints
from ._paths import extent, order_one_half, worst_ratios

_LEARNERS = 3  # as many as the library takes for a million experts


@claim(
    "N.9",
    "The ladder rule: ε-quantile regret ≤ (s + 3/2 + ln(s + 3))√t, with s = √(2 ln(1/ε))",
    "Ladder_in_rounds",
)
def in_rounds(results: Results) -> Iterator[Check]:
    yield _follows_formula(continuous=False)
    yield keeps_bound_in_sprints(Ladder())

    ratios = []
    for least_prior in (0.5, 1e-8, 2.0**-64, 1e-300):
        eps = np.geomspace(least_prior, 1, 1000)
        game = Game(np.array([least_prior, 1 - least_prior]))
        by_eps = np.asarray(Ladder().factor(game, eps) / bounds.ladder(eps))
        ratios.append(Case(by_eps.max(), {"n": 1 / least_prior, "eps": eps[by_eps.argmax()]}))
    yield bounded("the closed form", "searched", "4000 values of ε, n up to 1e300", ratios)


@claim(
    "N.10",
    "The ladder rule has that bound in continuous time too, under every covariance",
    "Ladder_for_every_path",
)
def in_continuous_time(results: Results) -> Iterator[Check]:
    yield _follows_formula(continuous=True)
    steps = 2**16
    sizes = (4, 2**10, 2**40)
    ratios = [_on_a_steered_path(n, steps) for n in sizes]
    yield bounded("steered paths", "simulated", f"every ε, {steps:,} steps, n up to 2^40", ratios)
    if brownian := results.all("continuous/ladder/*", required=False):
        domain = f"every ε, {extent(brownian)}"
        yield bounded("Brownian paths", "simulated", domain, worst_ratios(brownian))


def _on_a_steered_path(n: int, steps: int) -> Case:
    """A rule that gives no valid weights keeps no bound: that is a verdict, and not a crash."""
    try:
        return Case(largest_ratio(steered(Ladder(), n, steps)), {"n": n})
    except ValueError as error:
        return Case(math.inf, {"n": n, "error": str(error)})


def _follows_formula(continuous: bool) -> Check:
    prior, eps = (1e-6, 0.499999, 0.5), 0.01
    rule = Ladder()
    state = begin(rule, Game(np.array(prior), continuous=continuous))
    found: list[float] = []
    expected: list[float] = []
    for t in (1, 2, 3, 16, 1000, 10**6):
        state.t = t
        state.regret = np.sqrt(t) * np.array([[4.0, 0, -1]])
        found += choose(rule, state)[0].tolist()
        passed = t if continuous else t - 1
        expected += ladder.weights(t, passed, state.regret[0].tolist(), prior, _LEARNERS)
        found.append(np.ravel(rule.bound(state, np.array([eps])))[0])
        expected.append(ladder.bound(eps, _LEARNERS) * math.sqrt(t))
    domain = "weights and bounds in 60 digits, t from 1 to 1e6"
    return agrees("the library's ladder", domain, found, expected)


@claim("N.11", "The ladder rule has a total gain along every path", "Ladder_gain_exists")
def gain_exists(results: Results) -> Iterator[Check]:
    """The proof defines the gain by Itô's formula. The Riemann sums must tend to that."""
    directions = np.array([[1.0, 0.0], [-1.0, 0.0], [0.6, 0.8]])
    paths, finest = 256, 1024
    t = np.geomspace(1, 4, finest + 1)
    noise = np.random.default_rng(0).standard_normal((paths, finest, 2))
    moves = np.sqrt(np.diff(t))[:, None] * (noise @ directions.T)
    gains = np.concatenate([np.zeros((paths, 1, 3)), moves.cumsum(axis=1)], axis=1)

    steps = [finest // 16, finest // 4, finest]
    sigma = directions @ directions.T
    terms = [_ito_terms(t[:: finest // k], gains[:, :: finest // k], sigma) for k in steps]
    labelled = xr.DataArray(terms, {"steps": steps, "term": list(ito.TERMS), "path": range(paths)})
    one_setting = labelled.expand_dims(algorithm=["ladder"], n=[3], covariance=["rank two"])
    yield order_one_half("its Riemann sums converge", one_setting)


def _ito_terms(t: Array, gains: Array, sigma: Array) -> list[Array]:
    """Change, time and bracket (`ito.TERMS`), for H. `gains` is [path, time, expert]."""
    before, moves, dt = gains[:, :-1], np.diff(gains, axis=1), np.diff(t)
    paths, _, n = gains.shape
    game = Game(np.full(n, 1 / n), continuous=True)
    # Regret is the gains less one number, which the weights ignore.
    state = State(game, t=np.tile(t[:-1], paths)[:, None], regret=before.reshape(-1, n))
    weights = Ladder().weights(state)
    weights = (weights / weights.sum(axis=1, keepdims=True)).reshape(before.shape)
    earned = (weights * moves).sum(axis=(1, 2))

    start, end = ladder.height(t[[0, -1]], gains[:, [0, -1]], _LEARNERS).T
    time = ladder.height(t[1:], before, _LEARNERS) - ladder.height(t[:-1], before, _LEARNERS)
    bracket = ladder.curvature(t[:-1] + dt / 2, before, _LEARNERS, sigma) * dt / 2
    return [end - start - earned, time.sum(axis=1), bracket.sum(axis=1)]


@claim(
    "N.12",
    "No player's ε-quantile regret stays below (s − 3)√T, with 2^T experts",
    "Quantile_lower_bound",
)
def lower_bound(results: Results) -> Iterator[Check]:
    yield _halving_forces_binomial_regret()

    cases = []
    for eps in (0.25, 0.1, 1e-2, 1e-4, 1e-6):
        rounds = math.ceil(20 * math.log(eps) ** 2)
        cases.append((eps, rounds, _binomial_quantile(rounds, eps) / math.sqrt(rounds)))

    def run(delta: float) -> Outcome:
        margins = [top - math.sqrt(-2 * math.log(eps)) + 3 * (1 - delta) for eps, _, top in cases]
        eps, rounds, _ = cases[int(np.argmin(margins))]
        return Outcome(min(margins), {"eps": eps, "T": rounds})

    domain = "exact counts at the least T, for five values of ε from 1/4 to 1e-6"
    yield Check("the binomial's quantile", "searched", domain, "the 3 × (1 − δ)", run)


def _binomial_quantile(rounds: int, eps: float) -> int:
    """The largest total that a share eps of all the sums of so many signs reach."""
    numerator, denominator = eps.as_integer_ratio()
    counts = accumulate(math.comb(rounds, losses) for losses in range(rounds + 1))
    enough = (k for k, count in enumerate(counts) if count * denominator >= numerator * 2**rounds)
    return rounds - 2 * next(enough)


class _Halving(Adversary):
    """Splits the experts by a new bit of their numbers, and pays the half with less weight."""

    def respond(self, state: State, weights: Array, drawn: Array) -> Array:
        bits = (np.arange(state.game.n) >> (int(np.max(state.t)) - 1)) & 1
        signs = 1.0 - 2 * bits
        return np.where(weights @ signs > 0, -1.0, 1.0)[:, None] * signs


def _halving_forces_binomial_regret() -> Check:
    rounds, eps = 10, [0.25, 0.05, 0.01]
    least = np.array([_binomial_quantile(rounds, one) for one in eps])
    ratios = []
    for player in ("ladder", "hypergeometric", "uniform"):
        game = simulate(player, _Halving(), 2**rounds, rounds, eps=eps)
        regrets = game["quantile_regret"].isel(path=0, t=-1).sel(eps=eps).values
        ratios.append(Case((least / regrets).max(), {"algorithm": player}))
    what = "the binomial's quantile, over the regret"
    return bounded(what, "simulated", "three players, n = 2^10", ratios).within(SUMMED_ROUNDING)


@claim("N.13", "The best constant c in c√(t ln(1/ε)) is exactly √2", "Best_constant_is_root_2")
def best_constant(results: Results) -> Iterator[Check]:
    log_inverse_eps = 1e8
    learners = math.ceil(math.sqrt(log_inverse_eps / 2))
    upper = float(soft_minimum(log_inverse_eps, learners)) / math.sqrt(log_inverse_eps)
    lower = (math.sqrt(2 * log_inverse_eps) - 3) / math.sqrt(log_inverse_eps)
    domain = "ln(1/ε) = 1e8"
    yield Check(
        what="the ladder's constant is at least √2, and near it",
        evidence="searched",
        domain=domain,
        control="√2 × (1 + δ)",
        run=lambda delta: Outcome(upper - math.sqrt(2) * (1 + delta), {"constant": upper}),
    )
    yield Check(
        what="the lower bound's formula is at most √2, and near it",
        evidence="searched",
        domain=domain,
        control="√2 × (1 − δ)",
        run=lambda delta: Outcome(math.sqrt(2) * (1 - delta) - lower, {"constant": lower}),
    )
