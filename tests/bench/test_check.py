"""`check`, from both sides."""

import numpy as np
import pytest

import continuous_experts as ce
from continuous_experts.algorithms import ALGORITHMS
from continuous_experts.algorithms.hypergeometric import Unhalved
from continuous_experts.algorithms.mwu import FixedTimeMWU

YARDSTICKS = "hypergeometric-unhalved", "hypergeometric-derivative"
GUARANTEED = [name for name in ALGORITHMS.classes if name not in YARDSTICKS]

LONGER = "mwu-anytime", "hypergeometric", "plain-hedge", "nested-hedge", "nested-hedge-tuned"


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


@pytest.mark.parametrize("effort", [0.02, pytest.param(1, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", GUARANTEED)
def test_every_guarantee_stands(name, effort):
    report = ce.check(name, effort=effort)
    assert report.holds is True and not report.notes, report
    assert "evidence, and not proof" in str(report) and report.nearest.ratio <= 1


def test_a_true_bound_of_a_plain_rule_stands_on_real_experts():
    report = ce.check(Hedge(), effort=0.05)
    assert report.holds is True and "ignores the prior" in str(report)
    assert "1,048,576" in str(report)


def test_the_unhalved_rule_is_refuted():
    class Claim(Unhalved):
        def factor(self, game, eps):
            return ce.lam(game.experts - 1)

    game = refuted(Claim(), 0.3)
    for dropped in range(game.sizes["t"]):  # no round can be spared
        rest = ce.replay(Claim(), np.delete(game.gains.values, dropped, 0), prior=game.prior)
        assert (rest.regret <= rest.bound).all()


def test_the_preprints_rate_is_refuted():
    class Slow(FixedTimeMWU):
        def constants(self, game):
            return super().constants(game) / 2

    refuted(Slow(), 0.1)


@pytest.mark.parametrize(
    "name",
    [
        *("mwu-fixed", "cover", "two-expert-anytime", "uniform", "follow-the-leader"),
        *(pytest.param(name, marks=pytest.mark.slow) for name in LONGER),
    ],
)
def test_a_tight_bound_lowered_by_a_tenth_is_refuted(name):
    base = ALGORITHMS.classes[name]
    lowered = type("Lowered", (base,), {"bound": lambda *given: 0.9 * base.bound(*given)})
    refuted(lowered(), 0.5)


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
    refuted(FALSE[claim], 0.4)


def test_a_counterexample_has_no_round_to_spare():
    rule = Hedge(lambda t, n: 0.0, lambda t, n, eps: np.where(n == 2, 6.5, np.nan))
    assert refuted(rule, 0.1).sizes["t"] == 7  # equal weights lose at most 1 a round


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
    report = ce.check(BROKEN[breach], effort=0.05)
    assert report.holds is False and report.problems[0].startswith(breach), report


def test_no_bound_and_a_favourite_expert_are_no_failure():
    report = ce.check(plain(weights=lambda _, s: np.arange(s.game.n) + 0 * s.regret), effort=0.02)
    assert report.holds is None and "order" in report.notes[0]
