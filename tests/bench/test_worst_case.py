import itertools
import math

import numpy as np
import pytest
import xarray as xr

import continuous_experts as ce
from continuous_experts.algorithms import ALGORITHMS
from continuous_experts.algorithms.mwu import AnytimeMWU
from continuous_experts.engine.rounds import begin, choose, settle
from continuous_experts.paper.maths.exact import floor
from continuous_experts.paper.tables import declared_bounds
from continuous_experts.paper.tables import worst_case as table
from continuous_experts.paper.worst_cases import run as worst_cases


class Given:
    def __init__(self, *runs):
        self.runs = list(runs)

    def all(self, pattern):
        return self.runs


def found(name, n, rounds, adversaries=()):
    return ce.worst_case(name, n, rounds, adversaries=adversaries)


def exhaustive(name, prior, moves, rounds):
    """The most regret to the first expert, over every sequence of these moves."""
    rule, moves = ALGORITHMS.resolve(name), np.array(moves, dtype=float)
    state = begin(rule, ce.Game(np.array(prior), rounds))
    for state.t in range(1, rounds + 1):
        weights = choose(rule, state).repeat(len(moves), axis=0)
        state.regret = state.regret.repeat(len(moves), axis=0)
        state.memory = {
            key: value.repeat(len(moves), axis=0) for key, value in state.memory.items()
        }
        settle(rule, state, weights, np.tile(moves, (len(weights) // len(moves), 1)))
    return state.regret[:, 0].max()


@pytest.mark.parametrize("rounds", [9, 100])
def test_the_search_finds_covers_value(rounds):
    value = sum(abs(2 * k - rounds) * math.comb(rounds, k) for k in range(rounds + 1)) / 2**rounds
    assert floor(2, rounds) == pytest.approx(value)
    assert found("cover", 2, rounds).regret == pytest.approx(value)
    assert found("normalhedge", 2, rounds).regret > value


@pytest.mark.parametrize("name", ["hypergeometric", "mwu-anytime", "mwu-fixed", "normalhedge-dt"])
def test_the_search_equals_exhaustive_play_for_two_experts(name):
    best = exhaustive(name, [0.5, 0.5], [[1, -1], [-1, 1], [0, 0]], 10)
    assert found(name, 2, 10).regret == pytest.approx(best)


@pytest.mark.parametrize("name", ["hypergeometric", "mwu-anytime", "squint", "adahedge"])
def test_the_search_nears_exhaustive_play_of_all_signs(name):
    signs = list(itertools.product((-1, 1), repeat=3))[1:]
    best = exhaustive(name, [1 / 3] * 3, signs, 6)
    assert found(name, 3, 6).regret >= 0.95 * best


@pytest.mark.parametrize("name", ["mwu-anytime", "ml-poly"])
def test_it_is_no_worse_than_an_adversary_and_its_gains_replay(name):
    adversaries = ["coin-flips", "least-trusted", "stall-then-sprint", "herd"]
    game = found(name, 16, 100, adversaries)
    for adversary in adversaries:
        assert game.regret >= ce.simulate(name, adversary, 16, 100).regret[0, -1] - 1e-6
    assert ce.replay(name, game.gains, prior=game.prior).regret[-1].max() == pytest.approx(
        game.regret
    )


class Boastful(AnytimeMWU):
    def factor(self, game, eps):
        return super().factor(game, eps) / 2


def test_a_broken_guarantee_fails_the_build():
    assert list(table.rows(Given(worst_cases(AnytimeMWU(), [16], 50, []))))
    with pytest.raises(ValueError, match="of its declared bound"):
        list(table.rows(Given(worst_cases(Boastful(), [16], 50, []))))
    grid = xr.concat([ce.simulate(Boastful(), "stall-then-sprint", 16, 100)], "n", data_vars="all")
    with pytest.raises(ValueError, match=r"stall-then-sprint, at n = \[16\]"):
        list(declared_bounds.rows(Given(grid)))


class Equal(ce.Algorithm):
    def weights(self, state):
        return np.ones_like(state.regret)


@pytest.mark.parametrize(("rule", "columns"), [("uniform", 3), (Equal(), 40)])
@pytest.mark.parametrize(("eps", "share"), [(None, 1 / 40), (0.25, 0.25), (0.26, 11 / 40)])
def test_a_quantile_is_attacked_on_real_experts_if_the_prior_is_ignored(rule, columns, eps, share):
    game = ce.worst_case(rule, 40, 10, eps, adversaries=[])
    assert game.regret == pytest.approx(2 * (1 - share) * 10)
    assert game.prior.size in (columns, columns + 1)


class Incremental(ce.Algorithm):
    """w <- w exp(eta_t g), where each gain keeps the rate of its own round."""

    def start(self, game):
        return {"x": np.zeros(game.n)}

    def weights(self, state):
        return np.exp(state.memory["x"] - state.memory["x"].max(axis=1, keepdims=True))

    def update(self, state, gains, excess):
        state.memory["x"] += np.sqrt(np.log(2) / state.t) * gains


def test_it_finds_the_game_in_which_a_leader_is_overtaken():
    gains = np.repeat([[-1, 1], [1, -1]], [50, 150], axis=0)
    by_hand = ce.replay(Incremental(), gains).regret[-1].max()
    assert found(Incremental(), 2, 200).regret >= by_hand > 150


def test_every_game_of_the_search_is_held_to_the_bound():
    class WrongEarly(AnytimeMWU):
        """Wrong only where the gains are fractional, which no worst case has in round 1."""

        def bound(self, state, eps):
            is_half = np.abs(np.ptp(state.regret, axis=1, keepdims=True) - 1) < 1e-9
            return np.where(is_half & (state.t == 1), 0.25, np.nan)

    with pytest.warns(UserWarning, match="another game of the search"):
        game = found(WrongEarly(), 2, 2)
    assert game.largest_ratio.item() == pytest.approx(2, rel=1e-5)


@pytest.mark.parametrize(("n", "rounds"), [(2, 1e10), (1e30, 10)])
def test_sizes_beyond_the_limits_are_refused_at_once(n, rounds):
    with pytest.raises(ValueError, match="must be at most"):
        ce.worst_case("mwu-anytime", n, rounds)
