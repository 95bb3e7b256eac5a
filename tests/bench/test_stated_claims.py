"""`check` on plain classes, with `bound=` and `regret=`."""

from types import SimpleNamespace

import numpy as np
import pytest
from claims import FALSE, TRUE, Exploring, Hedge, Incremental, Tuned, anytime, interval_regret

import continuous_experts as ce

QUICK = 0.02


def largest_ratio_by_hand(rule, told, game):
    """Replays the game, and calls the claim's own functions on it."""
    losses, prior = game.losses.values, game.prior.values
    again = ce.replay(rule, losses=losses, prior=prior, horizon=game.horizon)
    h = SimpleNamespace(
        t=again.t.values[:, None],
        n=prior.size,
        prior=prior,
        horizon=game.horizon.item(),
        losses=losses,
        weights=again.weights.values,
    )
    regret = told["regret"](h) if "regret" in told else again.regret.values
    if isinstance(rule, str):  # it takes gains
        regret = 2 * regret
    return (regret / told["bound"](h))[-1].max()


@pytest.mark.parametrize("effort", [0.002, pytest.param(1, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", TRUE)
def test_theorems_stand(name, effort):
    rule, told = TRUE[name]
    report = ce.check(rule, **told, effort=effort)
    assert report.holds is True and 0 < report.ratio <= 1, report


@pytest.mark.parametrize("name", FALSE)
def test_slips_are_refuted_by_games_that_replay(name):
    rule, told = FALSE[name]
    report = ce.check(rule, **told, effort=QUICK)
    assert report.holds is False and not report.problems, report
    assert report.needs_prior == ("prior" in name)
    assert ("uniform_only=True" in str(report)) == report.needs_prior
    assert largest_ratio_by_hand(rule, told, report.counterexample) > 1
    assert largest_ratio_by_hand(rule, told, report.largest) >= report.ratio
    assert report.ratio >= report.counterexample.ratio


@pytest.mark.slow
def test_a_fault_that_shows_only_after_tens_of_thousands_of_rounds():
    report = ce.check(ce.adapt(Exploring), bound=lambda h: 1.3 * anytime(h))
    assert report.holds is False and report.counterexample["round"] > 10_000


def test_the_largest_ratio_tells_a_near_miss_from_a_gross_one():
    def ratio(constant):
        claim = {"bound": lambda h: constant * np.sqrt(h.horizon * np.log(h.n) / 2)}
        report = ce.check(ce.adapt(Tuned), **claim, effort=QUICK)
        assert report.holds is False
        return report.ratio

    # The theorem has the constant 1, so neither ratio can pass 1 / constant.
    assert 1 < ratio(0.93) < 1 / 0.93
    assert 1.8 < ratio(0.5) < 2


def test_the_game_is_told_and_drawn():
    report = ce.check(
        ce.adapt(Hedge, c=0), bound=lambda h: np.where(h.n == 2, 3.2, np.nan), effort=0.004
    )
    game = report.counterexample  # equal weights lose at most 1/2 a round
    assert game.story.startswith("For 7 rounds") and game.story in str(report)
    assert game.losses.values.sum(axis=0).tolist() in ([0, 7], [7, 0])
    lines = report.plot().axes[0].lines
    assert lines[0].get_ydata() == pytest.approx(np.arange(1, 8) / 2)


@pytest.mark.parametrize(("rule", "exponent"), [(Hedge, 0.5), (Incremental, 1)])
def test_with_no_bound_the_growth_is_measured(rule, exponent):
    report = ce.check(ce.adapt(rule), effort=0.01)
    assert report.holds is None and report.exponent == pytest.approx(exponent, abs=0.12)
    assert "grows like T^" in str(report) and report.plot().axes[0].get_xscale() == "log"


def mistyped(h):
    return np.sqrt(h.t * np.log(h.experts))


BAD_FORMULAS = {
    "returned None": lambda h: None,
    "only None, NaN or infinity": lambda h: np.nan * h.t,
    "invalid operation": lambda h: np.sqrt(h.t * np.log(1 / h.n) + 1),
    "not those of math": lambda t, n: t,
    "keepdims=True": lambda h: h.losses.cumsum(axis=0).min(axis=1),
    "depends on later rounds": lambda h: np.sqrt(len(h.t)),
    "return np.sqrt(h.t * np.log(h.experts))": mistyped,
}


@pytest.mark.parametrize("advice", BAD_FORMULAS)
def test_a_bound_that_says_nothing_is_a_broken_contract(advice):
    report = ce.check("uniform", bound=BAD_FORMULAS[advice], effort=0.004)
    assert not report and report.counterexample is None
    assert report.problems[0].startswith("bound: ") and advice in report.problems[0]


def test_rounds_with_no_claim_are_counted():
    report = ce.check("uniform", bound=lambda h: np.where(h.t == 1, 2, np.nan), effort=0.004)
    assert report.holds and report.checked < 0.5 and "a number in only" in str(report)


def test_a_regret_in_losses_is_not_held_to_a_bound_in_gains():
    report = ce.check("mwu-anytime", regret=interval_regret, effort=0.004)
    assert not report and report.problems[0].startswith("regret: it is in units of loss")


def test_a_formula_cannot_change_the_score():
    def vandal(h):
        h.gains[:] = h.losses[:] = h.weights[:] = 0
        return 0.1 * h.t

    assert ce.check("uniform", bound=vandal, effort=0.004).holds is False
