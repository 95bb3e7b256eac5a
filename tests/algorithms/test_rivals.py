import itertools

import mpmath as mp
import numpy as np
import numpy_rules
import pytest
import reference

import continuous_experts as ce
from continuous_experts.adversaries.hadamard import Hadamard
from continuous_experts.algorithms import ALGORITHMS
from continuous_experts.engine.rounds import choose
from continuous_experts.state import Game, State

# The weights of round 4 with T = 10, from a separate implementation of each rule.
FOURTH_WEIGHTS = {
    "follow-the-leader": [1, 0, 0],
    "mwu-fixed": [0.530041, 0.262391, 0.207569],
    "mwu-anytime": [0.553648, 0.252250, 0.194102],
    "adahedge": [0.637959, 0.213662, 0.148379],
    "normalhedge": [0.955709, 0.044291, 0],
    "normalhedge-dt": [0.668470, 0.210425, 0.121105],
    "adanormalhedge": [0.639686, 0.209870, 0.150444],
    "squint": [0.376702, 0.319515, 0.303783],
    "coin-betting": [0.578947, 0.421053, 0],
    "chernov-vovk": [0.444232, 0.296306, 0.259462],
    "abnormal": [0.540966, 0.259685, 0.199348],
    "erfi-betting": [0.576408, 0.423592, 0],
    "hypergeometric": [0.659225, 0.215848, 0.124927],
    "ml-poly": [0.828571, 0.171429, 0],
    "two-expert-anytime": [0.611666, 0.388334],
    "cover": [0.6171875, 0.3828125],
}


@pytest.mark.parametrize(("name", "expected"), FOURTH_WEIGHTS.items())
def test_reference_weights(name, expected):
    gains = np.array([[1, -1, 0], [-0.5, 1, 0.5], [1, 0, -1], [0, 0, 0]])[:, : len(expected)]
    np.testing.assert_allclose(ce.replay(name, gains, horizon=10).weights[3], expected, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("erfi-betting", 7.43),
        ("normalhedge-dt", 9.34),
        ("coin-betting", 9.55),
        ("chernov-vovk", 10.49),
        ("abnormal", 15.13),
    ],
)
def test_reference_bounds(name, expected):
    rule, game = ALGORITHMS.resolve(name), Game(np.full(1000, 1e-3), 10**4)
    bound = rule.bound(rule.worst_case(game, 10**4), np.array([0.01]))
    assert bound.item() / 100 == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(("name", "expected"), [("hypergeometric", 323.6), ("erfi-betting", 456.2)])
def test_hadamard_reference(name, expected):
    result = ce.simulate(name, "hadamard", 126, 32768)
    # The references have one decimal. Betting rules also jump where a sum is exactly 0, and the
    # last bit of such sums, which the order of the columns decides, moves the result by 0.007.
    assert result.regret[0, -1] == pytest.approx(expected, abs=0.057)


def test_hadamard_is_sylvesters_matrix():
    from scipy.linalg import hadamard

    entries = np.vstack([-hadamard(64)[1:], hadamard(64)[1:]]).T - 0.025 * (np.arange(126) < 16)
    gains = Hadamard().draw(None, np.arange(1.0, 65), Game(np.ones(252) / 252))
    np.testing.assert_allclose(gains, np.tile(1 - 2 * (entries + 1.025) / 2.025, 2), atol=1e-15)


def test_cover_equalises_every_sign_sequence():
    for signs in itertools.product([1, -1], repeat=7):
        result = ce.replay("cover", np.outer(signs, [1, -1]))
        assert result.regret[-1].max() == pytest.approx(35 / 16) == result.bound[-1]


@pytest.mark.parametrize("v", [1e-12, 1e-9, 1e-3, 1, 50, 1e4])
def test_squints_integral(v):
    for x in np.array([-3, -0.1, 0, 0.2, 0.999, 3]) * np.sqrt(v):
        exact = mp.quad(lambda eta, x=x: mp.exp(eta * x - eta**2 * v), [0, 0.01, 0.1, 0.5])
        # Beside an expert who has not moved, whose integral is 1/2.
        memory = {"variance": np.array([[v, 0.0]])}
        state = State(Game(np.ones(2) / 2), 1, np.array([[2 * x, 0]]), memory)
        weights = ALGORITHMS.resolve("squint").weights(state)[0]
        got = np.log(weights[0] / weights[1] / 2)
        assert got == pytest.approx(float(mp.log(exact)), abs=1e-9)


@pytest.mark.parametrize("top", [0.5, 5, 60])
def test_erfi_bets(top):
    coins = np.array([top, 0.99 * top, 0.2, 0])
    state = State(Game(np.ones(4) / 4), 9, np.zeros((1, 4)), {"coins": coins[None]})
    weights = choose(ALGORITHMS.resolve("erfi-betting"), state)[0]
    bets = [reference.m0((s - 1) ** 2 / 18) - reference.m0((s + 1) ** 2 / 18) for s in coins]
    np.testing.assert_allclose(weights, [float(b / sum(bets)) for b in bets], rtol=1e-11)


def test_normalhedge_dt_one_step_inequality():
    """What its bound rests on: the mean potential gains at most (e^(4/3t) - 1) / 2 in a round."""
    for t in [*range(2, 60), 1000, 10**5]:
        x = np.linspace(-2, min(t - 1, 8 * np.sqrt(t)), 2001)
        high, low = (np.exp(np.maximum(x + s, 0) ** 2 / (3 * t)) for s in (1, -1))
        gain = (high + low) / 2 - np.exp(np.maximum(x, 0) ** 2 / (3 * (t - 1)))
        assert 0 < gain.max() <= np.expm1(4 / (3 * t)) / 2


def test_shifted_kt_wealth_implies_its_bound():
    """Wealth is at least the KT potential F(S), and F(S) >= exp(S^2 / 3T - 3) gives the bound."""
    from scipy.special import betaln

    for horizon in [1, 2, 3, 10, 101, 10**4, 10**6]:
        for t in {1, horizon // 2 + 1, horizon}:
            s, shift = np.linspace(0, t, 501), (horizon / 2 + 1) / 2
            log_wealth = t * np.log(2) + betaln(shift + (t + s) / 2, shift + (t - s) / 2)
            assert (log_wealth - betaln(shift, shift) >= s**2 / (3 * horizon) - 3).all()


@pytest.mark.parametrize("name", numpy_rules.RULES)
@pytest.mark.parametrize("edge", [0, 0.8])
def test_kernels_equal_the_numpy_forms(name, edge):
    rng, rounds = np.random.default_rng(5), 150
    prior = np.full(2, 0.5) if name in ("cover", "two-expert-anytime") else rng.dirichlet([1] * 37)
    gains = rng.uniform(-1, 1, (rounds, prior.size)) * (1 - edge) + edge * (-1) ** np.arange(
        prior.size
    )
    weights = ce.replay(name, gains, prior=prior).weights.values
    for t in (1, 2, 3, 10, 60, rounds - 1):
        past = numpy_rules.Past(gains[:t], weights[:t], prior, rounds)
        expected = prior * numpy_rules.RULES[name](past)
        np.testing.assert_allclose(weights[t], expected / expected.sum(), rtol=0, atol=1e-11)
