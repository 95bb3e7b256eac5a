"""Section 4.1: the discretisation."""

import itertools
from collections.abc import Iterator

import numpy as np
import xarray as xr

from ...algorithms.hypergeometric import Hypergeometric
from ...engine.rounds import begin, choose, settle
from ...state import Game
from ..experiments.sprint import sprinted
from ..maths import formulas
from ..results import Results
from ..verdicts import Check, Claim, Outcome, claim
from ._forms import SUMMED_ROUNDING, Case, bounded, worst
from ._library import coins_are_fair, plays_formula, whole_game
from ._paths import extent, largest, worst_ratios

_SMALL_GAMES = ((2, 10), (3, 7), (4, 5))  # n and T, each with a million games or two


@claim("4.6", "Discrete time: ε-quantile regret ≤ 2λ((1 − ε)/ε)√t, for all t and ε", "Theorem_4_6")
def quantile_regret(results: Results) -> Iterator[Check]:
    grid = results.all("discrete/hypergeometric/*")
    sprints = results.one("experiments/sprint")
    for what, runs in (("the grid", grid), ("stall, then sprint", [sprints])):
        domain = f"every ε, {extent(runs)}"
        yield bounded(what, "simulated", domain, worst_ratios(runs)).within(SUMMED_ROUNDING)

    ratios = [_worst_of_all_sign_games(n, rounds) for n, rounds in _SMALL_GAMES]
    sizes = ", ".join(map(str, _SMALL_GAMES))
    domain = f"every ε and every sequence of signs, for (n, T) = {sizes}"
    yield bounded("small games", "exhaustive", domain, ratios).within(SUMMED_ROUNDING)

    yield _divisor_matters(sprints)
    yield plays_formula(Hypergeometric(), formulas.difference, continuous=False)
    yield whole_game()
    coin_flips = results.all("discrete/hypergeometric/coin-flips", required=False)
    if coin_flips:
        yield coins_are_fair(coin_flips)


def _worst_of_all_sign_games(n: int, rounds: int) -> Case:
    """The largest ratio of quantile regret to its bound, over all games with gains of ±1."""
    rule = Hypergeometric()
    moves = np.array(list(itertools.product((-1.0, 1.0), repeat=n)))  # [move, expert]
    eps = np.arange(n, 0, -1) / n  # of each regret, from the least up
    state = begin(rule, Game(np.full(n, 1 / n)))
    by_round = []
    for t in range(1, rounds + 1):
        # Every game so far branches into one game for each move.
        state.t = t
        gains = np.tile(moves, (len(state.regret), 1))
        weights = choose(rule, state).repeat(len(moves), axis=0)
        state.regret = state.regret.repeat(len(moves), axis=0)
        settle(rule, state, weights, gains)

        ratios = np.sort(state.regret) / rule.bound(state, eps)  # [game, rank]
        worst_game = ratios.argmax() // n
        its_moves = np.unravel_index(worst_game, (len(moves),) * t)
        by_round.append(Case(float(ratios.max()), {"gains": moves[list(its_moves)]}))
    return worst(by_round)


def _divisor_matters(sprints: xr.Dataset) -> Check:
    """In the sprint that came nearest to the bound, a more timid rule must break it."""
    nearest = largest(sprints, sprints["worst_ratio"]).where
    game = sprints.sel(n=nearest["n"], sprint=nearest["sprint"])

    def run(delta: float) -> Outcome:
        rule = Hypergeometric()
        rule.divisor *= 1 + delta
        played = sprinted(rule, int(game["n"]), sprints.attrs["rounds"], int(game["sprint"]))
        return Outcome(1 - played["worst_ratio"].item(), nearest)

    return Check(
        what="the rule",
        evidence="simulated",
        domain="the nearest sprint",
        control="a rule that divides regret by 2(1 + δ)",
        run=run,
    ).within(SUMMED_ROUNDING)


discrete_ito_inequality = Claim(
    "4.7", "Discrete Itô inequality, for concave f and steps of size at most 1", proof="Lemma_4_7"
)

discrete_ito_formula = Claim("4.8", "Discrete Itô formula, for any f", proof="Lemma_4_8")


@claim("4.9", "Along the discrete game, Φ rises by at least its summed drift", "Lemma_4_9")
def discrete_drift(results: Results) -> Iterator[Check]:
    runs = results.all("discrete/hypergeometric/*")
    ratios = [largest(run, run["drift_ratio"]) for run in runs]  # from audits.DiscreteDrift
    yield bounded("drift over rise", "simulated", extent(runs), ratios).within(SUMMED_ROUNDING)


discrete_heat = Claim(
    "4.10", "Discrete backwards heat inequality: φ_t + φ_xx/2 ≥ 0 for t > 1", proof="Lemma_4_10"
)
