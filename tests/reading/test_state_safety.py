"""A state loses nothing: not to an upgrade, to a second run, or to a full disk."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from reading.awkward import BASE, BOTH, LONG, OTHER, PLAIN, long

from continuous_experts.forecast import cli

SAMPLES = Path(__file__).parents[1] / "samples/format_2"
NUMBERED = long(BASE).replace({"model": {"a": "1", "b": "2", "c": "3"}})
DAILY = "in.csv --target y --state state.nc"


def go_on(command, sample, frame, flags):
    """The samples hold the first 12 dates; the doubled one, 18."""
    shutil.copy(SAMPLES / f"history_{sample}.nc", "state.nc")
    frame[frame.date >= BASE.date[12]].to_csv("in.csv", index=False)
    return command(f"{DAILY} {flags}")


def test_numbered_models_keep_what_they_learnt(command):
    summary = go_on(command, "numbered_models", NUMBERED, LONG)
    assert summary["experts"] == ["1", "2", "3"]
    assert summary["mean_loss"]["combination"] == pytest.approx(np.mean(PLAIN))


def test_a_state_that_was_doubled_warns(command):
    warnings = go_on(command, "doubled_models", NUMBERED, LONG)["warnings"]
    assert any("both '1.0' and '1'" in warning for warning in warnings)


def test_a_state_with_opening_days_goes_on(command):
    shops = [
        BASE.assign(shop="p", opened="2019-03-01"),
        OTHER.assign(shop="q", opened="2020-01-05"),
    ]
    summary = go_on(command, "opening_days", pd.concat(shops), "--by shop")
    assert summary["mean_loss"]["combination"] == pytest.approx(np.mean(BOTH))


def test_the_summary_says_what_the_state_supplied(command):
    BASE.to_csv("in.csv", index=False)
    assert command(f"{DAILY} --ignore c --loss absolute")["from_state"] == ""
    assert command(DAILY)["from_state"] == "--ignore c --loss absolute"
    assert command(f"{DAILY} --loss absolute")["from_state"] == "--ignore c"


@pytest.mark.parametrize("exists", [False, True])
def test_the_slower_of_two_runs_is_refused(command, monkeypatch, exists):
    for name, rows in {"first": BASE[:8], "other": BASE[8:16], "in": BASE[16:]}.items():
        rows.to_csv(f"{name}.csv", index=False)
    if exists:
        command("first.csv --target y --state state.nc")
    summarise = cli.command.summarise

    def overtaken(*arguments):
        with monkeypatch.context() as inner:
            inner.setattr(cli.command, "summarise", summarise)
            assert isinstance(command("other.csv --target y --state state.nc"), dict)
        return summarise(*arguments)

    with monkeypatch.context() as outer:
        outer.setattr(cli.command, "summarise", overtaken)
        assert "another run has changed state.nc" in command(f"{DAILY} -o out.csv")
    assert not Path("out.csv").exists()
    assert command(DAILY)["rows"] == (24 if exists else 16)


@pytest.mark.parametrize("flag", ["--state", "-o"])
def test_no_room_is_one_line(tmp_path, flag):
    resource = pytest.importorskip("resource")
    BASE.to_csv(tmp_path / "in.csv", index=False)
    flags = ["--target", "y", flag, "x.nc"]
    done = subprocess.run(
        [Path(sys.executable).with_name("continuous-experts"), "combine", "in.csv", *flags],
        cwd=tmp_path,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000)),
    )
    assert done.returncode == 1 and done.stderr.count("\n") == 1 and "no room" in done.stderr
    assert os.listdir(tmp_path) == ["in.csv"]
