import numpy as np
import pytest
import reference
from scipy.special import softmax

import continuous_experts as ce
from continuous_experts.algorithms import ALGORITHMS
from continuous_experts.engine.rounds import choose
from continuous_experts.state import Game, State

RULES = [("hypergeometric", 2), ("hypergeometric-unhalved", 1)]


@pytest.mark.parametrize(("name", "divisor"), RULES)
@pytest.mark.parametrize("continuous", [False, True])
@pytest.mark.parametrize("t", [1, 2, 7, 300, 1e6, 1e12])
@pytest.mark.parametrize("largest_a", [0.01, 1.3, 2.5, 9, 44, 59, 62, 300, 2000])
def test_kernel_matches_a_literal_reading(name, divisor, continuous, t, largest_a):
    top = np.sqrt(2 * t * largest_a)
    x = np.r_[top * np.array([1, 0.999, 0.9, 0.5, 0.1]), -3, -1, -0.5, 0, 0.3, 1, 1.2]
    prior = np.geomspace(1e-12, 1, x.size)
    prior /= prior.sum()
    state = State(Game(prior, continuous=continuous), t, divisor * x[None])
    literal = reference.continuous_weights if continuous else reference.discrete_weights
    expected = np.array(literal(t, divisor * x, prior, divisor), dtype=float)
    got = choose(ALGORITHMS.resolve(name), state)[0]
    np.testing.assert_allclose(got, expected, rtol=1e-12, atol=1e-300)


@pytest.mark.parametrize(("name", "divisor"), RULES)
def test_a_whole_game_matches_section_4_1(name, divisor):
    gains = np.random.default_rng(1).uniform(-1, 1, (40, 4))
    result, regret = ce.replay(name, gains), np.zeros(4, dtype=object)
    for row, g in enumerate(gains):
        p = np.array(reference.discrete_weights(row + 1, regret, [0.25] * 4, divisor))
        regret = regret + g - p @ g
        np.testing.assert_allclose(result.weights[row], p.astype(float), atol=1e-13)
        np.testing.assert_allclose(result.regret[row], regret.astype(float), atol=1e-13)


def test_mwu_is_the_softmax_of_total_gains():
    gains = np.random.default_rng(2).uniform(-1, 1, (30, 5))
    totals, t = gains.cumsum(axis=0) - gains, np.arange(1, 31)[:, None]
    for name, eta in [
        ("mwu-fixed", np.sqrt(2 * np.log(5) / 30)),
        ("mwu-anytime", np.sqrt(np.log(5) / t)),
    ]:
        np.testing.assert_allclose(ce.replay(name, gains).weights, softmax(eta * totals, axis=1))


def test_declared_bounds_are_the_theorems():
    expected = {
        "mwu-fixed": np.sqrt(2 * 9 * np.log(10)),
        "mwu-anytime": 2 * np.sqrt(4 * np.log(10)),
        "hypergeometric": 2 * float(reference.lam(4)) * 2,
        "hypergeometric-unhalved": float(reference.lam(29)) * 2,
    }
    for name, bound in expected.items():
        learner = ce.Learner(name, 10, horizon=9)
        for _ in range(4):
            learner.update(np.zeros(10))
        assert learner.bound(0.2) == pytest.approx(bound)


def test_a_tiny_prior_recovers():
    result = ce.replay("hypergeometric", np.tile([1, -1], (4000, 1)), prior=[1e-300, 1])
    assert result.weights[-1, 0] > 0.99
    assert 0.9 < (result.regret[:, 0] / result.bound).max() <= 1
