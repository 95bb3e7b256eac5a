"""Ours, and not the paper's: nested Hedge, as in docs/nested-hedge.md."""

from collections.abc import Iterator

import numpy as np

from ..._checks import Array
from ...algorithms._factor import quantile_factor
from ...algorithms.base import Algorithm
from ...algorithms.mwu import Hedge
from ...algorithms.nested import NestedHedge, NestedHedgeSqrt2, NestedHedgeTuned, tuning
from ...engine.rounds import begin, choose
from ...state import Game, State
from ..maths import bounds, nested
from ..results import Results
from ..verdicts import Check, claim
from ._forms import ROUNDING, Case, agrees, bounded
from ._library import keeps_bound_in_sprints

_MANY = 2**40  # experts
_EPS = np.geomspace(1 / _MANY, 1, 200)


@claim("N.1", "Nested Hedge keeps its full bound, on any admissible schedule", "Nested_general")
def general(results: Results) -> Iterator[Check]:
    yield keeps_bound_in_sprints(NestedHedge(), NestedHedgeTuned(), NestedHedgeSqrt2())


@claim(
    "N.2",
    "nested-hedge: ε-quantile regret ≤ √(5t(1 + ln(1/ε))), which is below Theorem 4.6's bound",
    "Nested_free_of_n",
)
def free_of_n(results: Results) -> Iterator[Check]:
    yield _follows_schedule(NestedHedge(), nested.free(learners=3))
    yield _below_closed_form(NestedHedge(), bounds.nested_free_of_n(_EPS))

    eps = np.geomspace(1e-300, 1, 3000)
    ratios = bounds.nested_free_of_n(eps) / quantile_factor(eps)
    nearest = Case(float(ratios.max()), {"eps": eps[ratios.argmax()]})
    yield bounded("against Theorem 4.6", "searched", "3000 values of ε from 1e-300 to 1", [nearest])


@claim("N.3", "Learners that hold their rate make an admissible schedule", "Nested_holders")
def holders(results: Results) -> Iterator[Check]:
    ratios = []
    for k, holder in enumerate(nested.root_2(last_period=3).learners):
        for t in range(1, 70):
            rate = holder.speed(t) / np.sqrt(t)  # as b = 1
            rise = holder.cost(t) - holder.cost(t - 1)
            ratios.append(Case(float(rate / 2 / rise), {"holder": k, "t": t}))
    what = "half the rate, over the cost's rise"
    domain = "the eight holders with a period up to 3, t below 70"
    yield bounded(what, "searched", domain, ratios).within(ROUNDING)


@claim(
    "N.4",
    "The constant √2: ε-quantile regret ≤ (s + 2 + 4 ln(s + 2))√t, with s = √(2 ln(1/ε))",
    "Nested_root_2",
)
def root_2(results: Results) -> Iterator[Check]:
    yield _follows_schedule(NestedHedgeSqrt2(), nested.root_2(last_period=7))
    yield _below_closed_form(NestedHedgeSqrt2(), bounds.nested_root_2(_EPS))


@claim("N.5", "nested-hedge-tuned: regret ≤ (bV(1 + 1/r)/2 + ln(2m)/b)√t", "Nested_tuned")
def tuned(results: Results) -> Iterator[Check]:
    yield _follows_schedule(NestedHedgeTuned(), nested.tuned(n=10**6, m=2))
    _, promised = tuning(np.log(_MANY), m=3)
    yield _below_closed_form(NestedHedgeTuned(), promised)


@claim("N.6", "Hedge at the rate b/√t: ε-quantile regret ≤ (ln(1/ε)/b + b)√t", "Nested_one_learner")
def one_learner(results: Results) -> Iterator[Check]:
    yield keeps_bound_in_sprints(Hedge())


def _follows_schedule(rule: Algorithm, schedule: nested.Schedule) -> Check:
    """The rule's weights and bound must be those of this schedule, with a million experts."""
    prior = (1e-6, 0.499999, 0.5)
    times = (1, 2, 3, 4, 5, 9, 16, 17, 64, 1000, 4**10)  # at a square, a holder may let go
    eps = 0.01
    state = begin(rule, Game(np.array(prior)))
    found: list[float] = []
    expected: list[float] = []
    for t in times:
        state.t = t
        state.regret = np.sqrt(t) * np.array([[4.0, 0, -1]])
        found += choose(rule, state)[0].tolist()
        expected += nested.weights(schedule, t, state.regret[0].tolist(), prior)
        found.append(np.ravel(rule.bound(state, np.array([eps])))[0])
        expected.append(nested.bound(schedule, t, eps))
    domain = f"weights and bounds in 60 digits, at {len(times)} times that include the ties"
    return agrees(f"the library's {rule.label}", domain, found, expected)


def _below_closed_form(rule: Algorithm, closed_form: Array | float) -> Check:
    """The rule's full bound, over sqrt t, must be at most the closed form at each of `_EPS`."""
    game = Game(np.array([1 / _MANY, 1 - 1 / _MANY]))
    by_round = []
    for t in range(1, 300):
        full_bound = rule.bound(State(game, t, np.zeros((1, 2))), _EPS)
        ratios = full_bound / np.sqrt(t) / closed_form
        by_round.append(Case(float(ratios.max()), {"t": t, "eps": _EPS[ratios.argmax()]}))
    domain = "n = 2^40, 200 values of ε, t below 300"
    return bounded("the closed form", "searched", domain, by_round).within(ROUNDING)
