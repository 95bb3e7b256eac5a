"""What leaves a table's meaning alone leaves the predictions alone, and nothing looks ahead."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest

import continuous_experts as ce
from continuous_experts.forecast import cli

DAYS, MODELS, PLACES = pd.date_range("2025-01-04", periods=14, freq="7D"), list("abc"), ["01", "48"]


def facts(places, levels, seed=0):
    """A row for each forecast. Each is made a week and two days ahead."""
    rng, rows = np.random.default_rng(seed), []
    for k, place in enumerate(places):
        for day, y in zip(DAYS, (100 + 50 * k + rng.normal(0, 8, len(DAYS))).round(2), strict=True):
            for model, error in zip(MODELS, rng.normal([1, -3, 6], 3), strict=True):
                made = day - pd.Timedelta(days=9)
                rows += [
                    (day, made, place, q, model, round(y + error + 9 * q, 3), y) for q in levels
                ]
    return pd.DataFrame(rows, columns=["day", "made", "place", "q", "who", "says", "y"])


def widened(long, keys):
    return (
        long.pivot(index=[*keys, "y"], columns="who", values="says")
        .reset_index()
        .rename_axis(columns=None)
    )


HUB = {"day": "target_end_date", "made": "reference_date", "place": "location"}
HUB |= {"q": "output_type_id", "who": "model_id", "says": "value"}
LONG = {"model": "who", "value": "says"}


def layout(name, change=lambda long: long):
    """The table, its options, and the delay that bare arrays need to match it."""
    one, two, quantiles = (
        change(facts(*size)) for size in ((["01"], [0]), (PLACES, [0]), (PLACES, [0.15, 0.5]))
    )
    return {
        "wide": (widened(one, ["day"]), {}, 0),
        "grouped": (widened(two, ["day", "made", "place"]), {"by": "place", "issued": "made"}, 1),
        "long": (two.drop(columns=["q", "made"]), LONG | {"by": "place"}, 0),
        "quantile": (quantiles, LONG | {"by": "place", "level": "q", "issued": "made"}, 1),
        "hub": (quantiles.rename(columns=HUB).assign(output_type="quantile"), {}, 1),
    }[name]


LAYOUTS = ["wide", "grouped", "long", "quantile", "hub"]


def column(frame, name):
    return next((c for c in (name, HUB[name]) if c in frame), None)


def respell(frame, rng):
    """Each model, or each half of the rows, has its own habits."""
    who = column(frame, "who")
    odd = frame[who] == "b" if who else pd.Series(rng.random(len(frame)) < 0.5)
    form = str(rng.choice(["%Y/%m/%d", "%d %b %Y", "%Y%m%d", "%m/%d/%Y", "%Y-%m-%dT00:00:00Z"]))
    spellings = {
        "day": lambda c: c.dt.strftime(form),
        "made": lambda c: c.dt.strftime(form),
        "place": lambda c: c.astype(float).astype(str),
        "q": lambda c: c.astype(np.float32).map("{:.12f}".format),
    }
    found = {c: spell for name, spell in spellings.items() if (c := column(frame, name))}
    return frame.assign(
        **{c: frame[c].astype(str).mask(odd, f(frame[c])) for c, f in found.items()}
    )


def add_columns(frame, rng):
    day, place, who = (frame.get(column(frame, name)) for name in ("day", "place", "who"))
    extra = [day.dt.isocalendar().week.astype(int), day.dt.month, day.dt.strftime("%B")]
    extra += [day + pd.offsets.MonthEnd(0), (day.dt.month > 2).astype(int)]
    extra += [np.sin(day.dt.day_of_year / 58), 2025 + day.dt.day_of_year / 365]
    if place is not None:
        extra += [place.map({"01": "Alabama", "48": "Texas"}), place.map({"01": 5.1e6, "48": 3e7})]
    if who is not None:
        extra += [
            who + " team",
            who.map(ord),
            rng.normal(size=len(frame)),
            rng.integers(0, 2, len(frame)),
        ]
    return frame.assign(**{f"z{rng.integers(10**6)}": e for e in extra if rng.random() < 0.6})


def shuffle(frame, rng):
    return frame.iloc[rng.permutation(len(frame)), rng.permutation(frame.shape[1])]


def in_python(frame, options, folder, rng):
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return ce.combine(frame, "y", **options).prediction.values


def on_the_command_line(frame, options, folder, rng):
    """From a folder, with the rows dealt among three kinds of file."""
    (folder / "in").mkdir()
    parts = rng.integers(0, 3, len(frame))
    frame[parts == 0].to_csv(folder / "in/0.csv", index=False)
    frame[parts == 1].to_csv(folder / "in/1.tsv", index=False, sep="\t")
    frame[parts == 2].to_parquet(folder / "in/2.parquet", index=False)
    flags = [f"--{name}={value}" for name, value in options.items()]
    assert not cli.main(
        ["combine", str(folder / "in"), "--target=y", *flags, "-o", str(folder / "o.csv")]
    )
    return pd.read_csv(folder / "o.csv").prediction.values


def from_arrays(name, delay):
    levels = [0.15, 0.5] if name in ("quantile", "hub") else [0]
    for (_, q), rows in facts(["01"] if name == "wide" else PLACES, levels).groupby(["place", "q"]):
        wide, loss = widened(rows, ["day"]), {"loss": "pinball", "tau": q} if q else {}
        yield ce.combine(wide[MODELS].values, wide.y.values, delay=delay, **loss).prediction


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("run", [in_python, on_the_command_line])
@pytest.mark.parametrize("name", LAYOUTS)
def test_the_same_meaning_gives_the_same_predictions(name, run, seed, tmp_path):
    (frame, options, delay), rng = layout(name), np.random.default_rng(seed)
    for change in (add_columns, respell, shuffle):
        frame = change(frame, rng) if rng.random() < 0.8 else frame
    expected = np.sort(np.concatenate(list(from_arrays(name, delay))))
    np.testing.assert_allclose(np.sort(run(frame, options, tmp_path, rng)), expected)


@pytest.mark.parametrize("name", LAYOUTS)
def test_nothing_looks_ahead(name):
    def predictions(change):
        frame, options, _ = layout(name, change)
        result = ce.combine(frame, "y", **options)
        return result.prediction.values, result[column(frame, "day")].values

    first, days = predictions(lambda long: long)
    second, _ = predictions(lambda long: long.assign(y=long.y - 9 * (long.day == DAYS[7])))
    assert days[first != second].min() == DAYS[8 + layout(name)[2]]


@pytest.fixture
def hub(tmp_path, capsys, monkeypatch):
    """As a hub publishes it: a folder for each model, and outcomes in versions."""
    monkeypatch.chdir(tmp_path)
    frame = layout("hub")[0]
    frame = frame.assign(reference_date=frame.target_end_date - pd.Timedelta(days=7))
    for (model, day), rows in frame.drop(columns="y").groupby(["model_id", "reference_date"]):
        (tmp_path / "model-output" / model).mkdir(parents=True, exist_ok=True)
        rows, path = rows.drop(columns="model_id"), f"model-output/{model}/{day:%F}-{model}"
        rows.to_feather(f"{path}.arrow") if model == "c" else rows.to_csv(
            f"{path}.csv", index=False
        )
    truth = frame[["target_end_date", "location", "y"]].drop_duplicates()
    versions = [truth.assign(as_of="2025-06-01"), truth.assign(as_of="2025-05-01", y=truth.y - 9)]
    pd.concat(versions).to_csv("truth.csv", index=False)

    def run(*flags):
        code = cli.main(
            ["combine", "model-output", "--target=y", "--outcomes=truth.csv", "--json", *flags]
        )
        said = capsys.readouterr()
        return said.err if code else json.loads(said.out)

    return run


def test_a_hubs_folder(hub):
    summary = hub("-o", "out.csv")
    assert summary["experts"] == MODELS and "The latest is used" in " ".join(summary["notes"])
    expected = np.sort(np.concatenate(list(from_arrays("hub", 1))))  # not the reference date's own
    np.testing.assert_allclose(np.sort(pd.read_csv("out.csv").prediction), expected)
    assert hub("--ignore", "b")["left_out"]["b"] == "ignored"


def test_outcomes_that_do_not_join_are_refused(hub):
    pd.read_csv("truth.csv").assign(location=lambda d: d.location + 1).to_csv("truth.csv")
    assert "56 of 56 rows find no outcome. In 'location'" in hub()


def test_the_limit_holds_for_the_files_together(hub, monkeypatch):
    monkeypatch.setattr("continuous_experts.forecast.reading.files.MAX_CELLS", 500)
    assert "the limit is 500 cells" in hub()


def test_advice_works_when_followed():
    long = facts(["01"], [0]).drop(columns=["q", "place"])
    long = long.assign(run=long.who.map(ord))
    with pytest.raises(ValueError, match=r"no two models.*ignore='run'"):
        ce.combine(long, "y", **LONG, by="run", issued="made")
    result = ce.combine(long, "y", **LONG, by="run", issued="made", ignore="run")
    np.testing.assert_allclose(result.prediction, next(from_arrays("wide", 1)))


def test_models_that_submit_on_different_days_meet():
    long = facts(["01"], [0]).drop(columns=["q", "place"])
    early = long.assign(made=long.made - pd.to_timedelta((long.who == "a") * 3, "D"))
    result = ce.combine(early, "y", **LONG, issued="made")
    np.testing.assert_allclose(result.prediction, next(from_arrays("wide", 1)))


@pytest.mark.parametrize(
    "dates",
    [{"year": DAYS.year, "month": DAYS.month, "day": DAYS.day}, {"any": 45661 + 7 * np.arange(14)}],
)
def test_dates_in_numbers_put_rows_in_order(dates):
    wide = layout("wide")[0].drop(columns="day").assign(**dates).sample(frac=1, random_state=0)
    found = pd.Series(in_python(wide, {}, None, None), wide.index).sort_index()
    np.testing.assert_allclose(found, next(from_arrays("wide", 0)))


def test_two_dates_that_could_be_meant_are_refused():
    frame, options, _ = layout("quantile")
    later = frame.assign(published=frame.day + pd.Timedelta(days=30))
    with pytest.raises(ValueError, match="date='day'"):
        ce.combine(later, "y", **options)
    found, expected = (
        ce.combine(later, "y", **options, date="day"),
        ce.combine(frame, "y", **options),
    )
    np.testing.assert_allclose(found.prediction, expected.prediction)


def test_groups_whose_names_are_one_number_are_not_pooled():
    frame, options, _ = layout("grouped")
    renamed = frame.assign(place=frame.place.map({"01": "1.1", "48": "1.10"}))
    result = ce.combine(renamed, "y", **options)
    assert result.group.values.tolist() == ["1.1", "1.10"]
    np.testing.assert_allclose(result.prediction, ce.combine(frame, "y", **options).prediction)


def test_an_hour_is_counted_once():
    wide = layout("wide")[0].assign(day=pd.date_range("2025-01-01 17:00", periods=14, freq="h"))
    result = ce.combine(wide.assign(hour=wide.day.dt.hour)[::-1], "y")
    np.testing.assert_allclose(result.prediction[::-1], next(from_arrays("wide", 0)))


def test_a_copy_of_the_outcome_is_reported():
    with pytest.warns(UserWarning, match="'copy' is exactly zero"):
        ce.combine(layout("wide")[0].assign(copy=lambda d: d.y), "y")


@pytest.mark.parametrize(("library", "make"), [("pyarrow", "table"), ("polars", "from_pandas")])
def test_other_frames(library, make):
    frame = getattr(pytest.importorskip(library), make)(layout("wide")[0])
    np.testing.assert_allclose(ce.combine(frame, "y").prediction, next(from_arrays("wide", 0)))


def test_the_median_holds_half_of_the_prior():
    wide = layout("wide")[0]
    values = np.column_stack([wide[MODELS], np.median(wide[MODELS], axis=1)])
    expected = ce.combine(values, wide.y.values, prior=[1 / 6, 1 / 6, 1 / 6, 1 / 2]).prediction
    result = ce.combine(wide, "y", with_median=True)
    np.testing.assert_allclose(result.prediction, expected)
    assert result.expert[-1] == "median"
