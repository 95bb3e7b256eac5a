"""One suite for every registered algorithm."""

import numpy as np
import pytest

import continuous_experts as ce
from continuous_experts._jit import mode
from continuous_experts.adversaries import ADVERSARIES
from continuous_experts.algorithms import ALGORITHMS
from continuous_experts.state import Game

pytestmark = pytest.mark.parametrize("name", ALGORITHMS.classes)


class Fixed(ce.Adversary):
    def __init__(self, gains):
        self.gains = gains

    def draw(self, rng, t, game):
        return self.gains[t.astype(int) - 1]


def plays(name, prior):
    return ALGORITHMS.resolve(name).objection(Game(np.asarray(prior), horizon=1)) is None


def sizes(name, wanted=(1, 2, 5, 64)):
    return [n for n in wanted if plays(name, np.full(n, 1 / n))]


def random_gains(name, rounds=60):
    return np.random.default_rng(3).uniform(-1, 1, (rounds, sizes(name, (2, 5))[-1]))


def test_declares_a_source_and_a_bound(name):
    assert ALGORITHMS.resolve(name).source
    assert np.isfinite(ce.replay(name, random_gains(name)).bound).all()


def test_weights_lie_on_the_simplex(name):
    for n in sizes(name):
        weights = ce.replay(name, np.random.default_rng(n).choice([-1, 0, 1], (50, n))).weights
        assert weights.min() >= 0
        np.testing.assert_allclose(weights.sum("expert"), 1, atol=1e-14)


def test_no_look_ahead(name):
    gains = random_gains(name)
    changed = np.r_[gains[:30], -gains[30:]]
    assert (ce.replay(name, gains).weights[:31] == ce.replay(name, changed).weights[:31]).all()


def test_symmetry_under_permutation(name):
    gains = random_gains(name)
    order = np.roll(np.arange(gains.shape[1]), 1)
    expected = ce.replay(name, gains).weights.values[:, order]
    np.testing.assert_allclose(ce.replay(name, gains[:, order]).weights, expected, atol=1e-10)


def test_a_prior_stands_for_copies(name):
    prior, gains = [1 / 6, 2 / 6, 3 / 6], np.random.default_rng(4).uniform(-1, 1, (50, 3))
    if not plays(name, prior):
        with pytest.raises(ValueError, match=name):
            ce.replay(name, gains, prior=prior)
        return
    grouped, copied = (
        ce.replay(name, gains, prior=prior),
        ce.replay(name, gains[:, [0, 1, 1, 2, 2, 2]]),
    )
    np.testing.assert_allclose(grouped.regret, copied.regret[:, [0, 1, 3]], atol=1e-10)
    np.testing.assert_allclose(grouped.bound, copied.bound, atol=1e-10)


def test_keeps_its_own_bound(name):
    uneven = np.array([1, 4, 9, 16, 2500]) / 2530
    games = [(n, None) for n in sizes(name)] + [(5, uneven)] * plays(name, uneven)
    for adversary in ADVERSARIES.classes:
        for n, prior in games:
            with mode.job(small=False):  # each game is small, and fifty of them are not
                result = ce.simulate(name, adversary, n, 150, 2, prior=prior, checkpoints=2)
            assert np.isfinite(result.worst_ratio).all()
            assert not result.guaranteed or result.worst_ratio.max() <= 1 + 1e-12, (adversary, n)


def test_worst_case_covers_the_bound_met_in_play(name):
    rule, gains = ALGORITHMS.resolve(name), np.sign(random_gains(name))
    n = gains.shape[1]
    worst = rule.bound(rule.worst_case(Game(np.full(n, 1 / n), 60), 60), np.array([1 / n]))
    assert not np.any(worst < float(ce.replay(name, gains).bound[-1]) - 1e-12)


def test_engines_agree(name):
    gains = random_gains(name)
    rounds, n = gains.shape
    replayed, learner = ce.replay(name, gains), ce.Learner(name, n, horizon=rounds)
    for row, g in enumerate(gains):
        assert (learner.weights == replayed.weights.values[row]).all()
        learner.update(g)
    assert (learner.regret == replayed.regret[-1]).all()
    assert learner.bound() == replayed.bound[-1]
    simulated = ce.simulate(name, Fixed(gains), n, rounds).isel(path=0)
    replayed = replayed.sel(t=simulated.t)
    np.testing.assert_allclose(simulated.regret, replayed.regret.max("expert"), atol=1e-11)
    np.testing.assert_allclose(simulated.bound, replayed.bound, atol=1e-11)


def test_a_saved_learner_resumes_exactly(name, tmp_path):
    gains = random_gains(name)
    learner = ce.Learner(name, gains.shape[1], horizon=len(gains))
    for row, g in enumerate(gains):
        if row in (0, 2, 31):
            learner.save(tmp_path / "learner.nc")
            learner = ce.Learner.load(tmp_path / "learner.nc")
        learner.update(g)
    assert (learner.regret == ce.replay(name, gains).regret[-1]).all()


def test_finite_after_a_million_one_sided_rounds(name):
    result = ce.simulate(name, Fixed(np.tile([1.0, -1.0], (10**6, 1))), 2, 10**6)
    assert np.isfinite(result.regret).all()
    assert result.worst_ratio.max() <= 1 + 1e-9
