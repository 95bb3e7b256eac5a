"""No guess is silent, time is never guessed in our favour, and the advice works."""

import numpy as np
import pandas as pd
import pytest
from reading.awkward import (
    AHEAD,
    BASE,
    CASES,
    HONEST,
    LONG,
    MODELS,
    OTHER,
    PLAIN,
    TWO_LEVEL,
    at_leads,
    long,
    losses,
    quantiles,
)

import continuous_experts as ce


@pytest.fixture(params=CASES)
def case(request, command):
    CASES[request.param].write()
    return CASES[request.param]


def is_right(summary, case):
    return summary["mean_loss"]["combination"] == pytest.approx(case.mean_loss)


def test_it_is_right_or_says_why_it_may_not_be(case, command):
    result = command(case.arguments)
    if case.first == "refused":
        assert isinstance(result, str)
    else:
        assert isinstance(result, dict), result
        assert is_right(result, case) == (case.first != "doubted")
        assert bool(result["warnings"]) == (case.first != "right"), result["warnings"]


def test_the_first_advice_leads_to_the_right_result(case, command):
    assert is_right(command.following_advice(case.arguments), case)


def test_every_suggestion_runs_and_settles_its_message(case, command):
    result = command(case.arguments)
    for message in [result] if isinstance(result, str) else result["warnings"]:
        assert command.suggestions(message), message
        for suggestion in command.suggestions(message):
            after = command(f"{case.arguments} {suggestion}")
            if isinstance(after, str):  # only a refusal may lead to another, with its own advice
                assert isinstance(result, str) and after != result, (suggestion, after)
                assert command.suggestions(after), after
            else:
                assert message not in after["warnings"]


def test_the_summarys_flags_repeat_the_reading_with_no_guess(case, command):
    first = command(case.arguments)
    if isinstance(first, str):
        return
    assert isinstance(command(f"{case.arguments} --strict"), str) == (first["guesses"] > 0)
    path, *rest = case.arguments.split()
    outcomes = "--outcomes y.csv" if "--outcomes" in rest else ""
    again = command(f"{path} {outcomes} {first['strict_flags']}")
    assert isinstance(again, dict), again
    assert (again["mean_loss"], again["experts"]) == (first["mean_loss"], first["experts"])


def test_files_taken_for_groups_are_refused(command):
    CASES["a file for each model"].write()
    assert "`--model file --value yhat`" in command("in --target y --by file")


def test_the_summary_gives_each_columns_reason_and_the_flags(command):
    CASES["a covariate"].write()
    column = command("in.csv --target y")["columns"]["temperature"]
    assert column["guessed"] and column["role"] == "no forecast" and "far" in column["reason"]
    flags = command("in.csv --target y")["strict_flags"]
    assert flags == "--target y --ignore temperature --strict"


def test_a_strict_run_writes_nothing(command, tmp_path):
    CASES["a covariate"].write()
    assert "no guess" in command("in.csv --target y --strict -o out.csv --state state.nc")
    assert [path.name for path in tmp_path.iterdir()] == ["in.csv"]


def test_unnamed_ends_of_an_interval_are_doubted(command):
    BASE.assign(u=BASE.a - 9, v=BASE.a + 9).to_csv("in.csv", index=False)
    summary = command("in.csv --target y")
    assert len(summary["experts"]) == 5 and "`--ignore u v`" in summary["warnings"][0]


def test_a_misspelt_model_is_doubted(command):
    frame = long(BASE).replace({"model": {"a": "arima"}})
    frame.loc[3, "model"] = "arimaa"
    frame.to_csv("in.csv", index=False)
    assert "may be 'arima' misspelt" in command(f"in.csv --target y {LONG}")["warnings"][0]


def test_a_row_of_nines_among_like_values_is_a_forecast(command):
    frame = BASE.assign(**BASE[["a", "b", "c", "y"]] * 80)
    frame.loc[frame.b.idxmax(), "b"] = 9999
    frame.to_csv("in.csv", index=False)
    summary = command("in.csv --target y --strict")
    assert summary["mean_loss"]["combination"] == pytest.approx(losses(frame).mean())


def test_a_condition_that_no_row_meets(command):
    CASES["only the points"].write()
    assert "holds such as: 'quantile', 'point'" in command(
        f"in.csv --target y {LONG} --where type=x"
    )


def test_no_role_hangs_on_a_last_bit(command):
    pair = pd.concat([BASE.assign(s="x"), OTHER.assign(s="z")])
    pair = pair.assign(season=np.sin(pair.date.dt.day / 5))
    noisy = pair.assign(season=np.where(pair.s == "x", np.nextafter(pair.season, 9), pair.season))
    noisy[["date", "s", "y", "a", "season"]].to_parquet("in.parquet")
    assert command("in.parquet --target y --by s")["experts"] == ["a"]


def test_python_warns_and_has_the_same_options(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = BASE.rename(columns={"a": "b_std"})
    with pytest.warns(UserWarning, match="keep='b_std'"):
        np.testing.assert_allclose(ce.combine(frame, "y").loss, PLAIN[0])
    with pytest.raises(ValueError, match="no guess"):
        ce.combine(frame, "y", strict=True)
    np.testing.assert_allclose(ce.combine(frame, "y", keep="b_std", strict=True).loss, PLAIN[0])

    CASES["a folder for each model"].write()
    result = ce.combine("in", "y", model="folder", value="yhat", strict=True)
    np.testing.assert_allclose(result.loss, PLAIN[0])

    ahead = AHEAD.drop(columns="origin")
    result = ce.combine(ahead, "y", where={"horizon": 3}, lead="horizon", lead_unit="day")
    np.testing.assert_allclose(result.loss, HONEST[2])


@pytest.mark.parametrize(
    ("frame", "expected"), [(TWO_LEVEL, PLAIN), (AHEAD, HONEST), (long(BASE), PLAIN)]
)
def test_pythons_advice_is_python(frame, expected, command):
    options = {}
    for _ in range(4):
        try:
            result = ce.combine(frame, "y", strict=True, **options)
        except ValueError as error:
            options |= eval(f"dict({command.suggestions(str(error))[0]})")
    np.testing.assert_allclose(result.loss, np.hstack(expected))


@pytest.mark.parametrize("form", ["FY{}", "Week {}", "{}H1"])
@pytest.mark.parametrize("flags", ["", "--date date", LONG])
def test_the_order_of_unreadable_times_is_a_guess(form, flags, command):
    frame = BASE.assign(date=[form.format(1990 + k) for k in range(len(BASE))])
    (long(frame) if flags == LONG else frame).to_csv("in.csv", index=False)
    summary = command(f"in.csv --target y {flags}")
    assert summary["guesses"] == 1 and "in the order given" in summary["warnings"][0]
    assert summary["mean_loss"]["combination"] == pytest.approx(PLAIN[0].mean())


@pytest.mark.parametrize(
    ("cells", "flags", "said"),
    [
        (("day", "week"), "", "share their dates and outcomes"),
        (("1 Tag", "1 Woche"), "--lead horizon --lead-unit day", "write each lead like"),
        ((-1, -7), "--lead horizon --lead-unit day", "drop the minus signs"),
    ],
)
def test_leads_that_cannot_be_read_are_doubted(cells, flags, said, command):
    at_leads(BASE, dict.fromkeys(cells, 1), "horizon")[0].to_csv("in.csv", index=False)
    assert said in command(f"in.csv --target y --by horizon {flags}")["warnings"][0]


@pytest.mark.parametrize(
    "cells", [("1 day", "1 week"), (pd.Timedelta(hours=6), pd.Timedelta(days=7))]
)
def test_a_lead_keeps_its_own_unit(cells):
    frame, honest = at_leads(BASE, dict(zip(cells, (1, 7), strict=True)), "horizon")
    timing = {"lead": "horizon", "lead_unit": "day", "period": "instant"}
    result = ce.combine(frame, "y", by="horizon", strict=True, **timing)
    np.testing.assert_allclose(result.loss, np.hstack(honest))


def test_a_file_for_each_run_is_like_a_column_of_origins(command, tmp_path):
    (tmp_path / "in").mkdir()
    for origin, run in AHEAD.groupby("origin"):
        run[["date", "y", *MODELS]].to_csv(f"in/run_{origin:%Y%m%d}.csv", index=False)
    AHEAD.drop(columns="horizon").to_csv("one.csv", index=False)
    expected = pytest.approx(command("one.csv --target y --issued origin")["rmse"])
    assert command.following_advice("in --target y")["rmse"] == expected

    *earlier, last = (f"in/{path.name}" for path in sorted((tmp_path / "in").iterdir()))
    command(f"{' '.join(earlier)} --target y --issued file --state state.nc")
    assert command(f"{last} --target y --state state.nc")["rmse"] == expected


def test_levels_in_percent(command):
    frame = quantiles(BASE)[0]
    frame.assign(quantile=100 * frame["quantile"]).to_csv("in.csv", index=False)
    assert "divide that column by 100" in command(f"in.csv --target y {LONG} --level quantile")


def test_unnamed_columns_under_origins_and_dates():
    indexed = AHEAD[AHEAD.horizon == 3].set_index(["origin", "date"])
    bare = pd.DataFrame(indexed[MODELS].to_numpy(), indexed.index)
    with pytest.warns(UserWarning, match="issued='origin'"):
        ce.combine(bare, indexed.y)
    np.testing.assert_allclose(ce.combine(bare, indexed.y, issued="origin").loss, HONEST[2])
