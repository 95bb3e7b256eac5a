"""`check`, from both sides."""

import itertools

import numpy as np
import pytest

import continuous_experts as ce
from continuous_experts._jit import clock
from continuous_experts.algorithms import ALGORITHMS
from continuous_experts.algorithms.hypergeometric import Unhalved
from continuous_experts.algorithms.mwu import FixedTimeMWU

YARDSTICKS = "hypergeometric-unhalved", "hypergeometric-derivative"
GUARANTEED = [name for name in ALGORITHMS.classes if name not in YARDSTICKS]

QUICK = 0.004  # as an effort
LONGER = "mwu-anytime", "hypergeometric", "plain-hedge", "nested-hedge", "nested-hedge-tuned"
LONGER += "mwu-fixed", "uniform", "follow-the-leader"


class Hedge(ce.Algorithm):
    """It ignores the prior."""

    def __init__(self, rate=None, claim=None):
        self.rate = rate or (lambda t, n: np.sqrt(np.log(n) / t))
        self.claim = claim or (lambda t, n, eps: 2 * np.sqrt(t * np.log(n)))

    def weights(self, state):
        behind = state.regret - state.regret.max(axis=1, keepdims=True)
        return np.exp(self.rate(state.t, state.game.n) * behind)

    def bound(self, state, eps):
        return self.claim(state.t, state.game.n, eps)


def refuted(rule, effort=1):
    report = ce.check(rule, effort=effort)
    assert report.holds is False and not report and "refuted" in str(report)
    game = report.counterexample
    regret = ce.replay(rule, game.gains, prior=game.prior, horizon=game.horizon).regret.values[-1]
    reached = game.prior.values[regret >= game.regret.item() - 1e-9].sum()
    assert reached >= game.eps * (1 - 1e-9) and game.regret > game.bound
    assert game["round"] == game.sizes["t"]
    return game


@pytest.mark.parametrize(
    ("name", "effort"),
    [
        *((name, QUICK) for name in ("hypergeometric", "adahedge", "ladder", "cover")),
        *(pytest.param(name, 1, marks=pytest.mark.slow) for name in GUARANTEED),
    ],
)
def test_every_guarantee_stands(name, effort):
    report = ce.check(name, effort=effort)
    assert report.holds is True and not report.notes, report
    assert "evidence, and not proof" in str(report) and report.nearest.ratio <= 1


@pytest.mark.parametrize(
    ("effort", "most"), [(QUICK, "65,536"), pytest.param(1, "1,048,576", marks=pytest.mark.slow)]
)
def test_a_true_bound_of_a_plain_rule_stands_on_real_experts(effort, most):
    report = ce.check(Hedge(), effort=effort)
    assert report.holds is True and "ignores the prior" in str(report)
    assert most in str(report)


def test_the_unhalved_rule_is_refuted():
    class Claim(Unhalved):
        def factor(self, game, eps):
            return ce.lam(game.experts - 1)

    game = refuted(Claim(), 0.05)
    for dropped in range(game.sizes["t"]):  # no round can be spared
        rest = ce.replay(Claim(), np.delete(game.gains.values, dropped, 0), prior=game.prior)
        assert (rest.regret <= rest.bound).all()


def test_the_preprints_rate_is_refuted():
    class Slow(FixedTimeMWU):
        def constants(self, game):
            return super().constants(game) / 2

    refuted(Slow(), QUICK)


@pytest.mark.parametrize(
    "name",
    [
        *("cover", "two-expert-anytime"),
        *(pytest.param(name, marks=pytest.mark.slow) for name in LONGER),
    ],
)
def test_a_tight_bound_lowered_by_a_tenth_is_refuted(name):
    base = ALGORITHMS.classes[name]
    lowered = type("Lowered", (base,), {"bound": lambda *given: 0.9 * base.bound(*given)})
    refuted(lowered(), 0.5 if name in LONGER else 0.02)


FALSE = {
    "the constant for losses in [0, 1]": Hedge(claim=lambda t, n, eps: np.sqrt(t * np.log(n))),
    "the fixed-time constant, anytime": Hedge(claim=lambda t, n, eps: np.sqrt(2 * t * np.log(n))),
    "1/eps put for n": Hedge(claim=lambda t, n, eps: 2 * np.sqrt(t * np.log(1 / eps))),
    "a fixed rate, anytime": Hedge(lambda t, n: 0.5, lambda t, n, eps: 6 * np.sqrt(t * np.log(n))),
    "no n at all": Hedge(lambda t, n: t**-0.5, lambda t, n, eps: 7 * np.sqrt(t)),
    "only in a window of eps": Hedge(
        claim=lambda t, n, eps: np.where((eps > 0.3) & (eps < 0.31), np.sqrt(t), np.nan)
    ),
}


@pytest.mark.parametrize("claim", FALSE)
def test_false_claims_that_authors_make(claim):
    refuted(FALSE[claim], 0.01)


def test_a_counterexample_has_no_round_to_spare():
    rule = Hedge(lambda t, n: 0.0, lambda t, n, eps: np.where(n == 2, 6.5, np.nan))
    assert refuted(rule, QUICK).sizes["t"] == 7  # equal weights lose at most 1 a round


def plain(**methods):
    return type("Plain", (ce.Algorithm,), methods)()


def counting(self, state):
    self._calls = getattr(self, "_calls", 0) + 1
    return np.exp(state.regret / self._calls)


BROKEN = {
    "valid weights": plain(weights=lambda _, s: s.regret),
    "same result twice": plain(weights=counting),
    "games in a batch": plain(weights=lambda _, s: np.exp(s.regret / (1 + s.regret.max()))),
    "saving and resuming": plain(weights=lambda _, s: np.exp(s.regret / s.game.horizon)),
    "long one-sided games": plain(weights=lambda _, s: np.exp(s.regret / s.t - s.t / 2)),
}


@pytest.mark.parametrize("breach", BROKEN)
def test_a_broken_contract_is_named(breach):
    report = ce.check(BROKEN[breach], effort=0.015)
    assert report.holds is False and report.problems[0].startswith(breach), report


def test_no_bound_and_a_favourite_expert_are_no_failure():
    report = ce.check(plain(weights=lambda _, s: np.arange(s.game.n) + 0 * s.regret), effort=QUICK)
    assert report.holds is None and "order" in report.notes[0]


class FromPrior(Hedge):
    """It starts from the prior, but its bound has ln n for ln(1 / least prior)."""

    def weights(self, state):
        return state.game.prior * super().weights(state)


def test_a_refutation_that_needs_a_prior_says_so():
    report = ce.check(FromPrior(), effort=QUICK)
    assert report.holds is False and report.needs_prior and "With uniform priors" in str(report)
    assert np.ptp(report.counterexample.prior.values) > 0

    declared = type("Declared", (FromPrior,), {"uniform_only": True})()
    assert ce.check(declared, effort=QUICK).holds is True
    with pytest.raises(ValueError, match="uniform prior only"):
        ce.replay(declared, [[1, 0]], prior=[0.1, 0.9])


def test_the_contracts_own_games_are_held_to_the_bound():
    """Only those have 40 rounds."""

    def bound(self, state, eps):
        return 0.0 if state.game.horizon == 40 else np.nan

    report = ce.check(plain(weights=Hedge().weights, bound=bound), effort=QUICK)
    assert report.counterexample.found_by == "the contract's games"


@pytest.mark.parametrize("nothing", [None, np.inf])
def test_a_bound_that_gives_no_number_is_a_broken_contract(nothing):
    report = ce.check(Hedge(claim=lambda t, n, eps: nothing), effort=QUICK)
    assert not report and report.problems[0].startswith("bound: no round of any game")


def test_an_error_shows_the_users_line_under_its_own_heading():
    def bound(self, state, eps):
        return np.sqrt(state.rounds)

    report = ce.check(plain(weights=Hedge().weights, bound=bound))
    assert report.problems[0].startswith("bound: AttributeError")
    assert "return np.sqrt(state.rounds)" in report.problems[0]
    assert "valid weights" in report.passed


def equal(self, state):
    return np.ones_like(state.regret)


SLIPS = {
    "double it": FALSE["the constant for losses in [0, 1]"],
    "needs_horizon = True": BROKEN["saving and resuming"],
    "`learn` and no `update`": plain(weights=equal, learn=lambda *_: None),
    "returns a result": plain(weights=equal, update=lambda _, state, gains, excess: gains),
}


@pytest.mark.parametrize("advice", SLIPS)
def test_the_likely_slip_is_named(advice):
    assert advice in str(ce.check(SLIPS[advice], effort=QUICK))


def test_a_slow_rule_meets_the_same_games(monkeypatch):
    quick = ce.check(Hedge(), effort=QUICK)
    ticks = itertools.count(step=20)  # each look at the clock finds it 20 s on
    monkeypatch.setattr(clock, "now", lambda: next(ticks))
    assert str(ce.check(Hedge(), effort=QUICK)) == str(quick)
