import datetime
import re
import shlex
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr

import continuous_experts as ce
from continuous_experts.forecast import cli
from continuous_experts.forecast.reading import files

_rng = np.random.default_rng(0)
_target = _rng.normal(1500, 100, 30)
FRAME = pd.DataFrame(
    np.column_stack([_target, _target[:, None] + _rng.normal([30, -10, 0], 25, (30, 3))]).round(2),
    pd.date_range("2025-01-01", periods=30, name="date"),
    ["load", "a", "b", "météo"],
)
FRAME.iloc[5, 2] = FRAME.iloc[-1, 0] = np.nan
CSV = FRAME.to_csv(lineterminator="\n")


def assert_clean(summary):
    expected = ce.combine(FRAME, "load")
    assert summary["rmse"] == pytest.approx(np.sqrt(float(expected.loss.mean())))
    assert summary["next_weights"] == pytest.approx(expected.next_weights.to_series().to_dict())


SAVED = {
    "plain": CSV,
    "bom and crlf": CSV.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16 tsv": FRAME.to_csv(sep="\t").encode("utf-16"),
    "cp1252": CSV.encode("cp1252"),
    "decimal commas": FRAME.to_csv(sep=";", decimal=","),
    "title": "Daily load, 2025\n\n,,,,\n" + CSV + "\n,,,,\n",
    "marks": FRAME.to_csv(na_rep="#N/A"),
    "spaces": CSV.replace(",", " , "),
    "capitals": CSV.replace("load", "LOAD"),
    "pandas numbers": FRAME.reset_index().to_csv(),
    "r numbers": FRAME.set_axis(range(1, 31)).to_csv(index_label=False),
    "thousands": FRAME.to_csv(float_format="{:,.2f}".format),
    "day first": FRAME.to_csv(date_format="%d/%m/%Y"),
    "newest first": FRAME[::-1].to_csv(),
}


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(run, form):
    assert_clean(run(SAVED[form], "--json"))


def test_a_workbook(run, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("data")
    for row in (["Load"], [], ["date", *FRAME]):
        sheet.append(row)
    for day, *values in FRAME.itertuples():
        sheet.append([day.date(), *(None if np.isnan(v) else v for v in values)])
    book.save(tmp_path / "in")
    assert_clean(run(None, "--json"))
    sheet.append([datetime.date(2025, 2, 1), 1, "=A1", 1, 1])
    book.save(tmp_path / "in")
    assert "formula in C34" in run(None)


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("load,a,b\n1,2,3\n1,oops,3\n", [], "row 3, column 'a': 'oops' is not a number"),
        ("load,a,b\n1,oops,3\n1,2,3\n", [], "row 2, column 'a': 'oops'"),
        ("load,a,b\nMW,MW,MW\n1,2,3\n", [], "row 2, column 'load'"),
        ("load,a,b\n1,2\n", [], "row 2 has 2 cells"),
        ("load,a,a\n1,2,3\n", [], "more than one column"),
        ("load\ta\n1,234\t2,345\n", [], "--decimal"),
        ("y,a\n1,2\n", [], "no column 'load'"),
        ("load,a\n", [], "no rows"),
        ("", [], "empty"),
        (None, [], "no file"),
        (CSV, ["--algorithm", "hedge"], "unknown algorithm"),
        (CSV, ["--algorithm", "squint"], "--range"),
        (CSV, ["-o", "out.txt"], ".csv, .nc"),
        (CSV, ["--state", "in"], "different files"),
        (CSV, ["--plot", "absent/plot.png"], "no folder"),
    ],
)
def test_errors_are_one_line_and_write_nothing(run, tmp_path, content, flags, message):
    assert message in run(content, "-o", "out.csv", *flags)
    assert {path.name for path in tmp_path.iterdir()} <= {"in"}


def test_input_over_the_limit(run, monkeypatch):
    assert cli.MAX_CELLS > 10**6 * 102
    monkeypatch.setattr(files, "MAX_CELLS", 100)
    assert "150 cells; the limit is 100" in run(CSV)


def test_the_summary(run):
    text, scored = run(CSV), FRAME[:-1]
    mean = np.sqrt(((scored.drop(columns="load").mean(axis=1) - scored["load"]) ** 2).mean())
    assert f"{mean:.6g}  mean of the experts" in text
    for part in (
        "dates in date",
        "Left out: nothing",
        "Guarantee: this combination's score is at most",
        "Forecast for 2025-01-30",
    ):
        assert part in text


def test_outputs_keep_names_as_text(run, tmp_path):
    name = r"=$\bad{$_<b>"
    frame = FRAME.rename(columns={"a": name}).set_axis([f"=row {k}x" for k in range(30)])
    run(frame.to_csv(index_label="case"), "-o", "out.csv", "-o", "out.nc", "--plot", "out.svg")
    table, stored = pd.read_csv(tmp_path / "out.csv"), xr.load_dataset(tmp_path / "out.nc")
    np.testing.assert_allclose(table["prediction"], ce.combine(FRAME, "load").prediction)
    np.testing.assert_allclose(table[f"weight_{name}"], stored.weights.sel(expert=name), atol=1e-15)
    assert table["row"][0] == "'=row 0x"
    assert r"=$\bad{$_&lt;b&gt;" in (tmp_path / "out.svg").read_text()


@pytest.mark.parametrize("dated", [True, False])
def test_daily_runs_count_each_row_once(run, dated):
    for first, last in [(0, 10), (0, 10), (7, 20), (19, 21), (0, 30), (29, 30)]:
        part = FRAME[first:last].copy()
        part.iloc[-1, 0] = np.nan  # today's outcome arrives tomorrow
        summary = run(part.to_csv(index=dated), "--state", "state.nc", "--json")
    assert summary["rows"] == 30
    assert_clean(summary)


def test_a_failed_run_keeps_the_state(run, tmp_path):
    run(CSV, "--state", "state.nc")
    before = (tmp_path / "state.nc").read_bytes()
    assert "lacks" in run(FRAME.drop(columns="b").to_csv(), "--state", "state.nc")
    assert (tmp_path / "state.nc").read_bytes() == before


def test_help_loads_nothing_heavy():
    code = "from continuous_experts.forecast.cli import main; main(['combine', '--help'])"
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-c", code], capture_output=True, text=True
    )
    assert "--target" in done.stdout
    assert "numba" not in done.stderr and "numpy" not in done.stderr


ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs/forecasts.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```console\n\$ continuous-experts (.*?)\n(.*?)```", MANUAL, re.S)


@pytest.mark.parametrize("number", range(4))
def test_the_manuals_examples_print_what_it_shows(number, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    command, shown = EXAMPLES[number]
    cli.main(shlex.split(command))
    assert "".join(capsys.readouterr()) == shown


def test_the_version(capsys):
    with pytest.raises(SystemExit):
        cli.main(["--version"])
    assert version("continuous-experts") in capsys.readouterr().out


def test_the_summary_says_what_was_not_named(run):
    assert "The experts and the dates were not named" in run(CSV)
    assert "not named" not in run(CSV, "--date", "date", "--experts", *FRAME.columns.drop("load"))


def test_the_guarantee_is_in_the_units_of_the_scores(run):
    summary = run(CSV, "--json")
    best = summary["mean_loss"]["best_expert"]
    promised = np.sqrt(best + summary["bound"] / summary["rows_scored"])
    assert f"score is at most {promised:.6g}." in run(CSV)
