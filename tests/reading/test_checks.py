"""The result of a reading is checked. Each check stops a wrong table, and lets a right one pass."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from reading.awkward import AHEAD, BASE, BOTH, LONG, MODELS, OTHER, PLAIN, long, losses, wide

import continuous_experts as ce

UNDATED = BASE.drop(columns="date")


@pytest.fixture
def read(command):
    def read(frame, flags=""):
        frame.to_csv("in.csv", index=False)
        return command(f"in.csv --target y {flags}")

    return read


def assert_right(summary, expected):
    assert isinstance(summary, dict), summary
    assert summary["mean_loss"]["combination"] == pytest.approx(np.nanmean(np.hstack(expected)))


def assert_advice_is_right(command, flags, expected):
    assert_right(command.following_advice(f"in.csv --target y {flags}"), expected)


@pytest.mark.parametrize("error", [np.positive, np.negative, np.abs, np.square])
@pytest.mark.parametrize("named", ["", "--experts a b c d"])
def test_an_error_is_no_expert(read, error, named):
    frame = BASE.assign(**BASE[[*MODELS, "y"]] - 100)  # errors then lie among the forecasts
    refusal = read(frame.assign(d=error(frame.y - frame.b).round(2)), named or "--ignore date")
    if isinstance(refusal, dict):
        assert "d" not in refusal["experts"] and not named
    else:
        assert "'d' is the error of 'b'" in refusal and "`--ignore d`" in refusal


def test_rounding_does_not_hide_an_error(read):
    exact = wide(3)[[*MODELS, "y"]] / 4.3
    rounded = exact.assign(d=exact.y - exact.a).round(1)
    assert "'d' is the error of 'a'" in read(rounded, "--experts a b c d")


def test_a_good_forecast_is_not_the_error_of_zero(read):
    counts = (3 * (UNDATED.y - 80)).round()
    frame = pd.DataFrame({"y": counts, "zero": 0, "good": counts + np.arange(24) % 2})
    assert read(frame, "--experts zero good")["best_expert"] == "good"


@pytest.mark.parametrize("rate", [0.03, 0.3, 1, 4])
@pytest.mark.parametrize("decimals", [0, 1])
def test_small_counts_are_not_each_others_errors(rate, decimals):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        level = rate * rng.exponential(size=(120, 1)) ** 2
        forecasts = (level * rng.exponential(size=(120, 8))).round(decimals)
        frame = pd.DataFrame(forecasts).assign(y=rng.poisson(level))
        assert ce.combine(frame, "y", experts=list(range(8)), missing=[np.nan]).sizes["expert"] == 8


def test_naming_the_experts_hides_no_sign_of_looking_ahead(read):
    years = UNDATED.assign(year=range(2000, 2024), origin=range(1997, 2021))
    assert "--issued origin" in read(years, "--date year --experts a b c --strict")
    assert "--lead horizon" in read(BASE.assign(horizon=3), "--experts a b c --strict")
    assert_right(read(BASE.assign(team_lead=3), "--experts a b c --strict"), PLAIN)


def test_unpadded_weeks_are_not_played_out_of_order(read):
    weeks = [*range(202441, 202453), *range(20251, 20260), 202510, 202511, 202512]
    assert "20259 would be played before 202441" in read(UNDATED.assign(w=weeks), "--date w")


def test_stacked_frames_must_be_reshaped(read):
    stacked = pd.concat([BASE.drop(columns="c"), BASE.drop(columns=["a", "b"])])
    assert "reshape" in read(stacked)
    assert_right(read(stacked.groupby("date", as_index=False).first()), PLAIN)


def test_experts_may_take_turns(read):
    early, late = BASE[:12].drop(columns="c"), BASE[12:].drop(columns=["a", "b"])
    summary = read(pd.concat([early, late]))
    assert summary["rows_scored"] == 24 and not summary["warnings"]


def test_few_shared_rows_warn_first(read, capsys):
    frame = BASE.drop(columns="c")
    frame.loc[2:12, "a"] = frame.loc[13:, "b"] = np.nan
    assert read(frame)["warnings"][0].startswith("Only 2 of 24 rows have two forecasts")


def test_a_long_table_is_not_one_expert(read, command):
    assert "--model model --value forecast" in read(long(BASE).assign(seconds=np.arange(72) % 7))
    assert_advice_is_right(command, "", PLAIN)


def test_models_that_publish_on_their_own_days_do_not_pass_as_strict(read):
    yearly = long(wide(freq="YE"))
    days = np.random.default_rng(0).integers([[1], [300]], [[300], [600]], (2, len(yearly)))
    days[:, ::24] = [[100], [400]]  # in the first year, they meet
    twice = pd.concat([yearly.assign(sent=yearly.date - pd.to_timedelta(d, "D")) for d in days])
    assert "times of their own in 'sent'" in read(twice, f"{LONG} --issued sent --strict")


def test_two_columns_of_years_are_not_played_in_file_order(read, command):
    years = AHEAD.assign(made=2000 + AHEAD.index - AHEAD.horizon, about=2000 + AHEAD.index)
    years = years.drop(columns=["date", "origin", "horizon"]).sort_values(["made", "about"])
    assert "`--date about --issued made`" in read(years, "--experts a b c")
    assert isinstance(read(years, "--experts a b c --date about --issued made"), dict)


def test_undated_levels_do_not_learn_their_own_outcome(read):
    parts = [
        UNDATED.assign(**UNDATED[MODELS] + 80 * (q - 0.5), q=q, case=[f"k{k}" for k in range(24)])
        for q in (0.1, 0.5, 0.9)
    ]
    assert "`--level q`" in read(long(pd.concat(parts).sort_index()), LONG)


@pytest.mark.parametrize("flags", ["", "--by race"])
def test_an_event_forecast_on_many_dates_does_not_teach_itself(read, flags):
    races = UNDATED.assign(race=[f"k{k}" for k in range(24)])
    daily = pd.concat([races.assign(date=date, a=races.a + date.day) for date in BASE.date[:5]])
    assert "each would learn its own" in read(daily, flags)
    assert isinstance(read(daily, f"{flags} --delay 0"), dict)


def test_a_lead_is_not_taken_from_a_packed_week(read):
    weeks = [*range(202241, 202253), *range(202301, 202313)]
    refusal = read(UNDATED.assign(week=weeks, lead=4), "--date week --lead lead")
    assert "202301 to 202297" in refusal
    counted = read(UNDATED.assign(week=range(41, 65), lead=4), "--date week --lead lead")
    assert_right(counted, [losses(BASE, delay=3)])


@pytest.mark.parametrize("flags", ["--by shop", "--by shop --date date"])
def test_an_opening_day_is_not_the_rows_date(read, flags):
    shops = [
        BASE.assign(shop="p", opened="2019-03-01"),
        OTHER.assign(shop="q", opened="2020-01-05"),
    ]
    summary = read(pd.concat(shops), flags)
    assert_right(summary, BOTH)
    assert summary["understood"]["dates"] == "date"
    assert not any("--issued" in warning for warning in summary["warnings"])


def test_dates_of_birth_do_not_stop_a_run(read):
    rows = pd.concat([BASE, OTHER], ignore_index=True)
    born = pd.Timestamp("1950-01-01") + pd.to_timedelta(np.arange(48) * 317 % 9001, "D")
    without = read(rows, "--date date")["mean_loss"]
    assert read(rows.assign(born=born), "--date date")["mean_loss"] == without


@pytest.mark.parametrize("name", ["team_lead", "process_step", "h"])
def test_a_name_alone_does_not_stop_a_run(read, name):
    groups = pd.concat([BASE.assign(**{name: 1}), OTHER.assign(**{name: 2})])
    assert_right(read(groups, f"--by {name}"), BOTH)


def test_days_ahead_do_not_look_past_a_month(read):
    monthly = pd.concat([wide(freq="MS").assign(lead_days=days) for days in (1, 7)])
    assert_right(read(monthly, "--by lead_days --strict"), PLAIN)


def test_only_a_column_named_like_a_lead_is_advised_as_one(read):
    (warning,) = read(AHEAD.drop(columns="origin").rename(columns={"horizon": "k"}), "--by k")[
        "warnings"
    ]
    assert "may be too good" in warning and "--lead" not in warning


def test_a_true_999_is_kept():
    frame = BASE.round(dict.fromkeys(MODELS, 0))
    frame.loc[23, ["y", *MODELS]] = np.nan, 999, 950, 1020
    result = ce.combine(frame, "y")
    expected = result.next_weights.values @ [999, 950, 1020]
    assert float(result.prediction[-1]) == pytest.approx(expected)
    assert int(result.forecasts_given[-1]) == 3


def test_a_hubs_own_time_unit_is_advised(command):
    Path("hub/hub-config").mkdir(parents=True)
    tasks = {"rounds": [{"model_tasks": [{"target_metadata": [{"time_unit": "day"}]}]}]}
    Path("hub/hub-config/tasks.json").write_text(json.dumps(tasks))
    days = pd.date_range("2025-01-01", periods=90)
    pd.DataFrame({"date": days, "y": np.arange(90.0)}).to_csv("y.csv", index=False)
    rows = pd.MultiIndex.from_product([days[:56:7], [1, 2, 3]], names=["origin_date", "horizon"])
    for bias, model in enumerate("ab"):
        Path(f"hub/model-output/{model}").mkdir(parents=True)
        values = {"output_type": "mean", "output_type_id": None, "value": np.arange(24.0) + bias}
        pd.DataFrame(values, rows).to_csv(f"hub/model-output/{model}/all.csv")
    assert "--lead-unit day" in command("hub --target y --outcomes y.csv")


@pytest.mark.parametrize("backend", ["pyarrow", "numpy_nullable"])
@pytest.mark.parametrize("is_long", [False, True])
def test_every_dtype_backend_gives_one_answer(command, backend, is_long):
    frame = pd.concat([BASE.assign(shop="p"), OTHER.assign(shop="q")], ignore_index=True)
    frame.loc[3, "a"] = frame.loc[47, "y"] = np.nan
    expected = [losses(part) for _, part in frame.groupby("shop")]
    options = {"model": "model", "value": "forecast"} if is_long else {}
    backed = (long(frame) if is_long else frame).convert_dtypes(dtype_backend=backend)

    for table in (backed, backed.set_index("date"), backed.set_index(["shop", "date"])):
        result = ce.combine(table, "y", by="shop", **options)
        np.testing.assert_allclose(result.loss, np.hstack(expected))
    backed.to_parquet("in.parquet")
    assert_right(command(f"in.parquet --target y --by shop {LONG * is_long}"), expected)
