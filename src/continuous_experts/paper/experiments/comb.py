"""The comb at n = 2, 3, 4: its exact value, and the paper's rule simulated against it."""

import xarray as xr

from ...adversaries.comb import Comb
from ...algorithms.hypergeometric import Hypergeometric
from ...game import simulate
from ...storage import Variables, labelled
from ..maths import exact

_SIZES = [2, 3, 4]


def run(seed: int, rounds: int, paths: int) -> xr.Dataset:
    games = [
        simulate(Hypergeometric(), Comb(), n, rounds, paths, seed, checkpoints=1) for n in _SIZES
    ]
    variables: Variables = {
        "exact": ("n", [exact.comb(n, rounds) for n in _SIZES], "any player's expected regret"),
        "regret": (("n", "path"), [game["regret"].values[:, -1] for game in games], "final regret"),
    }
    return xr.Dataset(labelled(variables), {"n": _SIZES}, {"rounds": rounds})
