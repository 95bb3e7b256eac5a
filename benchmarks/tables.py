"""`continuous-experts combine` on large files, beside `pandas.read_csv`. All are processes."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

WRITE = """
import sys, numpy as np, pandas as pd
path, (rows, experts, groups) = sys.argv[1], map(int, sys.argv[2:])
rng = np.random.default_rng(0)
y = rng.normal(500, 50, rows)
table = pd.DataFrame(y[:, None] + rng.normal(0, 20, (rows, experts))).add_prefix("model_")
hours = pd.date_range("2000", periods=rows // groups, freq="h")
table = table.assign(y=y, date=hours.repeat(groups))
if groups > 1:
    table["series"] = [f"s{k % groups}" for k in range(rows)]
table.to_csv(path, index=False, float_format="%.4f")
"""
PYTHON = [sys.executable, "-c"]
COMBINE = [Path(sys.executable).with_name("continuous-experts"), "combine", "--target=y"]


def cost(command: list[object]) -> tuple[float, float]:
    """Seconds, and peak MB. This process stays small, as a child inherits its peak."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {command}")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def measure(path: Path, rows: int, experts: int, groups: int) -> None:
    subprocess.run([*PYTHON, WRITE, path, *map(str, (rows, experts, groups))], check=True)
    ours = [*COMBINE, path, *["--by=series"] * (groups > 1)]
    theirs = [*PYTHON, "import sys, pandas; pandas.read_csv(sys.argv[1])", path]
    runs = [(cost(ours), cost(theirs)) for _ in range(3)]
    (seconds, memory), (their_seconds, their_memory) = map(min, zip(*runs, strict=True))
    print(
        f"| {rows:,} × {experts} | {groups:,} | {path.stat().st_size / 1e6:.0f} | {seconds:.1f} "
        f"| {seconds / their_seconds:.1f} | {memory:.0f} | {memory / their_memory:.2f} |"
    )


HUB = """
import sys, pathlib, numpy as np, pandas as pd
folder, rng = pathlib.Path(sys.argv[1]), np.random.default_rng(0)
places, days = [f"{k:02}" for k in range(25)], pd.date_range("2024", periods=54, freq="7D")
cross = lambda **axes: pd.MultiIndex.from_product(axes.values(), names=axes).to_frame(index=False)
rows = cross(location=places, horizon=range(4), output_type_id=np.arange(1, 11) / 11)
for model in range(20):
    (own := folder / f"model-output/m{model}").mkdir(parents=True)
    for day in days[:50]:
        rows.assign(
            reference_date=day, target_end_date=day + pd.to_timedelta(7 * rows.horizon, "D"),
            output_type="quantile", value=rng.normal(90 + 20 * rows.output_type_id, 5),
        ).to_csv(own / f"{day:%F}-m{model}.csv", index=False)
truth = cross(target_end_date=days, location=places)
truth.assign(y=rng.normal(100, 5, len(truth))).to_csv(folder / "truth.csv", index=False)
"""


def measure_hub(folder: Path) -> None:
    subprocess.run([*PYTHON, HUB, folder], check=True)
    seconds, memory = cost([*COMBINE, folder / "model-output", "--outcomes", folder / "truth.csv"])
    print(f"\nA hub of a million rows in 1000 files takes {seconds:.0f} s and {memory:.0f} MB.")


if __name__ == "__main__":
    print("| Rows × experts | Groups | File, MB | s | Over pandas | Memory, MB | Over pandas |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for size in [(200_000, 100, 1), (10**5, 10, 1), (10**5, 10, 1000), (10**6, 10, 1000)]:
            measure(Path(folder, "table.csv"), *size)
        measure_hub(Path(folder))
