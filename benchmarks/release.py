"""This checkout's time over that of another commit: `release.py [COMMIT]`.

Each runs in its own process, and they take turns.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

RELEASE, ROOT = "b1f6012", Path(__file__).parents[1]
SERVER = """
import sys, time, numpy as np, continuous_experts as ce
rng = np.random.default_rng(0)
target = rng.normal(size=10**5)
forecasts = target[:, None] + rng.normal(rng.normal(0, 0.3, 65), 0.5, (10**5, 65))
for call in sys.stdin:
    start = time.perf_counter()
    eval(call)
    print(time.perf_counter() - start, flush=True)
"""
CALLS = [
    "simulate('hypergeometric', 'coin-flips', 1024, 1000, 16)",
    "simulate('hypergeometric', 'coin-flips', 1024, 10_000, 16, workers=2)",
    "simulate('hypergeometric', 'coin-flips', 2, 10**5)",
    "simulate('hypergeometric', 'coin-flips', 2, 10**5, prior=[2**-20, 1 - 2**-20])",
    "simulate('hypergeometric', 'coin-flips', 10**6, 200)",
    "simulate('hypergeometric', 'herd', 2, 10**5)",
    "simulate('mwu-anytime', 'coin-flips', 4096, 1000, 8)",
    "simulate('squint', 'coin-flips', 1024, 1000, 16)",
    "simulate('adanormalhedge', 'least-trusted', 2, 10**5)",
    "diffuse('hypergeometric', 'independent', 1024, 1000, 16)",
    "combine(forecasts, target)",
]


def serve(source: Path) -> "subprocess.Popen[str]":
    settings = os.environ | {"PYTHONPATH": str(source), "OPENBLAS_NUM_THREADS": "1"}
    command, pipe = [sys.executable, "-c", SERVER], subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, env=settings, text=True)


def seconds(server: "subprocess.Popen[str]", call: str) -> float:
    print(f"ce.{call}", file=server.stdin, flush=True)
    return float(server.stdout.readline())


def compare(servers: list["subprocess.Popen[str]"]) -> None:
    print("| Call | Then, s | Now, s | Ratio |\n|---|--:|--:|--:|")
    for call in CALLS:
        runs = [[seconds(server, call) for server in servers] for _ in range(6)]
        then, now = map(min, zip(*runs, strict=True))
        print(f"| `{call}` | {then:.3f} | {now:.3f} | {now / then:.2f} |")


if __name__ == "__main__":
    commit = sys.argv[1] if len(sys.argv) > 1 else RELEASE
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit, "src"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        with serve(Path(folder, "src")) as old, serve(ROOT / "src") as new:
            compare([old, new])
