"""The comb at n = 2, 3, 4: its exact value, and the paper's rule simulated against it."""

import xarray as xr

from ...adversaries.comb import Comb
from ...algorithms.hypergeometric import Hypergeometric
from ...game import simulate
from ...storage import Variables, labelled
from ..maths import exact

_SIZES = [2, 3, 4]  # where the comb is known to be optimal, as T grows


def run(seed: int, rounds: int, paths: int) -> xr.Dataset:
    regrets = []
    for n in _SIZES:
        games = simulate(Hypergeometric(), Comb(), n, rounds, paths, seed, checkpoints=1)
        regrets.append(games["regret"].values[:, -1])
    variables: Variables = {
        "exact": ("n", [exact.comb(n, rounds) for n in _SIZES], "any player's expected regret"),
        "regret": (("n", "path"), regrets, "final regret"),
    }
    return xr.Dataset(labelled(variables), coords={"n": _SIZES}, attrs={"rounds": rounds})
