"""The rules as they are written on paper must be the ones that the library plays."""

from functools import partial

import numpy as np
import pytest

from continuous_experts.algorithms.derivative import Derivative
from continuous_experts.algorithms.hypergeometric import Hypergeometric, Unhalved
from continuous_experts.algorithms.ladder import Ladder
from continuous_experts.algorithms.mwu import AnytimeMWU, FixedTimeMWU, Hedge
from continuous_experts.algorithms.nested import NestedHedge, NestedHedgeSqrt2, NestedHedgeTuned
from continuous_experts.engine.rounds import begin, choose
from continuous_experts.paper import rules
from continuous_experts.state import Game

HORIZON = 2000
ROUNDS = (1, 2, 3, 4, 9, 16, 17, 64, 81, 1000)  # at a square, a holder may let go


def nested(schedule, **settings):
    return partial(rules.nested_hedge, schedule=partial(schedule, **settings))


PAIRS = {  # the plain rule, the library's, and whether time is continuous
    "mwu_fixed": (lambda t, regret: rules.mwu_fixed(HORIZON, regret), FixedTimeMWU(), True),
    "mwu_anytime": (rules.mwu_anytime, AnytimeMWU(), True),
    "hypergeometric_continuous": (rules.hypergeometric_continuous, Hypergeometric(), True),
    "hypergeometric": (rules.hypergeometric, Hypergeometric(), False),
    "unhalved": (rules.unhalved, Unhalved(), True),
    "derivative": (partial(rules.derivative, shift=5), Derivative(5), False),
    "ladder": (lambda t, regret: rules.ladder(t, regret, t - 1), Ladder(), False),
    "ladder_continuous": (lambda t, regret: rules.ladder(t, regret, t), Ladder(), True),
    "plain_hedge": (rules.plain_hedge, Hedge(), False),
    "free_of_n": (nested(rules.free_of_n), NestedHedge(), False),
    "root_2": (nested(rules.root_2, n=100), NestedHedgeSqrt2(100), False),
    "tuned": (nested(rules.tuned, n=2**40, m=3), NestedHedgeTuned(2**40), False),
}


def largest_difference(plain, fast, continuous):
    rng = np.random.default_rng(0)
    differences = []
    for n in (2, 7):
        state = begin(fast, Game(np.full(n, 1 / n), HORIZON, continuous))
        for t in ROUNDS:
            for regret in (2 * np.sqrt(t) * rng.standard_normal(n), np.full(n, -3.0)):
                state.t = t
                state.regret = regret[None]
                differences.append(abs(plain(t, regret) - choose(fast, state)[0]).max())
    return np.max(differences)


@pytest.mark.parametrize("name", PAIRS)
def test_the_library_plays_the_rule_as_written(name):
    assert largest_difference(*PAIRS[name]) < 1e-12


@pytest.mark.parametrize("name", PAIRS)
def test_a_rule_that_is_slightly_wrong_is_told_apart(name):
    plain, fast, continuous = PAIRS[name]
    assert largest_difference(lambda t, regret: plain(t, 1.001 * regret), fast, continuous) > 1e-6
