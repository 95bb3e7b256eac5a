"""Our experiment: the unhalved rule against the herd, which ends in a sprint. The largest regret
over √t passes λ(n − 1), the bound that dropping the 2 would give. The last two columns come from a
heuristic differential equation for the play before the sprint: its prediction from t = √T, and its
limit as t grows, at the best threshold."""

from collections.abc import Iterator

import xarray as xr

from ...special import lam
from ..maths import bounds
from ..results import Results
from . import Row

SECTION = "open"


def harshest(results: Results) -> Iterator[xr.Dataset]:
    """For each n, the games at the threshold that does most harm in the longest game."""
    herd = results.one("experiments/herd")
    for n in herd["n"].values:
        games = herd.sel(n=n)
        last_peaks = games["peak"].isel(rounds=-1).values  # by threshold
        yield games.isel(share=last_peaks.argmax())


def rows(results: Results) -> Iterator[Row]:
    for game in harshest(results):
        n = int(game["n"])
        yield {
            "n": n,
            "threshold": float(game["share"]),
            "T": int(game["rounds"][-1]),
            "regret / √t": float(game["peak"][-1]),
            "λ(n − 1)": lam(n - 1),
            "λ(3n − 1)": lam(3 * n - 1),
            "MWU: 2√(ln n)": float(bounds.anytime_mwu(n)),
            "before the sprint": float(game["steady"]),
            "predicted": float(game["predicted"]),
            "limit": float(game["limit"]),
        }
