"""The machinery behind the verdicts must reject what is wrong."""

import itertools
import json

import mpmath as mp
import numpy as np
import pytest
import reference
from flint import arb
from scipy.stats import binomtest, t

from continuous_experts.bench import intervals
from continuous_experts.paper.claims._forms import agrees, bounded
from continuous_experts.paper.experiments import counterexample
from continuous_experts.paper.maths import balls, calculus, exact, formulas
from continuous_experts.paper.verdicts import Check, Outcome, as_json, claim, judge, objections


def judged(*checks):
    return judge(claim("9.9", "a statement")(lambda results: checks), None)


def ratio(value):
    return bounded("ratio", "simulated", "", [(0.1, {}), (value, {"path": 3})])


@pytest.mark.parametrize(
    ("checks", "verdict", "objection"),
    [
        ([ratio(0.9)], "holds", None),
        ([ratio(0.9), ratio(1.001)], "fails", "{'path': 3}"),
        ([ratio(np.nan)], "inconclusive", "inconclusive"),
        ([Check("blind", "searched", "", "any", lambda _: Outcome(1))], "holds", "accepted its"),
        ([agrees("wrong", "", [1, 2], [1, 2 + 1e-9])], "fails", "'case': 1"),
        ([], "inconclusive", "no check"),
    ],
)
def test_verdicts_and_the_gate(checks, verdict, objection):
    (stored,) = json.loads(as_json([judged(*checks)]))
    assert stored["verdict"] == verdict
    assert objection in objections([stored])[0] if objection else not objections([stored])


def test_the_control_is_the_smallest_that_is_detected():
    assert judged(ratio(0.9553))["checks"][0]["control_delta"] == 0.045


@pytest.mark.parametrize("x", [0.001, 0.7, 30])
def test_the_ball_and_the_formula_equal_the_papers_m0(x):
    expected = float(reference.m0(mp.mpf(x) ** 2 / 2))
    assert float(balls.m0_of_half_square(arb(x))) == pytest.approx(expected, rel=1e-11)
    assert float(formulas.phi(1, x)) == pytest.approx(expected, rel=1e-15)


def test_drifts_against_reference_values():
    assert calculus.sbht(1, np.array([[2.0, 1], [2, 0]])) == pytest.approx([3.168, 3.195], abs=5e-4)
    point, v = np.array([2.0, 0.5, 0.5]), np.array([-1, 1, 1])
    p = np.array(reference.continuous_weights(1, point, [1] * 3, 1), dtype=float)
    expected = (np.exp(point**2 / 2) * (1 - (v - p @ v) ** 2)).sum() / 2
    assert calculus.lone_drift(2, 0.5, 3) == pytest.approx(expected)


def test_exact_values():
    assert exact.expected_maximum(2) == pytest.approx(1 / np.sqrt(np.pi))
    assert exact.expected_maximum(3) == pytest.approx(1.5 / np.sqrt(np.pi))
    signs = np.array(list(itertools.product((-1, 1), repeat=12))).reshape(-1, 3, 4)
    descending = -np.sort(-signs.sum(axis=2)).mean(axis=0)
    assert [exact.fair_coins(3, k, 4) for k in (1, 2, 3)] == pytest.approx(descending)
    assert [exact.comb(n, 10) for n in (2, 3, 4)] == pytest.approx(
        [2.46094, 3.3457, 3.89844], abs=5e-6
    )


@pytest.mark.parametrize("hits", [0, 7, 50])
def test_intervals_equal_scipys(hits):
    found = intervals.frequency(hits, 50)
    assert (found["95% low"], found["95% high"]) == pytest.approx(
        binomtest(hits, 50).proportion_ci()
    )
    mean, margin = intervals.mean_and_margin([1, 2, 3, np.nan])
    assert (mean - margin, mean + margin) == pytest.approx(t.interval(0.95, 2, 2, 3**-0.5))


def test_the_counterexample_replays_in_mpmath():
    n, sequence, regret = 1024, counterexample.search(1024, 1000), [0, 0]
    for round_, symbol in enumerate(sequence, 1):
        p = reference.discrete_weights(round_, regret, [mp.mpf(1) / n, 1 - mp.mpf(1) / n], 1)
        gains = [1, -1] if symbol == "W" else [-1, 1]
        regret = [r + g - mp.fdot(p, gains) for r, g in zip(regret, gains, strict=True)]
    scaled = regret[0] / mp.sqrt(len(sequence))
    assert scaled > reference.lam(n - 1)
    assert counterexample.certify(n, sequence) == (pytest.approx(float(scaled)), True)
    assert not counterexample.certify(n, "W" * len(sequence))[1]
