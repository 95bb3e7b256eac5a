import math
from fractions import Fraction

import numpy as np
import pytest
import reference

import continuous_experts as ce
from continuous_experts.special import quantile_under_prior


def test_m0_matches_high_precision():
    rng = np.random.default_rng(0)
    a = np.r_[0, np.geomspace(1e-12, 700, 150), rng.uniform(0, 70, 200), 0.854032656598197, 60, 715]
    a = np.r_[a, -np.geomspace(1e-3, 100, 10)]
    expected = np.array([float(reference.m0(value)) for value in a])
    for got in (ce.m0(a), [ce.m0(value) for value in a]):  # alone, each has its own degree
        np.testing.assert_allclose(got, expected, rtol=1e-13, atol=1e-14)


def test_m0_overflows_to_minus_infinity():
    assert (ce.m0([800, 1e300, np.inf]) == -np.inf).all()


def test_lam_matches_bisection():
    alpha = np.r_[0, 1e-300, 1e-9, np.geomspace(1e-3, 1e30, 25), 1e100, 1e300]
    expected = [float(reference.lam(value)) for value in alpha]
    np.testing.assert_allclose(ce.lam(alpha), expected, rtol=0, atol=1e-13)


def test_phi_broadcasts():
    t, x = np.array([[0.5], [9.0]]), np.array([-2.0, 0.0, 3.0])
    expected = [[float(reference.phi(row[0], value)) for value in x] for row in t]
    np.testing.assert_allclose(ce.phi(t, x), expected, rtol=1e-13)


@pytest.mark.parametrize("n", [1, 3, 7, 100, 1000, 4096, 10**5])
def test_quantile_rank_of_typed_eps(n):
    typed = [f"0.{k:03}" for k in range(1, 1000)] + ["1", "1e-9", "0.070000001"]
    expected = [math.ceil(Fraction(text) * n) for text in typed]
    ranks = -ce.quantile([float(text) for text in typed], -np.arange(1, n + 1))
    assert ranks.tolist() == expected
    k = np.arange(1, n + 1)
    assert (-ce.quantile(k / n, -k) == k).all()


def test_quantile_is_over_the_last_axis():
    x = [[1, 5, 3], [9, 7, 8]]
    assert ce.quantile(0.5, x).tolist() == [3, 8]
    assert ce.quantile([[0.1], [1]], x).tolist() == [[5, 9], [1, 7]]


@pytest.mark.parametrize("copies", [[1, 1, 1, 1], [1, 7, 2, 90], [3]])
def test_a_prior_stands_for_copies_of_the_experts(copies):
    rng, total = np.random.default_rng(0), sum(copies)
    regret = rng.integers(-3, 4, (50, len(copies))).astype(float)
    ranks = rng.integers(1, total + 1, 300)  # out of order, and with repeats
    expected = -np.sort(-np.repeat(regret, copies, axis=1))[:, ranks - 1]
    for eps in (ranks / total, (ranks - 0.5) / total):
        assert (quantile_under_prior(regret, np.divide(copies, total), eps) == expected).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ce.m0(np.nan), "NaN"),
        (lambda: ce.m0("x"), "real numbers"),
        (lambda: ce.lam(-0.1), "at least 0"),
        (lambda: ce.phi(0, 1), "above 0"),
        (lambda: ce.quantile(0, [1]), r"\(0, 1\]"),
        (lambda: ce.quantile(0.5, []), "at least one"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
