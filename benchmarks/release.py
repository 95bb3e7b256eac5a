"""The engine beside that of the first release, each in its own process. They take turns."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from continuous_experts.adversaries import ADVERSARIES, COVARIANCES
from continuous_experts.algorithms import ALGORITHMS

RELEASE, ROOT = "9042887", Path(__file__).parents[1]
SERVER = """
import sys, time, continuous_experts as ce
for call in sys.stdin:
    start = time.perf_counter()
    eval(call)
    print(time.perf_counter() - start, flush=True)
"""
# What the release played in its compiled loop already.
COMPILED = {"hypergeometric", "hypergeometric-unhalved", "mwu-fixed", "mwu-anytime"}
REACTING = {"least-trusted", "comb", *COVARIANCES.classes} - {"independent"}
RULES = {name: ALGORITHMS.resolve(name) for name in ALGORITHMS.classes}


def serve(source: Path) -> "subprocess.Popen[str]":
    settings = os.environ | {"PYTHONPATH": str(source), "OPENBLAS_NUM_THREADS": "1"}
    command, pipe = [sys.executable, "-c", SERVER], subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, env=settings, text=True)


def speed_up(servers: list["subprocess.Popen[str]"], call: str, steps: int, repeats: int) -> float:
    def seconds(server: "subprocess.Popen[str]", steps: int) -> float:
        print(call.format(steps), file=server.stdin, flush=True)
        return float(server.stdout.readline())

    for server in servers:
        seconds(server, 5)  # loads or compiles the kernels
    old, new = zip(*([seconds(s, steps) for s in servers] for _ in range(repeats)), strict=True)
    return min(old) / min(new)


def report(work: str, ratios: dict[str, float], target: str) -> None:
    least, mean = min(ratios, key=ratios.get), geometric_mean(ratios.values())
    print(f"| {work} | {len(ratios)} | {mean:.3g} | {ratios[least]:.3g} ({least}) | {target} |")


def compare(servers: list["subprocess.Popen[str]"]) -> None:
    print("| Work | Games | Times faster, geometric mean | Least | Target |\n|---|--:|--:|--:|---|")
    ratios = {}
    for name, rule in RULES.items():
        opponents = dict.fromkeys(ADVERSARIES.classes, "simulate")
        opponents |= {} if rule.discrete_only else dict.fromkeys(COVARIANCES.classes, "diffuse")
        for opponent, run in opponents.items():
            if name not in COMPILED or opponent in REACTING:
                call = f"ce.{run}({name!r}, {opponent!r}, 2, {{}})"
                ratios[f"{name}, {opponent}"] = speed_up(servers, call, 10_000, 1)
    report("n = 2, one path, 10,000 rounds", ratios, "40, for each")
    rivals = RULES.keys() - COMPILED - {"uniform", "cover", "two-expert-anytime"}
    ratios = {
        name: speed_up(servers, f"ce.simulate({name!r}, 'coin-flips', 1024, {{}}, 16)", 1000, 2)
        for name in sorted(rivals)
    }
    report("rivals on coin flips, n = 1024, 16 paths, 1000 rounds", ratios, "2.5, as a mean")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE, "src"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        with serve(Path(folder, "src")) as old, serve(ROOT / "src") as new:
            compare([old, new])
