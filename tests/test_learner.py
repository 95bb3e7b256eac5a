import numpy as np
import pytest
import xarray as xr

import continuous_experts as ce
from continuous_experts import storage


class Tempered(ce.Algorithm):
    def __init__(self, eta):
        self.eta = eta

    def weights(self, state):
        return np.exp(self.eta * state.regret)


@pytest.mark.parametrize(
    ("gains", "message"),
    [
        ([0, np.nan], "NaN"),
        ([0, 1.5], r"\[-1, 1\]; got 1.5"),
        ([0, np.inf], r"\[-1, 1\]"),
        ([0], "shape"),
        ([[0, 0]], "shape"),
        (["a", 0], "real numbers"),
        ([1j, 0], "real numbers"),
    ],
)
def test_a_refused_update_changes_nothing(gains, message):
    learner = ce.Learner("adanormalhedge", 2)
    learner.update([1, 0])
    before = learner._player.to_dataset().copy(deep=True)
    with pytest.raises(ValueError, match=message):
        learner.update(gains)
    xr.testing.assert_identical(learner._player.to_dataset(), before)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithm": "hedge"}, "unknown algorithm 'hedge'.*mwu-anytime"),
        ({"algorithm": "mwu-fixed"}, "horizon"),
        ({"n": 0}, "at least 1"),
        ({"n": 2.5}, "whole"),
        ({"prior": [1]}, "shape"),
        ({"prior": [0, 1]}, "positive"),
        ({"prior": [1, 1]}, "sum to 1"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        ce.Learner(**{"algorithm": "hypergeometric", "n": 2, **arguments})


def test_no_play_past_the_horizon():
    learner = ce.Learner("mwu-fixed", 2, horizon=1)
    learner.update([1, 0])
    with pytest.raises(ValueError, match="horizon of 1"):
        learner.update([1, 0])
    assert learner.rounds == 1
    with pytest.raises(ValueError, match="horizon of 1"):
        ce.replay("mwu-fixed", np.zeros((2, 2)), horizon=1)


def test_arrays_handed_out_are_copies():
    learner = ce.Learner("hypergeometric", 2)
    learner.weights[0] = learner.regret[0] = 9
    learner.update([1, -1])
    assert learner.regret.tolist() == [1, -1]


def test_a_users_class_is_passed_to_load(tmp_path):
    learner = ce.Learner(Tempered(0.5), 2)
    learner.update([1, -1])
    learner.save(tmp_path / "a.nc")
    assert ce.Learner.load(tmp_path / "a.nc", Tempered(0.5)).weights[0] == pytest.approx(
        1 / (1 + np.exp(-1))
    )
    for wrong in (None, Tempered(0.6)):
        with pytest.raises(ValueError, match="Tempered"):
            ce.Learner.load(tmp_path / "a.nc", wrong)


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    def fail(path, content):
        path.write_text("half")
        raise OSError("disk full")

    learner, path = ce.Learner("hypergeometric", 2), tmp_path / "a.nc"
    learner.save(path)
    learner.update([1, 0])
    monkeypatch.setattr(type(path), "write_bytes", fail)
    with pytest.raises(OSError, match="disk full"):
        learner.save(path)
    assert ce.Learner.load(path).rounds == 0
    assert list(tmp_path.iterdir()) == [path]


def test_files_that_are_not_learners(tmp_path, monkeypatch):
    (tmp_path / "text").write_text("hello")
    xr.Dataset().to_netcdf(tmp_path / "other")
    for name in ("text", "other"):
        with pytest.raises(ValueError, match="not a saved learner"):
            ce.Learner.load(tmp_path / name)
    with monkeypatch.context() as future:
        future.setattr(storage, "FORMAT_VERSION", 99)
        ce.Learner("uniform", 2).save(tmp_path / "new")
    with pytest.raises(ValueError, match="version 99"):
        ce.Learner.load(tmp_path / "new")
