"""The bench in continuous time."""

import warnings

import numpy as np
import pytest

import continuous_experts as ce
from continuous_experts.engine.match import Clock
from continuous_experts.engine.steered import Steered

QUICK = {"time": "continuous", "effort": 0.15}
SIGMA = 0.9 ** np.abs(np.subtract.outer(np.arange(4), np.arange(4)))


class Scaled(ce.Algorithm):
    uniform_only = True

    def __init__(self, factor):
        self.factor = factor

    def weights(self, state):
        x = np.sqrt(np.log(state.game.n) / state.t) * state.regret
        return np.exp(x - x.max(axis=1, keepdims=True))

    def bound(self, state, eps):
        return self.factor * 2 * np.sqrt(state.t * np.log(state.game.n))


def test_nine_tenths_of_theorem_3_4_is_refuted():
    def fixed_time(h):
        return 0.9 * np.sqrt(2 * h.horizon * np.log(h.n))

    for report in ce.check(Scaled(0.9), **QUICK), ce.check("mwu-fixed", bound=fixed_time, **QUICK):
        game = report.counterexample
        assert not report and 1 < game.ratio < 1 / 0.9 and (game.ratio_by_parts > 1).all()
        np.testing.assert_allclose(
            game.gains[1:] ** 2, game.t.diff("t").broadcast_like(game.gains[1:])
        )
        assert str(report).encode("cp1252") and report.plot()


@pytest.mark.parametrize("rule", ["mwu-anytime", "mwu-fixed", "hypergeometric", "ladder"])
def test_the_theorems_stand(rule):
    report = ce.check(rule, **QUICK)
    assert report.holds and 0.8 < report.ratio < 1


def test_step_error_is_no_refutation():
    """In continuous time the regret of this rule is that of MWU, but large steps add to it."""

    class Jumpy(ce.Algorithm):
        uniform_only = True

        def start(self, game):
            return {"step": np.ones(1)}

        def weights(self, state):
            return Scaled(1).weights(state)

        def update(self, state, gains, excess):
            state.memory["step"] = np.abs(gains[:, :1])

        def bound(self, state, eps):
            return Scaled(1).bound(state, eps) - 3 * state.memory["step"]

    report = ce.check(Jumpy(), **QUICK)
    assert report.holds and any("large steps" in note for note in report.notes)


def test_a_bound_that_is_false_only_at_small_times_is_refuted():
    report = ce.check("mwu-anytime", bound=lambda h: 50 * h.t * np.log(h.n), **QUICK)
    assert report.holds is False and report.counterexample.t[-1] < 0.01


def test_a_rule_for_rounds_is_refused():
    with pytest.raises(ValueError, match="discrete time only"):
        ce.check("squint", time="continuous")
    with pytest.raises(ValueError, match="time must be"):
        ce.check("ladder", time="rounds")


def test_a_split_path_passes_through_the_points_of_the_whole_one():
    signs, clock = np.array([[1.0], [-1.0], [-1.0]]), Clock(48, 1.0, 4.0, equal=True)
    drawn = Steered(signs, [1], clock).draw(None, clock(np.arange(1, 49)), None)
    assert (np.abs(drawn) == 1).all()
    np.testing.assert_array_equal(drawn.reshape(3, 16).sum(axis=1) / 4, [1, -1, -1])


def test_a_matrix_gives_its_correlations():
    """Against the uniform player, R_1 - R_2 is G_1 - G_2, of variance 2 - 2 rho."""
    game = ce.diffuse("uniform", [[1, -0.6], [-0.6, 1]], 2, 4, paths=4000)
    assert float((4 * game.regret[:, -1] ** 2).mean()) == pytest.approx(3.2, rel=0.1)
    assert ce.diffuse("hypergeometric-unhalved", np.eye(3), 3, 500).guaranteed
    assert not ce.diffuse("hypergeometric-unhalved", SIGMA, 4, 500).guaranteed


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (2 * SIGMA, "1 on its diagonal"),
        (np.triu(SIGMA), "symmetric"),
        (1.5 * np.eye(4) - 0.5, "positive semi-definite"),
        (np.eye(3), "n must be 3"),
        ([1, 0], "square"),
    ],
)
def test_a_wrong_matrix_is_refused(matrix, message):
    with pytest.raises(ValueError, match=message):
        ce.diffuse("ladder", matrix, 4, 500)


def test_too_few_steps_warn():
    for steps in (20, 100):
        with pytest.warns(UserWarning, match="too few to judge"):
            ce.diffuse("mwu-anytime", "antipodal", 2, steps, paths=200)
    with warnings.catch_warnings(action="error"):
        ce.diffuse("mwu-anytime", "antipodal", 2, 1000, paths=200)
        assert ce.diffuse(Scaled(0.1), "antipodal", 2, 1000).worst_ratio > 2


def test_compare_plays_the_games_of_diffuse():
    rules = ["ladder", "squint"]
    result = ce.compare(rules, ["rotating", SIGMA], 4, 400, paths=3, time="continuous")
    assert len(result.skipped) == 2
    assert result.runs["ladder", "matrix", 4].equals(ce.diffuse("ladder", SIGMA, 4, 400, 3))
    assert len(ce.compare("ladder", SIGMA.tolist(), 4, 400, 3, time="continuous").runs) == 1


def test_several_matrices_are_numbered():
    matrices = [np.eye(2), np.ones((2, 2))]
    result = ce.compare(["uniform"], matrices, n=2, rounds=50, paths=2, time="continuous")
    assert list(result.table.adversary) == ["matrix 1", "matrix 2"]
