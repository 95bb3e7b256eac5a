"""Tables as forecasters keep them: grouped, long, late, and dated in many ways."""

import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import continuous_experts as ce
from continuous_experts.forecast.reading import sheets

DAYS = pd.date_range("2025-04-10", periods=40)


def series(seed=0, scale=100.0, dates=DAYS):
    rng = np.random.default_rng(seed)
    load = scale * rng.normal(1, 0.1, len(dates))
    a, b = load + scale * rng.normal([[0.01], [-0.02]], [[0.01], [0.03]], (2, len(dates)))
    return pd.DataFrame({"date": dates, "load": load, "a": a, "b": b})


def plain(frame, **options):
    """From bare arrays, which have no layout to misread."""
    values = frame[["a", "b"]].to_numpy(), frame.load.to_numpy()
    return ce.combine(*values, **options).prediction.values


def csv(frame):
    return frame.to_csv(index=False)


@pytest.fixture
def predict(run):
    def predict(frame, *flags, **options):
        summary = run(csv(frame), "--json", "-o", "out.csv", *flags, **options)
        assert isinstance(summary, dict), summary
        return pd.read_csv("out.csv"), summary

    return predict


def nixtla():
    parts = [series(k, 10.0**k).assign(unique_id=100 + k) for k in (1, 3)]
    cutoff = np.repeat(DAYS[::4] - pd.Timedelta(days=1), 4)
    frame = pd.concat([p.assign(cutoff=cutoff) for p in parts]).rename(columns={"date": "ds"})
    return frame.assign(**{"a-lo-90": frame.a - 5})


def test_nixtlas_layout_needs_only_the_target(predict):
    frame = nixtla()
    out, summary = predict(frame)
    flagged, _ = predict(
        frame.rename(columns={"ds": "date", "cutoff": "made", "unique_id": "site"}),
        *["--by", "site", "--issued", "made", "--ignore", "a-lo-90"],
    )
    assert (summary["understood"]["layout"], summary["experts"]) == ("Nixtla", ["a", "b"])
    assert out.unique_id.tolist() == frame.unique_id.tolist() and not summary["warnings"]
    np.testing.assert_array_equal(out.prediction, flagged.prediction)
    first = frame[:40].assign(date=DAYS)
    learner, expected = ce.Learner("hypergeometric-scale-free", 2), []
    for _, window in first.groupby("cutoff"):
        offered = window[["a", "b"]].to_numpy()
        expected += list(made := offered @ learner.weights)
        for gains in -2 * (made - window.load.to_numpy())[:, None] * offered:
            learner.update(gains)
    np.testing.assert_allclose(out.prediction[:40], expected)


def hub(delay=2):
    wide, early = series(), DAYS - pd.Timedelta(days=3)
    parts = [wide.assign(a=wide.a + 9 * q, b=wide.b + 9 * q, made=early, q=q) for q in (0.1, 0.9)]
    expected = [plain(p, delay=delay, loss="pinball", tau=p.q[0]) for p in parts]
    long = pd.concat(parts).melt(["date", "made", "q", "load"], ["a", "b"], "who", "says")
    return long.assign(location="01"), wide[["date", "load"]], np.sort(expected, axis=0).ravel()


HUB = {"date": "target_end_date", "made": "reference_date", "q": "output_type_id"}
HUB |= {"who": "model_id", "says": "value"}
SCORING = {"date": "target_end_date", "made": "forecast_date", "q": "quantile_level"}
SCORING |= {"who": "model", "says": "predicted"}
LONG_FLAGS = ["--model", "who", "--value", "says", "--level", "q", "--issued", "made"]


@pytest.mark.parametrize("names", [HUB, SCORING, {}], ids=["hubverse", "scoringutils", "flags"])
def test_long_layouts(predict, names):
    long, outcomes, expected = hub(3 if names is HUB else 2)  # it submits before its reference date
    flags = [] if names else LONG_FLAGS
    if names is HUB:
        outcomes.assign(location="01").to_csv("seen.csv", index=False)
        long = long.drop(columns="load").assign(output_type="quantile")
        flags = ["--outcomes", "seen.csv"]
    out, summary = predict(long.rename(columns=names), *flags)
    np.testing.assert_allclose(out.prediction, expected)
    assert (summary["loss"], summary["warnings"]) == ("pinball", [])


def test_daily_runs_with_late_outcomes_equal_one_pass(run, predict):
    long, outcomes, expected = hub()
    for days in np.array_split(DAYS, 3):
        forecasts = long[long.date.isin(days)].assign(load=np.nan)
        assert "error" not in run(csv(forecasts), "--state", "state.nc", *LONG_FLAGS)
        out, _ = predict(outcomes[outcomes.date.isin(days)], "--state", "state.nc")
    np.testing.assert_allclose(out.sort_values(["q", "date"]).prediction, expected)


def test_a_second_series_does_not_replace_the_first(run):
    first, second = (csv(series(k).assign(shop=name)) for k, name in enumerate(["x", "y"]))
    run(first, "--state", "state.nc")
    assert "--by shop" in run(second, "--state", "state.nc")
    assert run(second, "--state", "state.nc", "--by", "shop", "--json")["rows"] == 80


def test_a_replaced_value_is_reported(run):
    run("date,load,a,b\n2024-10-27 02:00,9.5,10,11\n", "--state", "state.nc")
    again = run("date,load,a,b\n2024-10-27 02:00,8.5,10,11\n", "--state", "state.nc", "--json")
    assert "was 9.5, is 8.5" in again["warnings"][0]


def test_a_state_may_hold_any_year(run):
    for day in (1, 2):
        summary = run(f"date,load,a\n1600-01-0{day},1,2\n", "--state", "state.nc", "--json")
    assert summary["rows"] == 2


MONTHS = pd.date_range("2022-01-01", periods=40, freq="MS")
WEEKS = pd.date_range("2025-06-02", periods=40, freq="7D")
DATES = [DAYS.strftime(form) for form in ("%B %d, %Y", "%d %B %Y", "%d-%b-%Y", "%d/%m/%Y")]
DATES += [MONTHS.strftime("%b-%y"), MONTHS.strftime("%YM%m"), WEEKS.strftime("%G-W%V")]
DATES += [np.arange(45757, 45797), DAYS.tz_localize("Asia/Kolkata").astype(str)]


@pytest.mark.parametrize("dates", DATES, ids=lambda dates: str(dates[0]))
def test_newest_first(predict, dates):
    frame = series(dates=dates)
    out, _ = predict(frame[::-1])
    np.testing.assert_allclose(out.prediction[::-1], plain(frame))
    assert out.date.tolist() == list(dates[::-1])


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (pd.concat([series(k).assign(shop=f"s{k}") for k in (1, 2)]), ["repeat", "--by shop"]),
        (series().assign(horizon=[1, 2] * 20), ["'horizon'", "--by horizon"]),
        (series().assign(height=1879.5), ["'height'", "--ignore height"]),
        (series().assign(made=DAYS - pd.Timedelta(days=3)), ["--issued made"]),
    ],
)
def test_doubts_name_the_column_and_the_flag(run, frame, words):
    assert all(word in " ".join(run(csv(frame), "--json")["warnings"]) for word in words)
    assert "Warning:" in run(None)


def test_a_live_forecast_that_leans_on_a_wild_value(run):
    frame = series().assign(c=series().a + 0.1)
    frame.loc[39, "load"] = np.nan
    assert run(csv(frame), "--json")["warnings"] == []
    frame.loc[39, "c"] *= 1000
    (warning,) = run(csv(frame), "--json")["warnings"]
    assert "'c'" in warning and "2025-05-19" in warning


def test_the_summary_says_when_the_mean_won(run):
    frame = series()
    assert "plain mean" not in run(csv(frame.assign(b=frame.b + 20)))
    noise = np.random.default_rng(1).normal(0, 5, (2, 40))
    assert "plain mean" in run(csv(frame.assign(a=frame.load + noise[0], b=frame.load + noise[1])))


def test_a_prior(predict, run):
    out, _ = predict(series(), "--prior", "b=0.75", "a=0.25")
    np.testing.assert_allclose(out.prediction, plain(series(), prior=[0.25, 0.75]))
    assert "'z'" in run(None, "--prior", "a=0.5", "z=0.5")


def test_true_and_false_are_outcomes(run):
    summary = run("load,a,b\nTRUE,0.2,0.6\nfalse,0.1,0.5\n", "--json")
    assert summary["rmse"] == pytest.approx(np.sqrt((0.6**2 + 0.3**2) / 2))


def test_parquet_in_and_out(run):
    frame = series(dates=DAYS.tz_localize("Asia/Kolkata"))
    run(frame.to_parquet(), "-o", "out.parquet")
    out = pd.read_parquet("out.parquet")
    np.testing.assert_allclose(out.prediction, plain(frame))
    assert str(out.date[0]) == "2025-04-10 00:00:00+05:30"


def test_pandas_and_our_own_parser_agree(predict, monkeypatch):
    frame = series().mask(np.eye(40, 4, -3, dtype=bool) & [False, True, True, True])
    fast, _ = predict(frame)
    monkeypatch.setattr(sheets, "_by_pandas", lambda *arguments: None)
    pd.testing.assert_frame_equal(fast, predict(frame)[0])


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("title", [[], ["Load", ""], ['"Two', 'lines"'], ['5" of rain', ",,,"]])
def test_titles_and_blank_lines_shift_no_row(run, title, end):
    lines = csv(series()).splitlines()
    lines = [*title, lines[0], "", *lines[1:9], ",,,", " ", *lines[9:], ""]
    run(end.join(lines), "-o", "out.csv")
    out = pd.read_csv("out.csv", parse_dates=["date"])
    np.testing.assert_allclose(out.prediction, plain(series()))
    assert list(out.date) == list(DAYS)


def rewritten_workbook(folder, part, old, new):
    book = openpyxl.Workbook()
    for row in [["load", "a", "b"], [1, 2, 4], [2, 3, 777]]:
        book.active.append(row)
    book.save(folder / "plain.xlsx")
    with zipfile.ZipFile(folder / "plain.xlsx") as source:
        parts = {name: source.read(name) for name in source.namelist()}
    assert old in parts[part]
    with zipfile.ZipFile(folder / "in", "w") as out:
        for name, content in parts.items():
            out.writestr(name, content.replace(old, new) if name == part else content)


SHEET = "xl/worksheets/sheet1.xml"
FAR = b'<row r="20000"><c r="XFD20000" s="0"/></row></sheetData>'


@pytest.mark.parametrize(
    ("part", "old", "new", "said"),
    [
        (SHEET, b"<v>777</v>", b"<f>B3+1</f><v>0</v>", "no saved value"),
        (SHEET, b"</sheetData>", b"<<", "damaged"),
        (SHEET, b"</sheetData>", FAR, "2 of 2 rows"),
        ("xl/styles.xml", b"</fills>", b"<fill/></fills>", "2 of 2 rows"),
    ],
)
def test_awkward_workbooks(run, tmp_path, part, old, new, said):
    rewritten_workbook(tmp_path, part, old, new)
    assert said in run(None)


def test_a_rising_column_named_label_is_no_expert(run):
    table = series().assign(date=2025010100 + 100 * np.arange(40))
    said = run(csv(table.rename(columns={"date": "label"})), "--json")
    assert said["rmse"] == pytest.approx(np.sqrt(np.mean((plain(table) - table.load) ** 2)))
