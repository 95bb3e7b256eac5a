"""What a small job costs with nothing compiled, beside importing xarray and SciPy."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

EXAMPLE = Path(__file__).parents[1] / "examples/synthetic_forecasts.csv"
COMMAND = ["combine", str(EXAMPLE), "--target", "demand"]
REPEATS = 3

IMPORTS = "import xarray, scipy.special"
JOBS = {
    "simulate": "ce.simulate('hypergeometric', 'coin-flips', 16, 100, 8)",
    "diffuse": "ce.diffuse('hypergeometric', 'independent', 16, 100, 8)",
    "replay": "ce.replay('squint', [[1, -1, 0]] * 200)",
    "Learner": "ce.Learner('hypergeometric', 4).update([1, -1, 0, 0])",
    "lam": "ce.lam(15)",
    "combine": f"import pandas; ce.combine(pandas.read_csv(r'{EXAMPLE}', index_col=0), 'demand')",
    "continuous-experts combine": f"ce.cli.main({COMMAND})",
}


def seconds(program: str) -> float:
    """Of a new process, with an empty cache of compiled code."""
    with tempfile.TemporaryDirectory() as cache:
        settings = os.environ | {"NUMBA_CACHE_DIR": cache}
        start = time.perf_counter()
        subprocess.run(
            [sys.executable, "-c", program], env=settings, check=True, capture_output=True
        )
        return time.perf_counter() - start


if __name__ == "__main__":
    print("| First call | s | Over the imports |\n|---|--:|--:|")
    for name, call in JOBS.items():
        program = f"import continuous_experts as ce; {call}"
        turns = [(seconds(IMPORTS), seconds(program)) for _ in range(REPEATS)]
        imports, job = map(min, zip(*turns, strict=True))
        print(f"| `{name}` | {job:.2f} | {job / imports:.2f} |")
