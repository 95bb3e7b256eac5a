"""Ours, and not the paper's: nested Hedge, as in docs/nested-hedge.md."""

from collections.abc import Callable, Iterator

import numpy as np

from ..._checks import Array
from ...adversaries.stalling import StallThenSprint
from ...algorithms.base import Algorithm
from ...algorithms.mwu import Hedge
from ...algorithms.nested import NestedHedge, NestedHedgeSqrt2, NestedHedgeTuned, tuning
from ...engine.rounds import begin, choose
from ...game import simulate
from ...special import lam
from ...state import Game, State
from ..experiments.sprint import three_groups
from ..maths import nested
from ..results import Results
from ..verdicts import Check, claim
from ._forms import ROUNDING, SUMMED_ROUNDING, agrees, bounded

_TIMES, _PRIOR = (1, 2, 3, 4, 5, 9, 16, 17, 64, 1000, 4**10), (1e-6, 0.499999, 0.5)
_EPS = np.geomspace(2.0**-40, 1, 200)


def _as_defined(rule: Algorithm, schedule: nested.Schedule) -> Check:
    state, found, expected = begin(rule, Game(np.array(_PRIOR))), list[float](), list[float]()
    for t in _TIMES:
        state.t, state.regret = t, np.sqrt(t) * np.array([[4.0, 0, -1]])
        found += [*choose(rule, state)[0], np.ravel(rule.bound(state, np.array([0.01])))[0]]
        expected += nested.weights(schedule, t, state.regret[0].tolist(), _PRIOR)
        expected.append(nested.bound(schedule, t, 0.01))
    domain = f"weights and bounds in 60 digits, at {len(_TIMES)} times that include the ties"
    return agrees(f"the library's {rule.label}", domain, found, expected)


def _sprints(*rules: Algorithm) -> Check:
    cases = []
    for rule in rules:
        for n, sprint in ((16, 100), (2**20, 200), (2**40, 300)):
            game = simulate(rule, StallThenSprint(sprint), 3, 4000, prior=three_groups(n))
            cases.append((game["worst_ratio"].item(), {"algorithm": rule.label, "n": n}))
    domain = "every ε and round of 4000, n up to 2^40"
    return bounded("stall, then sprint", "simulated", domain, cases, **SUMMED_ROUNDING)


def _below(what: str, rule: Algorithm, closed_form: Callable[[Array], Array]) -> Check:
    cases, game = [], Game(np.array([2.0**-40, 1 - 2.0**-40]))
    for t in range(1, 300):
        ratios = rule.bound(State(game, t, np.zeros((1, 2))), _EPS) / np.sqrt(t) / closed_form(_EPS)
        cases.append((float(ratios.max()), {"t": t, "eps": _EPS[ratios.argmax()]}))
    return bounded(what, "searched", "n = 2^40, 200 values of ε, t below 300", cases, **ROUNDING)


@claim("N.1", "Nested Hedge keeps its full bound, on any admissible schedule", "Nested_general")
def general(results: Results) -> Iterator[Check]:
    yield _sprints(NestedHedge(), NestedHedgeTuned(), NestedHedgeSqrt2())


@claim(
    "N.2",
    "nested-hedge: ε-quantile regret ≤ √(5t(1 + ln(1/ε))), which is below Theorem 4.6's bound",
    "Nested_free_of_n",
)
def free_of_n(results: Results) -> Iterator[Check]:
    yield _as_defined(NestedHedge(), nested.free(3))
    yield _below("the closed form", NestedHedge(), lambda eps: np.sqrt(5 - 5 * np.log(eps)))
    eps = np.geomspace(1e-300, 1, 3000)
    ratios = np.sqrt(5 - 5 * np.log(eps)) / (2 * lam((1 - eps) / eps))
    cases = [(float(ratios.max()), {"eps": eps[ratios.argmax()]})]
    yield bounded("against Theorem 4.6", "searched", "3000 values of ε from 1e-300 to 1", cases)


@claim("N.3", "Learners that hold their rate make an admissible schedule", "Nested_holders")
def holders(results: Results) -> Iterator[Check]:
    cases = []
    for k, (_, at) in enumerate(nested.root_2(3)[1]):
        for t in range(1, 70):
            paid = at(t)[0] / np.sqrt(t) / 2 / (at(t)[1] - at(t - 1)[1])
            cases.append((float(paid), {"holder": k, "t": t}))
    domain = "the eight holders with a period up to 3, t below 70"
    yield bounded("half the rate, over the cost's rise", "searched", domain, cases, **ROUNDING)


@claim(
    "N.4",
    "The constant √2: ε-quantile regret ≤ (s + 2 + 4 ln(s + 2))√t, with s = √(2 ln(1/ε))",
    "Nested_root_2",
)
def root_2(results: Results) -> Iterator[Check]:
    yield _as_defined(NestedHedgeSqrt2(), nested.root_2(7))
    yield _below("the closed form", NestedHedgeSqrt2(), root_2_form)


def root_2_form(eps: Array) -> Array:
    s = np.sqrt(-2 * np.log(eps))
    return np.asarray(s + 2 + 4 * np.log(s + 2))


@claim("N.5", "nested-hedge-tuned: regret ≤ (bV(1 + 1/r)/2 + ln(2m)/b)√t", "Nested_tuned")
def tuned(results: Results) -> Iterator[Check]:
    yield _as_defined(NestedHedgeTuned(), nested.tuned(10**6, 2))
    promised = tuning(40 * np.log(2), 3)[1]
    yield _below("the closed form", NestedHedgeTuned(), lambda eps: 0 * eps + promised)


@claim("N.6", "Hedge at the rate b/√t: ε-quantile regret ≤ (ln(1/ε)/b + b)√t", "Nested_one_learner")
def one_learner(results: Results) -> Iterator[Check]:
    yield _sprints(Hedge())
