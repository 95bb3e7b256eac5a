import numpy as np
import pytest

import continuous_experts as ce
from continuous_experts._jit import mode
from continuous_experts.algorithms.nested import NestedHedge, NestedHedgeSqrt2, NestedHedgeTuned
from continuous_experts.engine.rounds import choose
from continuous_experts.paper.maths import nested

STATES = [
    (2, [1, -1, 0], [1 / 3] * 3),
    (16, [3, -2, 0.5], [0.5, 0.25, 0.25]),
    (100, [40, 0, -10], [1e-6, 0.499999, 0.5]),
]
# From an independent program: the first two weights in each state, and three bounds at t = 100.
VECTORS = [
    (
        NestedHedge(3),
        [
            0.739573153984679,
            0.0581992014918902,
            0.819253923972444,
            0.0454454120714664,
            0.0456254188948586,
            0.812904551562497,
            21.1769422273236,
            46.5655676873396,
            81.1928544436937,
        ],
    ),
    (
        NestedHedgeTuned(2**20),
        [
            0.905829173749033,
            0.0125616367043887,
            0.897337134830141,
            0.0196876581923519,
            0.842217766902567,
            0.144989463764923,
            30.4123161473682,
            45.6421136037112,
            65.9081956443863,
        ],
    ),
    (
        NestedHedgeSqrt2(3),
        [
            0.691539151304224,
            0.0798949656731593,
            0.735313217889119,
            0.0888319555631682,
            0.00120439829083721,
            0.787788595750695,
            19.1368186054592,
            53.0917699416177,
            106.707334270847,
        ],
    ),
]


def state(t, regret, prior):
    return ce.State(ce.Game(np.array(prior)), t, np.array([regret], dtype=float))


@pytest.mark.parametrize(("rule", "expected"), VECTORS)
def test_vectors(rule, expected):
    found = [choose(rule, state(*given))[0, :2] for given in STATES]
    bounds = rule.bound(state(*STATES[2]), np.array([1, 0.01, 2**-20]))
    np.testing.assert_allclose(np.append(found, bounds), expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("rule", "schedule"),
    [
        (NestedHedge(14), nested.free(14)),
        (NestedHedgeTuned(2**20), nested.tuned(2**20, 2)),
        (NestedHedgeTuned(2**40), nested.tuned(2**40, 3)),
        (NestedHedgeTuned(2.0**100), nested.tuned(2**100, 4)),
        (NestedHedgeSqrt2(100), nested.root_2(5)),
    ],
)
def test_mpmath_agrees_at_and_around_the_ties(rule, schedule):
    for t in (1, 2, 3, 4, 5, 6, 9, 15, 16, 17, 25, 26, 36, 64, 65, 625, 4**11):
        now = state(t, np.sqrt(t) * np.array([2, 0, -1]), [0.01, 0.49, 0.5])
        expected = nested.weights(schedule, t, now.regret[0].tolist(), now.game.prior.tolist())
        np.testing.assert_allclose(choose(rule, now)[0], expected, rtol=1e-11)
        assert rule.bound(now, np.array([0.01])) == pytest.approx(nested.bound(schedule, t, 0.01))


def test_how_many_learners():
    def learners(rule, n):
        return len(rule.schedule(ce.Game(np.array([1 / n, 1 - 1 / n])))[1])

    assert [learners(NestedHedge(), n) for n in (2, 2.0**64, 2.0**66, 1e300)] == [3, 3, 4, 14]
    sizes = 2162, 2163, 2**30, 2.0**100
    assert [learners(NestedHedgeTuned(), n) for n in sizes] == [1, 4, 6, 8]
    with pytest.raises(ValueError, match="19,760 learners"):
        ce.Learner("nested-hedge-sqrt2", 2, prior=[1e-300, 1])


@pytest.mark.parametrize(
    ("rule", "least", "rounds"),
    [
        (NestedHedge(), 1e-300, 10**5),
        (NestedHedgeTuned(), 1e-300, 10**5),
        (NestedHedgeSqrt2(most_learners=20_000), 1e-300, 100),
        pytest.param(NestedHedge(), 1e-300, 10**7, marks=pytest.mark.slow),
        pytest.param(NestedHedgeTuned(), 1e-300, 10**7, marks=pytest.mark.slow),
        pytest.param(NestedHedgeSqrt2(), 0.1, 10**7, marks=pytest.mark.slow),
    ],
)
def test_it_stays_finite(rule, least, rounds):
    with mode.job(small=False):  # with 19,760 learners, even a short game is long in Python
        game = ce.simulate(rule, "herd", 2, rounds, prior=[least, 1 - least])
    assert np.isfinite(game.regret).all() and 0 < game.worst_ratio <= 1


def test_a_master_that_ignores_the_costs_is_refuted():
    class Careless(NestedHedge):
        def weights(self, state):
            theta, mixed = np.sqrt(3 / state.t), 0
            behind = state.regret - state.regret.max(axis=1, keepdims=True)
            for k in (1, 2, 3):
                tilted = state.game.prior * np.exp(k * theta * behind)
                mixed += 2.0**-k * tilted * tilted.sum(axis=1, keepdims=True) ** (1 / k - 1)
            return mixed

    assert ce.check(Careless(), effort=0.1).counterexample is not None
