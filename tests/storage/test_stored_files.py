"""Files that a release wrote must open in every later one. The samples are never written again."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import continuous_experts as ce
from continuous_experts import storage
from continuous_experts.forecast import cli

SAMPLES = Path(__file__).parents[1] / "samples"
VALUES = np.sin(np.arange(60.0).reshape(20, 3) ** 2)  # the samples saw the first 12 rows
pytestmark = pytest.mark.parametrize("version", range(1, storage.FORMAT_VERSION + 1))


def test_learners(version):
    paths = sorted(SAMPLES.glob(f"format_{version}/learner_*.nc"))
    assert paths
    for path in paths:
        learner, name = ce.Learner.load(path), path.stem.removeprefix("learner_")
        for gains in VALUES[12:, :2]:
            learner.update(gains)
        unbroken = ce.replay(name, VALUES[:, :2])
        np.testing.assert_allclose(learner.regret, unbroken.regret[-1], atol=1e-12, err_msg=name)
        assert learner.bound() == pytest.approx(float(unbroken.bound[-1]))


def test_a_combination(version):
    combiner = ce.Combiner.load(SAMPLES / f"format_{version}/combination.nc")
    resumed = combiner.run(VALUES[12:, :2], VALUES[12:, 2])
    unbroken = ce.combine(VALUES[:, :2], VALUES[:, 2], loss="pinball", tau=0.3)
    assert list(resumed.expert) == ["a", "b"]
    for name in ("prediction", "regret", "bound"):
        np.testing.assert_allclose(resumed[name], unbroken[name][12:], atol=1e-12)


def test_the_command_lines_state(version, tmp_path, capsys):
    state = shutil.copy(SAMPLES / f"format_{version}/history.nc", tmp_path)
    rows = [f"2025-01-{day + 1:02},{a},{b},{y}" for day, (a, b, y) in enumerate(VALUES)]
    (tmp_path / "new.csv").write_text("\n".join(["date,a,b,y", *rows[10:]]))
    cli.main(["combine", str(tmp_path / "new.csv"), "--target=y", "--state", state, "--json"])
    expected = np.sqrt(float(ce.combine(VALUES[:, :2], VALUES[:, 2]).loss.mean()))
    assert json.loads(capsys.readouterr().out)["rmse"] == pytest.approx(expected)


def test_results(version):
    result = storage.load(SAMPLES / f"format_{version}/result.nc", "result")
    assert result.quantile_regret.dims == ("n", "path", "t", "eps")
    game = ce.simulate("hypergeometric", "alternating", 2, 5)
    np.testing.assert_allclose(result.regret.sel(n=2), game.regret)
    combined = storage.load(SAMPLES / f"format_{version}/combined.nc", "combined forecast")
    np.testing.assert_allclose(
        combined.weights, ce.combine(VALUES[:12, :2], VALUES[:12, 2]).weights
    )
