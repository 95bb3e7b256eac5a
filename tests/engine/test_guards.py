"""Nothing that a user's code does may change the score, or let a false bound pass."""

import warnings

import numpy as np
import pytest

import continuous_experts as ce
from continuous_experts import kernels
from continuous_experts.adversaries import ADVERSARIES
from continuous_experts.algorithms import ALGORITHMS
from continuous_experts.engine.rounds import begin, choose, settle
from continuous_experts.kernels import Array, CompiledAdversary, CompiledAlgorithm, compiled
from continuous_experts.state import copied

GAINS = np.random.default_rng(0).uniform(-1, 1, (40, 3))


def by_hand():
    """Softmax at the rate 1/2: the final regret."""
    regret = np.zeros(3)
    for gains in GAINS:
        regret += gains - np.exp(regret / 2) @ gains / np.exp(regret / 2).sum()
    return regret


class Softmax(ce.Algorithm):
    def weights(self, state):
        return np.exp(state.regret / 2)

    def bound(self, state, eps):
        return np.sqrt(state.t / eps)


def spoil(*values):
    for value in values:
        if isinstance(value, ce.State):
            spoil(value.regret, value.game)
            value.t = -1
        elif isinstance(value, ce.Game):
            spoil(value.prior)
        elif isinstance(value, np.ndarray):
            value[...] = 7


def scribbling(base, name):
    def method(self, *arguments):
        result = copied(getattr(base, name)(self, *arguments))
        spoil(*(arguments[1:] if name == "update" else arguments))
        return result

    return type(base.__name__, (base,), {name: method})()


class Table(ce.Adversary):
    def draw(self, rng, t, game):
        return GAINS[t.astype(int) - 1]

    def respond(self, state, weights, drawn):
        return drawn


class Market(ce.Covariance):
    factors = 1

    def loadings(self, state, weights):
        return 0.6, np.full((1, state.game.n), 0.8)


@compiled
def _spoiling(regret: Array, prior: Array, weights: Array) -> None:
    weights[:] = np.exp(regret / 2)
    regret[:], prior[:] = 7, 7


@compiled
def _spoiling_later(regret: Array, gains: Array, excess: Array) -> None:
    regret[:], gains[:], excess[:] = 7, 7, 7


class SpoilingKernels(CompiledAlgorithm):
    kernel, learn = _spoiling, _spoiling_later


METHODS = ["start", "weights", "update", "bound", "potential", "objection", "guarantees"]


@pytest.mark.parametrize("rule", [*(scribbling(Softmax, m) for m in METHODS), SpoilingKernels()])
def test_a_rule_cannot_change_the_score(rule):
    gains, learner = GAINS.copy(), ce.Learner(rule, 3)
    for row in gains:
        learner.update(row)
        learner.bound()
    np.testing.assert_allclose(learner.regret, by_hand())
    np.testing.assert_allclose(ce.replay(rule, gains).regret[-1], by_hand())
    np.testing.assert_allclose(ce.simulate(rule, Table(), 3, 40).regret[0, -1], by_hand().max())
    assert (gains == GAINS).all()
    for play in (
        lambda r: ce.diffuse(r, "independent", 3, 20).regret,
        lambda r: ce.combine(GAINS, GAINS[:, 0] / 2, r, value_range=(-1, 1)).regret,
    ):
        np.testing.assert_allclose(play(rule), play(Softmax()), atol=1e-12)


@pytest.mark.parametrize("method", ["draw", "respond", "objection"])
def test_an_adversary_cannot_change_the_score(method):
    result = ce.simulate(Softmax(), scribbling(Table, method), 3, 40)
    np.testing.assert_allclose(result.regret[0, -1], by_hand().max())


def test_a_covariance_cannot_change_the_score():
    results = [
        ce.diffuse("mwu-anytime", c, 3, 30) for c in (Market(), scribbling(Market, "loadings"))
    ]
    assert results[0].regret.equals(results[1].regret)


def test_an_adversarys_kernel_cannot_change_the_score():
    @compiled
    def answer(regret: Array, weights: Array, gains: Array) -> None:
        gains[0], regret[:], weights[:] = 1, 7, 7

    adversary = type("First", (CompiledAdversary,), {"kernel": answer})()
    assert ce.simulate("uniform", adversary, 4, 8).regret[0, -1] == 6


def test_an_update_that_changes_the_regret_is_an_error():
    class Clipped(Softmax):
        def update(self, state, gains, excess):
            state.regret.clip(0, out=state.regret)

    with pytest.raises(ValueError, match=r"Clipped\.update changed state\.regret"):
        ce.replay(Clipped(), GAINS)


@pytest.mark.parametrize("name", ALGORITHMS.classes)
def test_our_rules_earn_their_trust(name):
    """They get no copies, and their bounds are taken to be monotone."""
    rule, eps = ALGORITHMS.resolve(name), np.geomspace(1e-3, 1, 30)
    state, earlier = begin(rule, ce.Game(np.full(2, 0.5), 40)), 0
    for t, gains in enumerate(GAINS[:, None, :2].copy(), 1):
        state.t, before = t, state.regret.copy()
        weights = choose(rule, state)
        settle(rule, state, weights, gains)
        bound = np.broadcast_to(rule.bound(state, eps), (1, eps.size))
        rule.potential(state)
        assert (np.diff(bound) <= 1e-12).all() and (bound >= earlier - 1e-12).all()
        assert (gains == GAINS[t - 1, :2]).all() and (state.game.prior == 0.5).all()
        np.testing.assert_allclose(state.regret, before + gains - weights @ gains[0], atol=1e-12)
        earlier = bound


@pytest.mark.parametrize("name", ADVERSARIES.classes)
def test_our_adversaries_earn_their_trust(name):
    """In compiled play, the range of their gains is not checked."""
    adversary, game = ADVERSARIES.resolve(name), ce.Game(np.full(6, 1 / 6), 30)
    weights = np.random.default_rng(1).dirichlet(np.ones(6), 30)
    state, shown = ce.State(game, 5, weights * 3), weights.copy()
    drawn = adversary.draw(np.random.default_rng(0), np.arange(1.0, 31), game)
    assert np.abs(adversary.respond(state, shown, drawn)).max() <= 1
    assert (shown == weights).all() and (state.regret == weights * 3).all()


class FirstWins(ce.Adversary):
    def draw(self, rng, t, game):
        return np.tile(np.arange(game.n) == 0, (len(t), 1)) * 1.0


def claiming(bound):
    methods = {"weights": lambda _, s: s.regret * 0, "bound": lambda _, s, eps: bound(s.t, eps)}
    return type("Claim", (ce.Algorithm,), methods)()


@pytest.mark.parametrize(
    ("where", "ratio"),
    [
        (lambda t, eps: eps <= 0.25, 7.5),
        (lambda t, eps: eps < 0.2, 7.5),
        (lambda t, eps: (eps > 0.11) & (eps < 0.12), 7.5),
        (lambda t, eps: (t == 7) & (eps > 0), 5.25),
        (lambda t, eps: eps > 0.25, 0),
        (lambda t, eps: eps > 1, np.nan),
    ],
)
@pytest.mark.parametrize("prior", [None, [0.25, 0.5, 0.125, 0.125]])
def test_a_bound_is_checked_wherever_it_is_declared(where, ratio, prior):
    """The first expert has a quarter of the prior, and gains 3/4 a round on uniform play."""
    rule = claiming(lambda t, eps: np.where(where(t, eps), 1.0, np.nan))
    result = ce.simulate(rule, FirstWins(), 4, 10, prior=prior)
    np.testing.assert_allclose(result.worst_ratio[0], ratio)


def test_a_bound_that_rises_with_eps_is_refused():
    with pytest.raises(ValueError, match=r"Claim\.bound rises with eps"):
        ce.simulate(claiming(lambda t, eps: eps * t), FirstWins(), 4, 10)


@compiled
def _textbook(t: float, weights: Array) -> None:
    weights[:] = np.exp(-t)


def test_underflow_warns_once_with_its_round():
    plain = type("Plain", (Softmax,), {"weights": lambda _, s: np.exp(0 * s.regret - s.t)})()
    for rule in plain, type("Fast", (CompiledAlgorithm,), {"kernel": _textbook})():
        with pytest.warns(RuntimeWarning, match="t = 746.*underflow") as caught:  # e^-746 is 0
            ce.simulate(rule, "coin-flips", 2, 800, 3)
        assert len(caught) == 1


def test_zeros_that_are_meant_do_not_warn():
    rule = type("Squares", (Softmax,), {"weights": lambda _, s: s.regret.clip(0) ** 2})()
    with warnings.catch_warnings(action="error"):
        assert ce.replay(rule, [[0, 0], [1, 0], [0, 1]]).weights[1, 0] == 0.5


SHARE = 1.0


@kernels.inline
def _share():
    return SHARE


def test_a_kernel_follows_what_its_helpers_read(monkeypatch):
    @compiled
    def weigh(weights: Array) -> None:
        weights[0], weights[1] = _share(), 1.0

    rule = type("Shared", (CompiledAlgorithm,), {"kernel": weigh})()
    assert ce.Learner(rule, 2).weights[0] == 0.5
    monkeypatch.setitem(globals(), "SHARE", 3.0)
    assert ce.Learner(rule, 2).weights[0] == 0.75


@pytest.mark.parametrize(
    ("module", "name"), [(m, name) for m in (ce, kernels) for name in m.__all__]
)
def test_every_public_name_has_a_manual(module, name):
    if name not in ("Array", "Matrix"):  # annotations
        text = getattr(module, name).__doc__
        assert "Examples\n" in text and ("Parameters\n" in text or "ubclass" in text)
