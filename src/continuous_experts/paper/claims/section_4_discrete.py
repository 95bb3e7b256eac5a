"""Section 4.1: the discretisation."""

import itertools
import random
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, ctx

from ...algorithms.hypergeometric import Hypergeometric
from ...engine.rounds import begin, choose, settle
from ...state import Game
from ..experiments.sprint import sprinted
from ..maths import balls
from ..results import Results
from ..verdicts import Check, Outcome, claim
from ._forms import SUMMED_ROUNDING, Case, bounded, worst
from ._paths import extent, extreme, ratios
from ._scalar import HEAT_Z, heat_inequality, lambda_bound
from ._symbols import identities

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


@claim("4.6", "Discrete time: ε-quantile regret ≤ 2λ((1 − ε)/ε)√t, for all t and ε")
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
    yield lambda_bound("the closed form 2 + √(8 ln(1/ε) + 20)", "ε from exp(−700) to 1", 1, shift=5)


def _ito_terms(f: Callable[[int, Any], Any], xs: list[Any]) -> tuple[Any, Any, Any, Any]:
    """With xs[0] at t = 1: the change in f, and the sums of f_x dx, f_xx / 2 and f_t."""
    steps = list(enumerate(itertools.pairwise(xs), 2))
    return (
        f(len(xs), xs[-1]) - f(1, xs[0]),
        sum((f(t, x + 1) - f(t, x - 1)) / 2 * (y - x) for t, (x, y) in steps),
        sum((f(t, x + 1) + f(t, x - 1)) / 2 - f(t, x) for t, (x, _) in steps),
        sum(f(t, x) - f(t - 1, x) for t, (x, _) in steps),
    )


def _concave_trial(seed: int, unit_steps: bool) -> tuple[Fraction, Fraction]:
    """For a random minimum of lines and a random walk: the lemma's slack, and its f_xx term."""
    rng, rounds = random.Random(seed), 8

    def number() -> Fraction:
        return Fraction(rng.randint(-60, 60), 60)

    lines = {t: [(number(), 3 * number()) for _ in range(5)] for t in range(1, rounds + 1)}
    steps = [Fraction(rng.choice((-1, 1))) if unit_steps else number() for _ in range(rounds - 1)]
    xs = list(itertools.accumulate(steps, initial=number()))
    change, first, second, time = _ito_terms(lambda t, x: min(a + b * x for a, b in lines[t]), xs)
    return change - first - second - time, second


@claim("4.7", "Discrete Itô inequality, for concave f and steps of size at most 1")
def discrete_ito_inequality(results: Results) -> Iterator[Check]:
    def check(what: str, unit_steps: bool) -> Check:
        trials = [_concave_trial(seed, unit_steps) for seed in range(300)]

        def run(delta: float) -> Outcome:
            slacks = [slack + Fraction(delta) * second for slack, second in trials]
            margins = [-abs(slack) for slack in slacks] if unit_steps else slacks
            return Outcome(float(min(margins)), {"seed": margins.index(min(margins))})

        domain = "300 random piecewise linear f and walks of 8 rounds, in exact rationals"
        return Check(what, "searched", domain, "the term f_xx / 2 × (1 − δ)", run)

    yield check("the inequality", unit_steps=False)
    yield check("equality on steps of ±1", unit_steps=True)


@claim("4.8", "Discrete Itô formula, for any f")
def discrete_ito_formula(results: Results) -> Iterator[Check]:
    f, sides = sp.Function("f"), []
    for rounds in range(2, 6):
        xs = list(sp.symbols(f"x1:{rounds + 1}"))
        change, _, second, time = _ito_terms(f, xs)
        pairs = enumerate(itertools.pairwise(xs), 2)
        jumps = sum(f(t, y) - (f(t, x + 1) + f(t, x - 1)) / 2 for t, (x, y) in pairs)
        sides.append((change, jumps + second + time))
    yield identities("the identity", "any f and any x, T from 2 to 5", sides)


@claim("4.9", "Along the discrete game, Φ rises by at least its summed drift")
def discrete_drift(results: Results) -> Iterator[Check]:
    runs = results.all("discrete/hypergeometric/*")
    cases = [extreme(run, run["drift_ratio"]) for run in runs]
    yield bounded("drift over rise", "simulated", extent(runs), cases, **SUMMED_ROUNDING)


@claim("4.10", "Discrete backwards heat inequality: φ_t + φ_xx/2 ≥ 0 for t > 1")
def discrete_heat(results: Results) -> Iterator[Check]:
    control = "t − 1 replaced by t − 1 + δ"
    last, first = (1 / z**2 for z in HEAT_Z)
    domain = f"|x| ≤ 3√t and {first} ≤ t ≤ {last}; both sides meet as t → ∞, which A.4 covers"
    yield heat_inequality("all four cases of x", domain, control, cut=True)

    points = [
        (t, x)
        for t in 1 + np.geomspace(1e-9, 1e12, 22)
        for x in np.r_[np.linspace(-2, 2, 17), np.sqrt(t) * np.linspace(0.5, 8, 6)]
    ]

    def run(delta: float) -> Outcome:
        slacks = []
        with ctx.workprec(256):
            for t, x in ((arb(t), arb(x)) for t, x in points):
                mean = (balls.phi(t, x + 1) + balls.phi(t, x - 1)) / 2
                slack = (mean - balls.phi(t - 1 + delta, x)) * t.sqrt() / (1 + abs(mean))
                slacks.append(float(slack.lower()))
        return Outcome(min(slacks), dict(zip("tx", points[np.argmin(slacks)], strict=True)))

    domain = f"{len(points)} points, t from 1 + 1e-9 to 1e12, x from −2 to 8√t, in 256 bits"
    yield Check("extreme t", "searched", domain, control, run)
