import numpy as np
import pytest
from claims import Hedge, Tuned, anytime

import continuous_experts as ce

LOSSES = np.random.default_rng(0).random((30, 3))


def by_hand(instance, rows):
    weights = []
    for row in rows:
        weights.append(instance.predict().copy())
        instance.update(row)
    return np.array(weights)


@pytest.mark.parametrize(
    ("takes", "told"), [("losses", LOSSES), ("gains", 1 - 2 * LOSSES), ("rewards", 1 - LOSSES)]
)
def test_it_plays_as_the_class_does_by_itself(takes, told):
    played = ce.replay(ce.adapt(Hedge, takes=takes, c=2), losses=LOSSES)
    assert played.weights.values == pytest.approx(by_hand(Hedge(3, c=2), told))


def test_it_equals_the_built_in_rule_in_every_entry_point():
    rule = ce.adapt(Tuned)  # its rate on losses is twice that of mwu-fixed on gains
    ours, built_in = (ce.simulate(one, "coin-flips", 4, 50, 3) for one in (rule, "mwu-fixed"))
    assert ours.regret.values == pytest.approx(built_in.regret.values)
    table = ce.compare([rule, "mwu-fixed"], ["herd"], n=4, rounds=50).table
    assert list(table.algorithm) == ["Tuned", "mwu-fixed"]
    assert table.difference.values == pytest.approx(0, abs=1e-9)
    ours, built_in = (ce.worst_case(one, 2, 50, adversaries=[]) for one in (rule, "mwu-fixed"))
    assert ours.regret.item() == pytest.approx(built_in.regret.item(), rel=0.02)


def test_instances_may_write_their_weights_into_one_array():
    shared = np.empty(3)

    class Reuses(Hedge):
        def predict(self):
            shared[:] = super().predict()
            return shared

    reusing, plain = (ce.simulate(ce.adapt(cls), "coin-flips", 3, 20, 3) for cls in (Reuses, Hedge))
    assert (reusing.regret == plain.regret).all()


def test_other_names_and_an_attribute_for_the_weights():
    class Fixed:
        def __init__(self, experts, prior):
            self.p = prior

        def learn(self, losses):
            self.p = self.p[::-1]

    rule = ce.adapt(Fixed, predict="p", update="learn")
    weights = ce.replay(rule, np.zeros((2, 2)), prior=[0.25, 0.75]).weights
    assert weights.values.tolist() == [[0.25, 0.75], [0.75, 0.25]]
    with pytest.raises(ValueError, match=r'update="\.\.\."\)\. It has: learn'):
        ce.adapt(Fixed)


class NeedsT(Tuned):
    def __init__(self, n, T):
        super().__init__(n, T)


REFUSED = {
    "give it the class": lambda: ce.adapt(Hedge(2)),
    r"give adapt\(Hedge\)": lambda: ce.check(Hedge),
    "is not a subclass of Algorithm": lambda: ce.simulate(Hedge(2), "herd", 2, 5),
    "lambda n, horizon: NeedsT": lambda: ce.adapt(NeedsT),
    "unexpected keyword argument 'eta'": lambda: ce.adapt(Hedge, eta=1),
    "takes must be one of": lambda: ce.adapt(Hedge, takes="loss"),
    "cannot be copied or saved": lambda: ce.Learner(ce.adapt(Hedge), 2).update([0, 1]),
    "discrete time only": lambda: ce.diffuse(ce.adapt(Hedge), "independent", 2, 5),
    "must be a function of the history": lambda: ce.check("uniform", bound=3.0),
}


@pytest.mark.parametrize("advice", REFUSED)
def test_refusals_say_what_to_do(advice):
    with pytest.raises(ValueError, match=advice):
        REFUSED[advice]()


def test_the_advice_on_renaming_works():
    rule = ce.adapt(lambda n, horizon: NeedsT(n, T=horizon))
    weights = ce.replay(rule, losses=LOSSES).weights.values
    assert weights == pytest.approx(by_hand(Tuned(3, 30), LOSSES))


class Draws(Hedge):
    def predict(self):
        return np.random.default_rng().choice(self.n, p=super().predict())


class DrawsOneHot(Draws):
    def predict(self):
        return np.eye(self.n)[super().predict()]


class Forgets(Hedge):
    def update(self, losses):
        return self.total + losses


class Backwards(Hedge):
    def update(self, rewards):
        super().update(1 - rewards)


class Crashes(Hedge):
    def update(self, losses):
        self.total[self.n] += losses[0]


SLIPS = {
    Draws: "should return the distribution",
    DrawsOneHot: "should return the distribution",
    Backwards: "set `takes` in adapt",
    Forgets: "what it returns is ignored",
    Crashes: "self.total[self.n] += losses[0]",
}


@pytest.mark.parametrize("cls", SLIPS)
def test_the_likely_slip_is_named(cls):
    report = ce.check(ce.adapt(cls), bound=anytime, effort=0.004)
    assert not report and SLIPS[cls] in str(report)


def test_a_bound_for_the_end_of_the_game_is_recognised():
    report = ce.check(ce.adapt(Tuned), bound=lambda h: anytime(h) / np.sqrt(2), effort=0.004)
    assert not report and "h.horizon for h.t" in str(report)


def test_a_horizon_that_the_rule_is_never_told_is_recognised():
    rule = ce.adapt(NeedsT, T=1000)
    report = ce.check(rule, bound=lambda h: np.sqrt(h.horizon * np.log(h.n) / 2), effort=0.004)
    assert not report and "a parameter named `horizon`" in str(report)
