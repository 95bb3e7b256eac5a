"""A short tour of all that leans on another library, which `.ci/lowest` runs on old releases."""

import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import continuous_experts as ce
from continuous_experts import storage

pytestmark = pytest.mark.slow  # other tests cover all this, on the locked versions

EXAMPLE = Path(__file__).parents[1] / "examples/synthetic_forecasts.csv"


def test_a_large_game_compiles_and_its_result_is_stored(tmp_path):
    result = ce.diffuse("mwu-fixed", "antipodal", n=2, steps=20, paths=2000, checkpoints=2)
    storage.save(result, tmp_path / "result.nc", "result")
    final = storage.load(tmp_path / "result.nc", "result").regret[:, -1]
    assert float(final.mean()) == pytest.approx(np.sqrt(2 / np.pi), abs=0.05)  # E|B(1)|


@pytest.mark.parametrize("suffix", [".csv", ".parquet", ".xlsx"])
def test_the_command_line_reads_writes_and_prints_no_librarys_warning(suffix, tmp_path):
    wide = pd.read_csv(EXAMPLE)
    long = wide.melt(["date", "demand"], var_name="model", value_name="forecast")
    file = tmp_path / f"long{suffix}"
    {".csv": long.to_csv, ".parquet": long.to_parquet, ".xlsx": long.to_excel}[suffix](
        file, index=False
    )
    command = [
        sys.executable,
        "-c",
        "from continuous_experts.cli import main; exit(main())",
    ]
    flags = ["--target", "demand", "--model", "model", "--value", "forecast", "-o", "out.nc"]
    done = subprocess.run(
        [*command, "combine", file, *flags], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0 and "Warning" not in done.stderr, done.stderr
    expected = ce.combine(wide.set_index("date"), "demand").prediction.values
    np.testing.assert_allclose(xr.load_dataset(tmp_path / "out.nc").prediction, expected)


def test_a_comparison_is_tabled_and_drawn():
    result = ce.compare(["uniform", "mwu-anytime"], "few-good", n=4, rounds=20, paths=4)
    result.plot().savefig(io.BytesIO(), format="png", dpi=30)
    assert list(result.table.algorithm) == ["uniform", "mwu-anytime"]
