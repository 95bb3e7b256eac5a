"""Synthetic tables that invite a wrong guess, each with the result of reading it rightly.

The right results come from bare arrays, which have no layout to misread.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import continuous_experts as ce

MODELS = ["a", "b", "c"]
LONG = "--model model --value forecast"
LEVELS = (0.1, 0.5, 0.9)


def wide(seed=0, freq="D", start="2025-01-01"):
    rng = np.random.default_rng(seed)
    y = 100 + 12 * np.sin(np.arange(24) / 3 + seed) + rng.normal(0, 3, 24)
    forecasts = y[:, None] + rng.normal([1, -1, 4], [2, 5, 6], (24, 3))
    frame = pd.DataFrame(forecasts, columns=MODELS).assign(y=y).round(2)
    return frame.assign(date=pd.date_range(start, periods=24, freq=freq))


def long(frame):
    return frame.melt([c for c in frame if c not in MODELS], MODELS, "model", "forecast")


def losses(frame, **options):
    return ce.combine(frame[MODELS].to_numpy(), frame.y.to_numpy(), **options).loss.values


def by_horizon(freq="D"):
    """Each date is forecast 1, 2 and 3 steps ahead. Also gives the honest losses."""
    base, parts = wide(freq=freq), []
    step = pd.tseries.frequencies.to_offset(freq)
    for h in (1, 2, 3):
        noisier = base[MODELS] + np.random.default_rng(h).normal(0, h, (24, 3)).round(2)
        parts.append(base.assign(**noisier, horizon=h, origin=base.date - h * step))
    return pd.concat(parts), [losses(part, delay=h) for h, part in enumerate(parts)]


def quantiles(frame, **options):
    """A long table with three levels, which never cross. Also gives its losses."""
    parts = {q: frame.assign(**frame[MODELS] + 80 * (q - 0.5), quantile=q) for q in LEVELS}
    expected = [losses(part, loss="pinball", tau=q, **options) for q, part in parts.items()]
    return long(pd.concat(parts.values())), expected


class Case(NamedTuple):
    files: dict
    arguments: str
    losses: list
    """Of the rows, in any arrangement, when the table is read rightly."""
    first: str = "right"
    """What the arguments alone give: "right", "warned" (and right), "doubted" or "refused"."""

    @property
    def mean_loss(self):
        return np.nanmean(np.hstack(self.losses))

    def write(self):
        for name, content in self.files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            text = content if isinstance(content, str) else content.to_csv(index=False)
            Path(name).write_text(text)


def one(frame, flags, expected, first="right"):
    return Case({"in.csv": frame}, f"in.csv --target y {flags}", expected, first)


BASE, OTHER = wide(), wide(1)
PLAIN = [losses(BASE)]
BOTH = [losses(BASE), losses(OTHER)]
AHEAD, HONEST = by_horizon()
CASES = {}

# Names are text.
for first, second in [("1.1", "1.10"), ("007", "7"), ("NA", "None"), ("x", "X"), ("1", "1.0")]:
    pair = pd.concat([BASE.assign(series=first), OTHER.assign(series=second)])
    CASES[f"groups {first} {second}"] = one(pair, "--by series", BOTH)
    CASES[f"long groups {first} {second}"] = one(long(pair), f"{LONG} --by series", BOTH)
    renamed = long(BASE).replace({"model": {"a": first, "b": second}})
    CASES[f"models {first} {second}"] = one(renamed.replace({"c": "3"}), LONG, PLAIN)
in_turn = pd.concat([BASE.assign(s="1.1"), wide(1, start="2025-03-01").assign(s="1.10")])
CASES["groups that share no date"] = one(in_turn, "--by s", BOTH)
CASES["a group spelt anew in the next file"] = Case(
    {"in/1.csv": BASE[:9].assign(s="01"), "in/2.csv": BASE[9:].assign(s="1")},
    "in --target y --by s",
    PLAIN,
)
respelt = long(BASE)
respelt.loc[0, "model"] = "A"
CASES["a model in capitals once"] = one(respelt, LONG, PLAIN, "warned")

# Intervals, and experts that are named like them.
for name in ["b_q1", "b_std", "b_p2", "b_low", "upper"]:
    CASES[f"an expert called {name}"] = one(BASE.rename(columns={"a": name}), "", PLAIN, "warned")
for centre, low, high in [
    ("a", "a_q0.05", "a_q0.95"),
    ("a_q0.50", "a_q0.05", "a_q0.95"),
    ("a", "a_0.05", "a_0.95"),
    ("a_forecast", "a_lower", "a_upper"),
    ("a", "lower_bound", "upper_bound"),
    ("Point Forecast", "Lo 80", "Hi 80"),
    ("P50", "P10", "P90"),
    ("a", "aLower", "aUpper"),
    ("a", "conf.low", "conf.high"),
    ("a", "2.5%", "97.5%"),
]:
    ends = BASE.assign(**{low: BASE.a - 9, high: BASE.a + 9}).rename(columns={"a": centre})
    CASES[f"the interval {low}"] = one(ends, "", PLAIN, "warned")
CASES["a deviation"] = one(BASE.assign(a_std=BASE.a / 30), "", PLAIN, "warned")
two_level = {(m, q): BASE[m] + 20 * (q - 0.5) for m in MODELS for q in LEVELS}
TWO_LEVEL = pd.DataFrame(two_level | {("y", ""): BASE.y}).set_index(BASE.date)
CASES["two rows of headings"] = one(TWO_LEVEL.to_csv(), "", PLAIN, "warned")
temperature = np.random.default_rng(9).normal(10, 3, 24).round(1)
CASES["a covariate"] = one(BASE.assign(temperature=temperature), "", PLAIN, "warned")

# Time.
CASES["origins"] = one(AHEAD, "", HONEST, "refused")
CASES["origins, long"] = one(long(AHEAD), f"{LONG} --by horizon", HONEST, "refused")
for freq in ["D", "W", "ME", "QS", "B", "30min"]:
    frame, honest = by_horizon(freq)
    frame = frame.drop(columns="origin")
    CASES[f"horizons of {freq}"] = one(frame, "--by horizon", honest, "refused")
CASES["one far horizon"] = one(AHEAD, "--where horizon=3", HONEST[2:], "doubted")
by_issue = AHEAD.assign(date=AHEAD.origin).drop(columns="origin")
CASES["dated by the issue"] = one(by_issue, "", HONEST, "refused")
stamps = pd.Timestamp("2025-03-01") + pd.to_timedelta(np.arange(24)[::-1], "s")
CASES["an export's stamp"] = one(BASE.assign(exported=stamps), "", PLAIN, "warned")
edits = BASE.date + pd.to_timedelta(np.random.default_rng(2).integers(9, 9**6, 24) * 9, "s")
CASES["an edit's stamp"] = one(long(BASE.assign(updated=edits)), LONG, PLAIN, "warned")
starts, ends = wide(freq="MS"), wide(freq="ME")
CASES["month ends and month starts"] = Case(
    {"in/1.csv": starts.drop(columns="a"), "in/2.csv": ends.drop(columns=["b", "c"])},
    "in --target y",
    PLAIN,
    "refused",
)
CASES["outcomes at month starts"] = Case(
    {"in.csv": ends.drop(columns="y"), "y.csv": starts[["date", "y"]]},
    "in.csv --target y --outcomes y.csv",
    PLAIN,
    "refused",
)
years = BASE.drop(columns="date").assign(year=range(2001, 2025))
years["published"] = [f"{year - 1}-11-15" for year in years.year]
late = [losses(BASE, delay=1)]
CASES["years, and dated issues"] = one(long(years), f"{LONG} --issued published", late)
mid_month = starts.assign(made=starts.date - pd.Timedelta(days=15))
CASES["months that are not over"] = one(mid_month, "--issued made", late, "doubted")

for name, frame, flags in [
    ("ISO weeks", wide(freq="W-MON").assign(date=lambda d: d.date.dt.strftime("%G-W%V")), ""),
    ("weeks from Sunday", wide(freq="W-SUN"), ""),
    ("weeks from Sunday, called weeks", wide(freq="W-SUN"), "--period week"),
]:
    thursdays = wide(freq="W-THU", start="2024-12-30").date
    frame = frame.assign(made=thursdays)
    CASES[f"{name} that are not over"] = one(frame, f"--issued made {flags}", late, "doubted")
ending = wide(freq="W-SUN").assign(made=thursdays).rename(columns={"date": "week_ending"})
CASES["weeks dated by their ends"] = one(ending, "--issued made", PLAIN)
mornings = BASE.assign(made=BASE.date - pd.Timedelta(hours=15))
CASES["days that are not over"] = one(mornings, "--issued made", late, "doubted")
CASES["days that are said to be whole"] = one(mornings, "--issued made --period day", late)
CASES["instants"] = one(mornings, "--issued made --period instant", PLAIN)
last_mornings = ends.assign(made=starts.date - pd.Timedelta(hours=15))
CASES["a month's last morning"] = one(last_mornings, "--issued made --period month", late)


def at_leads(frame, leads, name):
    """Also gives the honest losses. `leads` has each cell, and its number of rows ahead."""
    parts = [frame.assign(**frame[MODELS] + k, **{name: cell}) for k, cell in enumerate(leads)]
    honest = [losses(part, delay=h - 1) for part, h in zip(parts, leads.values(), strict=True)]
    return pd.concat(parts), honest


for name, freq, steps in [("days_ahead", "D", (1, 3, 7)), ("lead_hours", "h", (6, 12, 18))]:
    frame, honest = at_leads(wide(freq=freq), dict(zip(steps, steps, strict=True)), name)
    CASES[f"a unit in the name {name}"] = one(frame, f"--by {name}", honest, "refused")
frame, honest = at_leads(BASE, {2: 2, 4: 4}, "h")
CASES["every other horizon"] = one(frame, "--by h", honest, "refused")
for cells, first in [
    (("h-1", "h-3", "h-7"), "refused"),
    (("1 day", "3 days", "1 week"), "refused"),
    (("1 days 00:00:00", "3 days 00:00:00", "7 days 00:00:00"), "refused"),
    (("24h", "3d", "1w"), "refused"),
]:
    frame, honest = at_leads(BASE, dict(zip(cells, (1, 3, 7), strict=True)), "horizon")
    CASES[f"leads such as {cells[2]}"] = one(frame, "--by horizon", honest, first)
windows, honest = at_leads(BASE, {"1d": 1, "7d": 7}, "window")
CASES["leads by another name"] = one(windows, "--by window", honest, "doubted")
for source, path in [("file", "in2/horizon_{}.csv"), ("folder", "in2/step{}/f.csv")]:
    files = {path.format(h): part[["date", "y", *MODELS]] for h, part in AHEAD.groupby("horizon")}
    arguments = f"in2 --target y --by {source}"
    CASES[f"a {source} for each horizon"] = Case(files, arguments, HONEST, "doubted")

counted = BASE.drop(columns="date").assign(t=range(10, 34), origin=range(7, 31))
three_ahead = [losses(BASE, delay=2)]
CASES["numbered origins"] = one(counted, "", three_ahead, "doubted")
CASES["numbered origins, long"] = one(long(counted), LONG, three_ahead, "doubted")
runs = long(BASE).assign(origin=lambda d: d.date - pd.Timedelta(days=3))
files = {
    f"in/{origin:%F}-{model}.csv": part[["date", "y", "forecast"]]
    for (origin, model), part in runs[runs.date < "2025-01-11"].groupby(["origin", "model"])
}
arguments = "in --target y --model file --value forecast"
CASES["issues in files' names"] = Case(files, arguments, [three_ahead[0][:10]], "doubted")
CASES["a labelled date"] = one(long(BASE)[::-1], f"{LONG} --label date", PLAIN)

weekly = wide(freq="W-SAT")
hub = long(weekly).rename(columns={"model": "model_id", "forecast": "value"}).drop(columns="y")
hub = hub.assign(horizon=4, output_type="mean", output_type_id=None)
origin = hub.date - pd.Timedelta(weeks=4)
for name, frame in {
    "an epiweek": hub.assign(origin_epiweek=origin.dt.strftime("EW%G%V")),
    "an unreadable origin": hub.assign(origin_date=origin.dt.strftime("EW%G%V")),
    "no target date": hub.assign(origin_date=origin).drop(columns="date"),
}.items():
    CASES[f"a hub with {name}"] = Case(
        {
            "in.csv": frame.rename(columns={"date": "target_end_date"}),
            "y.csv": weekly[["date", "y"]],
        },
        "in.csv --target y --outcomes y.csv",
        [losses(weekly, delay=4)],
        "refused",
    )

# Values.
for column in ("b", "y"):
    gaps = BASE.assign(**{column: BASE[column].mask(BASE.index % 10 == 5)})
    CASES[f"-9999 in {column}"] = one(gaps.fillna(-9999), "", [losses(gaps)], "warned")
    for code in (0, -1, 1e19):
        CASES[f"{code} in {column}"] = one(gaps.fillna(code), "", [losses(gaps)], "doubted")
peak = BASE.assign(y=BASE.y.mask(BASE.index == 5, 900))
CASES["one true peak"] = one(peak, "", [losses(peak)])

# Layouts.
per_model = {m: BASE[["date", "y"]].assign(yhat=BASE[m]) for m in MODELS}
files = {f"in/{m}.csv": frame for m, frame in per_model.items()}
folders = {f"in/{m}/forecast.csv": frame for m, frame in per_model.items()}
CASES["a file for each model"] = Case(files, "in --target y", PLAIN, "refused")
CASES["files taken for series"] = Case(files, "in --target y --model file", PLAIN, "refused")
CASES["a folder for each model"] = Case(folders, "in --target y", PLAIN, "refused")
CASES["folders taken for files"] = Case(
    folders, "in --target y --model file --value yhat", PLAIN, "refused"
)
CASES["no column of models"] = Case(
    folders, "in --target y --model model --value yhat", PLAIN, "refused"
)
CASES["a file for each series"] = Case(
    {"in/1.csv": BASE, "in/2.csv": OTHER}, "in --target y", BOTH, "refused"
)
CASES["a long table with no flags"] = one(long(BASE), "", PLAIN, "refused")
cross_validation = {
    f"in/{m}.csv": pd.DataFrame(
        {"ds": BASE.date, "yhat": BASE[m], "yhat_lower": BASE[m] - 7, "yhat_upper": BASE[m] + 7}
    ).assign(y=BASE.y, cutoff=BASE.date - pd.Timedelta(days=2))
    for m in MODELS
}
CASES["Prophet's cross-validation"] = Case(cross_validation, "in --target y", late, "refused")
distributions = long(BASE).assign(y=lambda d: "N(" + d.forecast.astype(str) + ", 25)")
CASES["a distribution named as the target"] = Case(
    {"in.csv": distributions, "y.csv": BASE[["date", "y"]]},
    f"in.csv --target y --outcomes y.csv {LONG}",
    PLAIN,
)
as_rows = BASE.rename(columns={"y": "ACTUAL"}).melt("date", None, "model", "forecast")
as_rows["key"] = np.where(as_rows.model == "ACTUAL", "actual", "prediction")
CASES["outcomes as a model's rows"] = Case(
    {"in.csv": as_rows}, f"in.csv --target ACTUAL {LONG}", PLAIN
)
spaced = "# variable: y\n# units: C\n" + BASE.to_string(index=False)
CASES["spaces and comments"] = one(spaced, "", PLAIN)
by_level, pinball = quantiles(BASE)
CASES["levels taken for groups"] = one(by_level, f"{LONG} --by quantile", pinball, "doubted")
CASES["levels that are pooled"] = one(by_level, LONG, pinball, "doubted")
with_points = pd.concat([by_level.assign(type="quantile"), long(BASE).assign(type="point")])
CASES["points among quantiles"] = one(with_points, f"{LONG} --level quantile", pinball, "refused")
CASES["only the points"] = one(with_points, f"{LONG} --where type=point", PLAIN)


def older_hub():
    """A folder for each model, points among quantiles, and outcomes that are also called value."""
    parts, truth, expected = [], [], []
    for seed, place in enumerate(["01", "US"]):
        frame = wide(seed, "W-SAT").assign(location=place)
        truth.append(frame[["date", "location"]].assign(value=frame.y))
        for h in (1, 2):
            issued = frame.date - pd.Timedelta(days=7 * h - 2)
            task = frame.assign(forecast_date=issued, target=f"{h} wk ahead inc flu hosp")
            rows, own = quantiles(task, delay=h - 1)
            parts += [rows.assign(type="quantile"), long(task).assign(type="point")]
            expected += own
    rows = pd.concat(parts).rename(columns={"date": "target_end_date", "forecast": "value"})
    files = {
        f"in/{model}/{model}.csv": own.drop(columns=["model", "y"])
        for model, own in rows.groupby("model")
    }
    files["y.csv"] = pd.concat(truth)
    return Case(files, "in --target value --outcomes y.csv", expected, "refused")


CASES["an older hub"] = older_hub()
