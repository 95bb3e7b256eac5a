"""A report, a curve or a table says no more than was found."""

import numpy as np
import pytest

import continuous_experts as ce
from continuous_experts._jit import clock


def loose(h):
    return 3 * np.sqrt(h.t * np.log(h.n))


def test_an_unfinished_search_is_no_pass(monkeypatch):
    spent = [0.0]
    monkeypatch.setattr(clock, "now", lambda: spent[0])

    def quadratic(h):
        spent[0] += 1e-6 * len(h.t) ** 2
        return loose(h)

    report = ce.check("mwu-anytime", bound=quadratic, uniform_only=True, effort=0.1)
    assert not report and report.holds is None and "not finished" in str(report).splitlines()[0]
    assert "long one-sided games" not in report.passed and "effort=0.01," in str(report)
    assert ce.check("mwu-anytime", bound=quadratic, uniform_only=True, effort=0.01).holds


def test_running_out_of_memory_is_no_pass():
    def greedy(h):
        if len(h.t) > 100:
            raise MemoryError
        return loose(h)

    assert not ce.check("mwu-anytime", bound=greedy, uniform_only=True, effort=0.005)


class Fixed:
    def __init__(self, n, horizon):
        self.total, self.rate = np.zeros(n), np.sqrt(8 * np.log(n) / horizon)

    def predict(self):
        return np.exp(-self.rate * (self.total - self.total.min()))

    def update(self, losses):
        self.total += losses


@pytest.mark.parametrize(("factor", "is_mended"), [(1, True), (0.7, False)])
def test_a_hint_is_given_only_if_it_works(factor, is_mended):
    def early(h):
        return factor * np.sqrt(h.t * np.log(h.n) / 2)

    report = ce.check(ce.adapt(Fixed), bound=early, uniform_only=True, effort=0.005)
    assert report.holds is False
    assert any("h.horizon for h.t" in slip for slip in report.slips) == is_mended


def test_identical_experts_share_a_letter():
    report = ce.check("uniform", bound=loose, uniform_only=True, effort=0.005)
    for game in report.counterexample, report.largest:
        distinct = np.unique(game.gains, axis=1).shape[1]
        assert len(game.attrs["first_columns"]) == distinct == game.story.count(" is expert")
    assert str(ce.check("hypergeometric", effort=0.004)).encode("cp1252")


@pytest.mark.parametrize("function", [lambda losses: losses, np.ones])
def test_a_function_of_the_whole_table_gets_a_hint(function):
    with pytest.raises(ValueError, match="whole table"):
        ce.replay(ce.adapt(function), losses=[[0, 1]])


@pytest.mark.parametrize("rounds", [2000, 50_000])
def test_a_curve_is_faithful(rounds):
    figure = ce.compare("hypergeometric", "stall-then-sprint", 64, rounds).plot()
    x, y = figure.axes[0].lines[0].get_data()
    true = ce.simulate("hypergeometric", "stall-then-sprint", 64, rounds, checkpoints=20 * rounds)
    error = np.abs(np.interp(true.t, x, y) - true.regret[0])
    assert error.max() < 0.01 * true.regret.max()


def test_three_panels_make_a_row_and_n_can_be_the_axis():
    games = ["few-good", "herd", "alternating"]
    result = ce.compare(["ladder", "uniform"], games, [2, 16], 50, 4)
    for width in (3.25, 6):
        panels = result.plot(width, x="n").axes
        assert [axes.get_subplotspec().get_geometry()[:2] for axes in panels] == [(1, 3)] * 3
    np.testing.assert_allclose(panels[2].lines[1].get_xydata(), [[2, 0.5], [16, 0.5]])
    ladder, uniform = result.to_latex().splitlines()[-4:-2]
    assert ladder.startswith("Ladder &") and uniform.endswith(r"$\mathbf{0.5}$ \\")


def test_tiny_gains_and_huge_numbers():
    for gain in (1e-310, 5e-324):
        game = ce.replay("hypergeometric-scale-free", np.tile([gain, -gain], (10, 1)))
        assert (game.regret.max("expert") <= game.bound).all() and game.weights[-1, 0] >= 0.5
    with pytest.raises(ValueError, match="at most 9"):
        ce.simulate("ladder", "coin-flips", 4, 10**30)
    with pytest.raises(MemoryError):
        ce.Learner("ladder", 10**400)
