"""What the derivative weights declare. Their numbers are held to Coq's in paper/test_proofs.py."""

import numpy as np
import pytest
import reference

import continuous_experts as ce
from continuous_experts.algorithms.derivative import Derivative

GAINS = np.random.default_rng(0).uniform(-1, 1, (9, 3))


@pytest.mark.parametrize("shift", [-1, np.nan, np.inf, "7", None, True])
def test_a_bad_shift_is_refused(shift):
    with pytest.raises(ValueError, match="shift must be a finite number, at least 0"):
        Derivative(shift)


def test_its_bound_is_a_yardstick_on_the_shifted_clock():
    result = ce.simulate(Derivative(shift=7), "coin-flips", n=3, rounds=9)
    assert not result.guaranteed
    assert result.bound.isel(t=-1).item() == pytest.approx(4 * float(reference.lam(8)))


def test_an_adversary_does_break_the_yardstick():
    n = 2**20
    result = ce.simulate(Derivative(), "herd", 2, 20_000, prior=[1 / n, 1 - 1 / n])
    assert result.worst_ratio.item() > 1


def test_a_saved_learner_keeps_its_shift(tmp_path):
    learner = ce.Learner(Derivative(shift=7), 3)
    for gains in GAINS[:-1]:
        learner.update(gains)
    learner.save(tmp_path / "learner.nc")
    with pytest.raises(ValueError, match="'shift': 7"):
        ce.Learner.load(tmp_path / "learner.nc")
    loaded = ce.Learner.load(tmp_path / "learner.nc", Derivative(shift=7))
    assert (loaded.weights == ce.replay(Derivative(shift=7), GAINS).weights[-1]).all()
    assert (loaded.weights != ce.replay(Derivative(), GAINS).weights[-1]).any()
