import mpmath as mp
import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st

import continuous_experts as ce
from continuous_experts.adversaries.stalling import StallThenSprint

RULE = "hypergeometric-scale-free"


def literal(gains, prior):
    """The rule of docs/scale-free.md, line by line, in high precision."""
    x, v, c, b, aside, spreads, played = [mp.mpf(0)] * len(prior), 0, 0, 0, 0, [], []
    for g in gains:
        w = [reference.phi(v + b**2, y - b) - reference.phi(v + b**2, y + b) if b else 1 for y in x]
        p = reference._normalised(w, prior)
        played.append([float(q) for q in p])
        h, earned = mp.mpf(max(g) - min(g)) / 2, mp.fdot(p, g)
        if b and h > 4 * b and aside < 1 + mp.log(v / b**2 + 1, 2):
            aside, c = aside + 1, c + h
            continue
        if h:
            x = [y + (e - earned) / 2 * min(1, b / h) for y, e in zip(x, g, strict=True)]
            spreads.append(h)
        v, c = v + b**2, c + max(h - b, 0)
        b = max(b, min(h, 2 * b)) if b else sorted(spreads)[1] if len(spreads) == 3 else 0
    return played, float(2 * reference.lam(1 / min(prior) - 1) * mp.sqrt(v) + 2 * c)


def test_equals_its_definition():
    rng, prior = np.random.default_rng(0), [0.2, 0.3, 0.5]
    gains = rng.normal(size=(60, 3)) * np.exp(rng.normal(0, 2, (60, 1)))
    gains[[0, 20]] = 7.0
    weights, bound = literal(gains, prior)
    result = ce.replay(RULE, gains, prior=prior)
    np.testing.assert_allclose(result.weights, weights, atol=1e-12)
    assert float(result.bound[-1]) == pytest.approx(bound, rel=1e-12)


def largest_ratio(n, sizes, choose):
    learner, eps, worst = ce.Learner(RULE, n), np.arange(1, n + 1) / n, 0
    for t, size in enumerate(sizes):
        learner.update(size * choose(t, learner.weights))
        worst = max(worst, (ce.quantile(eps, learner.regret) / (learner.bound(eps) + 1e-300)).max())
    return worst


@given(
    st.integers(1, 9),
    st.lists(
        st.sampled_from([0, 1e-9, 0.3, 1, 1, 1, 1.9, 4.1, 1e3, 1e12]), min_size=1, max_size=80
    ),
    st.sampled_from(["noise", "lightest", "first"]),
    st.integers(0, 99),
)
def test_the_bound_holds_for_gains_of_any_size(n, sizes, kind, seed):
    rng = np.random.default_rng(seed)
    choose = {
        "noise": lambda t, p: rng.normal(size=n),
        "lightest": lambda t, p: np.where(np.arange(n) == p.argmin(), 1.0, -1.0),
        "first": lambda t, p: np.where(np.arange(n) == 0, 1.0, -1.0),
    }[kind]
    assert largest_ratio(n, sizes, choose) <= 1 + 1e-12


def test_a_sprint_comes_near_the_bound():
    prior = [2.0**-30, 0.5, 0.5 - 2.0**-30]
    game = ce.simulate(RULE, StallThenSprint(sprint=450), 3, 3000, prior=prior)
    assert 0.9 < game.worst_ratio.item() <= 1


@pytest.mark.parametrize("factor", [1e-120, 0.001, 1e120])
def test_units_do_not_matter(factor):
    gains = np.random.default_rng(1).standard_t(2, (200, 4))
    plain, scaled = ce.replay(RULE, gains), ce.replay(RULE, factor * (gains + 5))
    np.testing.assert_allclose(scaled.weights, plain.weights, atol=1e-10)
    np.testing.assert_allclose(scaled.bound, factor * plain.bound, rtol=1e-10)


def test_a_lasting_change_of_scale_is_learnt():
    gains = np.r_[np.tile([[1.0, 0], [0, 1]], (50, 1)), np.tile([0, 1e4], (60, 1))]
    assert ce.replay(RULE, gains).weights[-1, 1] > 0.99
