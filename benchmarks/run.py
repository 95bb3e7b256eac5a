"""Speed and memory, as ratios within one run. Prints Markdown tables."""

import os
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"  # before NumPy loads

import baselines
import numpy as np

import continuous_experts as ce

Work = Callable[[], object]
RULE = "hypergeometric"
coins = partial(ce.simulate, RULE, "coin-flips")


def seconds(*works: Work, repeats: int) -> list[float]:
    """The least time of each. They take turns, so that all meet the same machine."""
    times = np.empty((repeats, len(works)))
    for repeat, k in np.ndindex(times.shape):
        start = time.perf_counter()
        works[k]()
        times[repeat, k] = time.perf_counter() - start
    return times.min(axis=0).tolist()


def race(name: str, ours: Work, rivals: dict[str, Work], repeats: int) -> float:
    ours()  # warm-up: loads or compiles the kernels
    own, *theirs = seconds(ours, *rivals.values(), repeats=repeats)
    for rival, other in zip(rivals, theirs, strict=True):
        cells = [name, f"{own:.3f}", rival, f"{other:.3f}", f"{other / own:.3g}"]
        print(f"| {' | '.join(cells)} |")
    return own


def speed() -> None:
    print("| Work | s | Beside | s | Times faster |\n|---|--:|---|--:|--:|")
    size = (1024, 1000, 16)
    rivals = {
        "the rule with `scipy.special.erfi`": partial(baselines.erfi_rule, *size),
        "anytime Hedge in NumPy": partial(baselines.hedge, *size),
    }
    own = race("`simulate`, n = 1024", partial(coins, *size), rivals, 7)
    rivals = {"drawing its normals": partial(baselines.normals, *size)}
    race("`diffuse`, n = 1024", partial(ce.diffuse, RULE, "independent", *size), rivals, 7)

    rivals = {"`mwu-anytime`": partial(ce.simulate, "mwu-anytime", "coin-flips", *size)}
    rivals["`nested-hedge`"] = partial(ce.simulate, "nested-hedge", "coin-flips", *size)
    race(
        "`ladder`, n = 1024",
        partial(ce.simulate, "ladder", "coin-flips", *size),
        rivals,
        7,
    )

    rivals = {"one worker": partial(coins, 1024, 10_000, 16)}
    race("`simulate`, two workers", partial(coins, 1024, 10_000, 16, workers=2), rivals, 7)

    rivals = {"the NumPy loop": partial(baselines.erfi_rule, 2, 10**5, 1)}
    race("one path, n = 2", partial(coins, 2, 10**5), rivals, 1)
    race("one path, two groups", partial(coins, 2, 10**5, prior=[2**-20, 1 - 2**-20]), rivals, 1)

    rng = np.random.default_rng(0)
    target = rng.normal(size=10**5)
    data = target[:, None] + rng.normal(rng.normal(0, 0.3, 65), 0.5, (10**5, 65)), target
    rivals = {
        "river's EWARegressor": partial(baselines.river_ewa, *data),
        "ML-Poly in NumPy": partial(baselines.ml_poly, *data),
    }
    race("`combine`, 1e5 × 65", partial(ce.combine, *data), rivals, 3)

    values, out = rng.normal(size=(2, 16 * 1024))
    (exp,) = seconds(partial(np.exp, values, out=out), repeats=1000)
    each = own / np.prod(size)
    calls = each / (exp / values.size)
    print(f"\nAn expert-round takes {each * 1e9:.1f} ns, or {calls:.1f} calls of `np.exp`.\n")


def peak_megabytes(work: Work) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def scaling() -> None:
    print("| n, rounds, paths | Time, relative | Peak MB of arrays |\n|---|--:|--:|")
    sizes = [
        (1024, 1000, 16),
        (10240, 1000, 16),
        (1024, 10000, 16),
        (1024, 1000, 160),
        (10**6, 1000, 1),
    ]
    works = [partial(coins, *size) for size in sizes]
    times = seconds(*works, repeats=2)
    for size, work, taken in zip(sizes, works, times, strict=True):
        print(
            f"| {', '.join(map(str, size))} | {taken / times[0]:.1f} | {peak_megabytes(work):.1f} |"
        )


if __name__ == "__main__":
    speed()
    scaling()
