"""From a potential to its rule and its bound. Expected values are closed forms or the paper's."""

import numpy as np
import pytest
from scipy.special import erfi

import continuous_experts as ce

EPS = np.array([0.02, 0.1, 0.5])


def plus(x):
    return np.maximum(x, 0)


def papers(t, x):
    return ce.phi(t, x / 2)


def papers_by_hand(t, x):
    """It cancels, and is NaN where it overflows."""
    a = plus(x / 2) ** 2 / (2 * t)
    return np.sqrt(t) * (np.exp(a) - np.sqrt(np.pi * a) * erfi(np.sqrt(a)))


def hedge(t, x):
    return np.exp(x / 20 - t * np.log(np.cosh(0.1)))


def squares(t, x):
    return 4 * t - plus(x) ** 2


def bound(f, t, continuous=False, prior=(0.02, 0.98)):
    state = ce.State(ce.Game(np.array(prior), continuous=continuous), t, np.zeros((1, 2)))
    return ce.potential(f).bound(state, EPS)


@pytest.mark.parametrize("f", [papers, papers_by_hand, lambda t, x: 7 - 3 * papers(t, x)])
def test_the_papers_potential_plays_the_papers_rule(f):
    rule, prior = ce.potential(f), [0.1, 0.2, 0.7]
    gains = np.random.default_rng(0).uniform(-1, 1, (60, 3))
    ours, theirs = (ce.replay(one, gains, prior=prior) for one in (rule, "hypergeometric"))
    np.testing.assert_allclose(ours.weights, theirs.weights, atol=1e-10)
    ours, theirs = (
        ce.diffuse(one, "rotating", 3, 200, prior=prior) for one in (rule, "hypergeometric")
    )
    np.testing.assert_allclose(ours.regret, theirs.regret, atol=1e-5)

    theorem = 2 * ce.lam((1 - EPS) / EPS)
    np.testing.assert_allclose(bound(f, 3.3, continuous=True), theorem * np.sqrt(3.3), rtol=1e-3)
    sharper = bound(f, 1000) / (theorem * np.sqrt(1000))
    assert (sharper > 0.99).all() and (sharper < 1).all()


@pytest.mark.parametrize("t", [100, 129, 700])
def test_bounds_with_closed_forms(t):
    np.testing.assert_allclose(bound(squares, t), np.sqrt((4 * t - 2) / EPS), rtol=1e-6)
    np.testing.assert_allclose(bound(squares, t, True), np.sqrt(4 * t / EPS), rtol=1e-5)
    expected = 20 * (t * np.log(np.cosh(0.1)) - np.log(EPS))
    np.testing.assert_allclose(bound(hedge, t), expected, rtol=1e-3)


def test_a_potential_that_misses_is_charged_for_it():
    def too_slow(t, x):
        return 3 * t - plus(x) ** 2

    assert not ce.potential(too_slow).inequality("discrete")
    np.testing.assert_allclose(bound(too_slow, 100), bound(squares, 100), rtol=1e-6)
    np.testing.assert_allclose(bound(too_slow, 100, True), bound(squares, 100, True), rtol=1e-3)


@pytest.mark.parametrize(
    ("f", "in_rounds", "in_continuous_time"),
    [
        (papers, True, True),
        (papers_by_hand, True, True),
        (squares, True, True),
        (hedge, True, False),  # ln cosh 0.1 is a little below 0.1^2 / 2
        (lambda t, x: np.exp(5 * x - 50 * t), True, True),
        (lambda t, x: np.exp(plus(x) ** 2 / (8 * t)) / np.sqrt(t), True, True),
        (lambda t, x: 1 - np.exp(x / 10 - t / 50), True, True),
        (lambda t, x: np.exp(x - 2 * t) - 1, True, True),
        (lambda t, x: x, True, True),
        (lambda t, x: 1e6 * t - plus(x) ** 1.9, True, False),  # f_xx has no bound at 0
        (lambda t, x: ce.phi(t, x / 1.999), False, False),
        (lambda t, x: np.exp(plus(x) ** 2 / (12 * t)), False, False),
        (lambda t, x: plus(x) - 9 * np.sqrt(t), False, False),
    ],
)
def test_the_inequality(f, in_rounds, in_continuous_time):
    rule = ce.potential(f)
    assert rule.inequality("discrete").holds is in_rounds
    assert rule.inequality("continuous").holds is in_continuous_time


def test_the_report_names_a_point_that_fails():
    report = ce.potential(ce.phi).inequality("discrete")
    t, x = report.t, report.x
    by_hand = (ce.phi(t, x + 2) + ce.phi(t, x - 2)) / 2 - ce.phi(t - 1, x)
    assert by_hand < 0 and report.drift == pytest.approx(by_hand)
    assert ce.potential(ce.phi).inequality().share == pytest.approx(-0.6, abs=0.01)  # (1 - 4) / 5
    assert report.plot().axes[0].lines


@pytest.mark.parametrize(
    ("f", "message"),
    [
        (lambda t, x: x**2, "not monotone .* rises at t = 1, x = 1, and falls at t = 1, x = -1"),
        (lambda t, x: np.tanh(x), "neither concave nor convex .* t = 1, x = 0.98"),
        (lambda t, x: np.exp(-x), r"did you mean f\(t, -x\)"),
        (lambda t, x: max(x, 0), "np.maximum"),
        (lambda t, x: t, "does not change"),
    ],
)
def test_a_wrong_shape_is_refused(f, message):
    with pytest.raises(ValueError, match=message):
        ce.potential(f)


def test_overflow_gives_no_bound_rather_than_a_wrong_one():
    np.testing.assert_allclose(bound(ce.phi, 5000), 10_000)
    assert np.isnan(bound(ce.phi, 1.0, continuous=True)).all()
    np.testing.assert_allclose(bound(papers, 1000, prior=(1e-300, 1)), 2000)


def test_an_unbounded_drift_gives_no_bound():
    assert np.isnan(bound(lambda t, x: plus(x) ** 1.5, 1.0, continuous=True)).all()


def test_an_added_constant_keeps_the_bound_and_warns_when_it_hides_the_slope():
    def shifted(t, x):
        return 1 - np.exp(x / 2 - t / 2)

    np.testing.assert_allclose(bound(shifted, 3.0, True), 3 - 2 * np.log(EPS), rtol=1e-3)
    with pytest.warns(RuntimeWarning, match="loses its slope"):
        ce.replay(ce.potential(shifted), np.zeros((100, 2)))


def test_underflow_does_not_change_the_rule():
    gains = np.resize([[0.02, 0.0], [0.0, 0.01]], (60, 2))
    weights = ce.replay(ce.potential(lambda t, x: np.exp(5 * x - 50 * t)), gains).weights[-1]
    if np.finfo(np.longdouble).maxexp > 1024:
        assert weights[0] / weights[1] == pytest.approx(np.exp(5 * (0.6 - 0.29)))


@pytest.mark.parametrize(("time", "reached"), [("discrete", 0.6), ("continuous", 0.5)])
def test_the_search_nears_a_derived_bound_and_does_not_break_it(time, reached):
    """By hand: with two experts held level, their squares sum to 2t, where the bound allows 8t."""
    report = ce.check(ce.potential(squares), effort=0.004, time=time)
    assert report.holds and report.ratio > reached
    assert any("derived numerically" in note for note in report.notes)


def test_it_resumes(tmp_path):
    learner = ce.Learner(ce.potential(squares), 2)
    learner.update([1, 0])
    learner.save(tmp_path / "a.nc")
    assert ce.Learner.load(tmp_path / "a.nc", ce.potential(squares)).bound() == learner.bound()
    with pytest.raises(ValueError):
        ce.Learner.load(tmp_path / "a.nc", ce.potential(hedge, name="squares"))
