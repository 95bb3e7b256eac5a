"""A state keeps its reading, so daily runs equal one pass."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from reading.awkward import AHEAD, BASE, BOTH, CASES, HONEST, MODELS, OTHER, PLAIN, losses, wide

from continuous_experts import storage


def day(command, frame, flags=""):
    frame.to_csv("today.csv", index=False)
    summary = command(f"today.csv --target y --state state.nc {flags}")
    assert isinstance(summary, dict), summary
    return summary


def assert_loss(summary, expected):
    assert summary["mean_loss"]["combination"] == pytest.approx(np.nanmean(np.hstack(expected)))


@pytest.mark.parametrize(
    "name",
    [
        "a covariate",
        "a deviation",
        "an expert called b_q1",
        "the interval a_lower",
        "-9999 in b",
        "an export's stamp",
        "a model in capitals once",
        "groups 007 7",
        "groups that share no date",
        "long groups 1.1 1.10",
        "models NA None",
        "only the points",
    ],
)
def test_daily_runs_equal_one_pass(command, name):
    case = CASES[name]
    frame, flags = case.files["in.csv"], case.arguments.removeprefix("in.csv --target y")
    for k, dates in enumerate(np.split(frame.date.unique(), [1, 3, 12, 23, 24, 30])):
        if len(dates):
            summary = day(command, frame[frame.date.isin(dates)], flags * (k == 0))
    assert_loss(summary, case.losses)
    assert len(summary["experts"]) == 3


def test_the_loss_and_what_was_left_out_are_remembered(command):
    frame = BASE.assign(price=OTHER.y)
    day(command, frame[:5], "--loss pinball --tau 0.8 --ignore price")
    assert_loss(day(command, frame[5:]), [losses(BASE, loss="pinball", tau=0.8)])
    assert_loss(day(command, frame[5:], "--loss square"), PLAIN)


def test_leaving_out_an_expert_that_has_played_is_for_one_run(command):
    day(command, BASE[:5])
    assert day(command, BASE[5:], "--ignore b")["experts"] == ["a", "c"]
    assert_loss(day(command, BASE[5:]), PLAIN)


def test_a_settled_expert_stays_one(command):
    day(command, BASE)
    later = [wide(k, start=f"2025-0{k + 2}-01") for k in (1, 2)]
    broken = pd.concat(later).assign(c=np.random.default_rng(0).normal(size=48))
    summary = day(command, broken)
    assert summary["experts"] == MODELS and "the state has it as one" in summary["warnings"][0]


def test_a_lead_is_remembered(command):
    frame = AHEAD.drop(columns="origin")
    day(command, frame[frame.date.dt.day < 3], "--by horizon --lead horizon --lead-unit day")
    assert_loss(day(command, frame[frame.date.dt.day >= 3]), HONEST)


def save_as_before(frame, keys, **roles):
    """A state as it was written before it held a reading."""
    variables = {
        "forecast": (("t", "expert"), frame[MODELS].values),
        "outcome": ("t", frame.y.values),
    }
    for k, name in enumerate(keys):
        variables[f"key_{k}"] = ("t", frame[name].astype(str).to_numpy(object))
    unset = dict.fromkeys(["issued", "model", "value", "level", "delay", "block", "layout"])
    roles = unset | {"target": "y", "label": [], "dates": ["date"], "flags": True} | roles
    about = {"table": json.dumps({"roles": roles, "keys": keys})}
    storage.save(
        xr.Dataset(variables, {"expert": MODELS}, about), "state.nc", "history of forecasts"
    )


@pytest.mark.parametrize("names", [("007", "7"), ("1.1", "1.10"), ("NA", "None")])
def test_an_earlier_state_keeps_its_groups_apart(command, names):
    pair = pd.concat([BASE.assign(s=names[0]), OTHER.assign(s=names[1])])
    save_as_before(pair[pair.date.dt.day < 9], ["date", "s"], by=["s"])
    assert_loss(day(command, pair[pair.date.dt.day > 6]), BOTH)


def test_an_earlier_state_keeps_two_spellings_together(command):
    frame = BASE.assign(s=["01"] * 4 + ["1"] * 20)
    save_as_before(frame[:9], ["date", "s"], by=["s"], clock=None)
    assert_loss(day(command, frame[9:]), PLAIN)


def test_an_earlier_state_with_no_timing_goes_on_and_can_be_given_one(command):
    frame = AHEAD.drop(columns="origin")
    early, late = frame[frame.date.dt.day < 9], frame[frame.date.dt.day >= 9]
    save_as_before(early, ["date", "horizon"], by=["horizon"], clock=None)
    (warning,) = day(command, late)["warnings"]
    assert_loss(day(command, late, command.suggestions(warning)[0]), HONEST)
