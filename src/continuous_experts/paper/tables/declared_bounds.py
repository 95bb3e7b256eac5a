"""Each algorithm against its own declared bound, simulated: the largest ratio over every ε,
round, path and n of the discrete grid. A small ratio means that the bound is loose in these
games, and so only weakly tested. A ratio above 1 fails the build, where the bound is a theorem."""

from collections import defaultdict
from collections.abc import Iterator

from ..results import Results
from . import Row

SECTION = "rivals"


def rows(results: Results) -> Iterator[Row]:
    games = defaultdict(list)
    for run in results.all("discrete/*/*"):
        ratio = run["worst_ratio"].max("path")
        if (broken := ratio["n"][run["guaranteed"] & (ratio > 1 + 1e-9)]).size:
            raise ValueError(
                f"{run.algorithm} breaks its declared bound against {run.adversary}, "
                f"at n = {broken.values.tolist()}"
            )
        if ratio.count():
            games[run.algorithm].append(run)
    for name, runs in games.items():
        worst = max(runs, key=lambda run: round(float(run["worst_ratio"].max()), 9))
        yield {
            "algorithm": name,
            "largest ratio": float(worst["worst_ratio"].max()),
            "against": worst.adversary,
            "a theorem here": bool(worst["guaranteed"].all()),
            "source": worst.source,
        }
