"""The ladder rule, and the certificate against the unhalved one."""

import mpmath as mp
import numpy as np
import pytest

import continuous_experts as ce
from continuous_experts.algorithms.ladder import Ladder
from continuous_experts.engine.rounds import begin, choose
from continuous_experts.paper.experiments.one_against_all import play
from continuous_experts.paper.maths import ladder, one_against_all
from continuous_experts.paper.maths.one_against_all import RUNGS, Rung, first_uncertified
from continuous_experts.state import Game

UNDERFLOW = 1e-250  # a kernel's exponential is 0 below e^-708


@pytest.mark.parametrize("continuous", [False, True])
@pytest.mark.parametrize(("least", "learners"), [(0.25, 3), (2.0**-64, 5), (1e-300, 19)])
@pytest.mark.parametrize("spread", [0.1, 5, 400])
def test_weights_are_those_of_60_digits(continuous, least, learners, spread):
    prior = [least, 0.5 - least, 0.5]
    state = begin(Ladder(), Game(np.array(prior), continuous=continuous))
    for t in (1, 7, 10**9):
        state.t, state.regret = t, spread * np.sqrt(t) * np.array([[1.0, 0.1, -0.3]])
        passed = t if continuous else t - 1
        expected = ladder.weights(t, passed, state.regret[0].tolist(), prior, learners)
        np.testing.assert_allclose(choose(Ladder(), state)[0], expected, rtol=1e-11, atol=UNDERFLOW)


def test_one_learners_bound_by_hand():
    learner = ce.Learner(Ladder(learners=1), 2)
    learner.update([0, 0])
    assert learner.bound(0.5) == pytest.approx(np.log(2) + 2 + 1 / 6)


def test_the_worst_game_against_a_herd_keeps_the_bound_and_nears_it():
    """The weights depend on the gap alone, so this covers every sequence of opposite signs."""
    game = Game(np.array([2.0**-20, 1 - 2.0**-20]))
    state, nearest = begin(Ladder(), game), 0
    for t in range(1, 301):
        state.t = t
        lone = choose(Ladder(), state)[:, :1]
        won = state.regret + np.hstack([2 - 2 * lone, -2 * lone])
        lost = state.regret - np.hstack([2 - 2 * lone, -2 * lone])
        none = np.full((1, 2), -np.inf)
        state.regret = np.maximum(np.vstack([none, won]), np.vstack([lost, none]))
        nearest = max(nearest, state.regret[:, 0].max() / np.sqrt(t))
    assert 0.7 < nearest / ladder.bound(2.0**-20, 3) < 1


@pytest.mark.parametrize("wrong", [Rung(2.4, 5.7), Rung(1.0, 5.5), Rung(4.5, 5.5)])
def test_a_false_rung_is_not_certified(wrong):
    assert first_uncertified(RUNGS) is None
    assert first_uncertified([*RUNGS[:-1], wrong]) == wrong


def test_the_steered_game_nears_the_certified_level_as_its_steps_shrink():
    coarse, fine = (float(play("hypergeometric-unhalved", h).regret[-1]) for h in (0.016, 0.008))
    assert ce.lam(3 * one_against_all.EXPERTS - 1) < coarse < fine
    assert 2 * fine - coarse == pytest.approx(RUNGS[-1].top, abs=0.02)


@pytest.mark.parametrize("digits", [1, 4, 100, 1000])
def test_the_point_of_the_general_proof_has_a_rising_mass(digits):
    def slope(z):
        return mp.sqrt(mp.pi / 2) * mp.erfi(z / mp.sqrt(2))

    def weight(x, y):
        return slope(x) / (slope(x) + herd * slope(y))

    herd = mp.mpf(10) ** digits
    x = mp.findroot(lambda x: 10 * x + mp.log(18 * x * x / herd), (1e-3, 1e3), solver="anderson")
    low, high = -mp.log(herd) - 10, mp.log(x)
    for _ in range(80):
        y = mp.exp((low + high) / 2)
        is_too_low = weight(x, y) > 1 / 2 - (x - y) / (4 * (x + y))
        low, high = (mp.log(y), high) if is_too_low else (low, mp.log(y))
    p = weight(x, y)
    inflow = 4 * (1 - p) ** 2 * mp.exp(x * x / 2) + 4 * herd * p**2 * mp.exp(y * y / 2)
    assert inflow > x * slope(x) + herd * y * slope(y)
