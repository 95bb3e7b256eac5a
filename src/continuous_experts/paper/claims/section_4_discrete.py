"""Section 4.1: the discretisation."""

import itertools
from collections.abc import Iterator

import numpy as np

from ...algorithms.hypergeometric import Hypergeometric
from ...engine.rounds import begin, choose, settle
from ...state import Game
from ..experiments.sprint import sprinted
from ..maths import formulas
from ..results import Results
from ..verdicts import Check, Claim, Outcome, claim
from ._forms import SUMMED_ROUNDING, Case, bounded, worst
from ._games import fair_noise, whole_game
from ._paths import extent, extreme, ratios
from ._weights import as_printed

_SMALL_GAMES = ((2, 10), (3, 7), (4, 5))


def _every_sign_sequence(n: int, rounds: int) -> Case:
    rule, moves = Hypergeometric(), np.array(list(itertools.product((-1.0, 1.0), repeat=n)))
    state, cases = begin(rule, Game(np.full(n, 1 / n))), []
    for t in range(1, rounds + 1):
        state.t = t
        weights = choose(rule, state).repeat(len(moves), axis=0)
        state.regret = state.regret.repeat(len(moves), axis=0)
        settle(rule, state, weights, np.tile(moves, (len(moves) ** (t - 1), 1)))
        ratio = np.sort(state.regret) / rule.bound(state, np.arange(n, 0, -1) / n)
        sequence = np.unravel_index(ratio.argmax() // n, (len(moves),) * t)
        cases.append((float(ratio.max()), {"gains": moves[list(sequence)]}))
    return worst(cases)


@claim("4.6", "Discrete time: ε-quantile regret ≤ 2λ((1 − ε)/ε)√t, for all t and ε", "Theorem_4_6")
def quantile_regret(results: Results) -> Iterator[Check]:
    sprint = results.one("experiments/sprint")
    for what, runs in (
        ("the grid", results.all("discrete/hypergeometric/*")),
        ("stall, then sprint", [sprint]),
    ):
        yield bounded(
            what, "simulated", f"every ε, {extent(runs)}", ratios(runs), **SUMMED_ROUNDING
        )

    cases = [_every_sign_sequence(n, rounds) for n, rounds in _SMALL_GAMES]
    domain = "every ε and every sequence of signs, for (n, T) = (2, 10), (3, 7), (4, 5)"
    yield bounded("small games", "exhaustive", domain, cases, **SUMMED_ROUNDING)

    ((_, nearest),) = ratios([sprint])

    def with_divisor(delta: float) -> Outcome:
        rule = Hypergeometric()
        rule.divisor *= 1 + delta
        game = sprinted(rule, nearest["n"], sprint.attrs["rounds"], nearest["sprint"])
        return Outcome(1 - game["worst_ratio"].item(), nearest)

    control = "a rule that divides regret by 2(1 + δ)"
    yield Check(
        "the rule", "simulated", "the nearest sprint", control, with_divisor, **SUMMED_ROUNDING
    )
    yield as_printed(Hypergeometric(), formulas.difference, continuous=False)
    yield whole_game()
    if coins := results.all("discrete/hypergeometric/coin-flips", required=False):
        yield fair_noise(coins)


discrete_ito_inequality = Claim(
    "4.7", "Discrete Itô inequality, for concave f and steps of size at most 1", proof="Lemma_4_7"
)

discrete_ito_formula = Claim("4.8", "Discrete Itô formula, for any f", proof="Lemma_4_8")


@claim("4.9", "Along the discrete game, Φ rises by at least its summed drift", "Lemma_4_9")
def discrete_drift(results: Results) -> Iterator[Check]:
    runs = results.all("discrete/hypergeometric/*")
    cases = [extreme(run, run["drift_ratio"]) for run in runs]
    yield bounded("drift over rise", "simulated", extent(runs), cases, **SUMMED_ROUNDING)


discrete_heat = Claim(
    "4.10", "Discrete backwards heat inequality: φ_t + φ_xx/2 ≥ 0 for t > 1", proof="Lemma_4_10"
)
