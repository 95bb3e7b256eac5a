"""The unhalved rule against the herd, and the limit that a differential equation suggests.

In the herd's steady state the lone expert keeps a share s of the weight. That ties the clones'
regret b sqrt t to its own, a sqrt t, and Ito's formula leaves one equation:
d(Phi / sqrt t) / d ln t = D - Phi / (2 sqrt t), with the drift D of the paper's Section 6.
"""

import numpy as np
import xarray as xr
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import erfi

from ...adversaries.herd import Herd
from ...algorithms.hypergeometric import Unhalved
from ...game import simulate
from ...special import lam, m0
from ...storage import Variables, labelled, stack
from ..maths.calculus import lone_drift

_FAR = 30.0  # erfi(_FAR / sqrt 2) is still finite


def _speed(a: float, n: int, share: float) -> float:
    """da / d ln t."""
    lone = erfi(a / np.sqrt(2))
    clone = lone * (1 - share) / (share * (n - 1))
    b = brentq(lambda b: np.log(erfi(b / np.sqrt(2)) / clone), 1e-300, _FAR + 1, xtol=1e-14)
    potential = m0(a**2 / 2) + (n - 1) * m0(b**2 / 2)
    db_da = clone / lone * np.exp((a**2 - b**2) / 2)
    slope = -np.sqrt(np.pi / 2) * (lone + (n - 1) * clone * db_da)
    return float((lone_drift(a, b, n) - potential / 2) / slope)


def _limit(n: int, share: float) -> float:
    return brentq(_speed, 0.1, _FAR, (n, share))


def _one(n: int, share: float, rounds: int) -> xr.Dataset:
    """Games of several lengths, each ending in a sprint. The longest also tests the equation."""
    lengths = np.unique(np.rint(np.geomspace(10, rounds, 13)).astype(int))
    prior = [1 / n, 1 - 1 / n]
    games = [simulate(Unhalved(), Herd(share), 2, length, prior=prior) for length in lengths]
    peaks = [game["worst_ratio"].item() * lam(3 * n - 1) for game in games]

    steady = (games[-1]["regret"] / np.sqrt(games[-1]["t"])).isel(path=0, t=slice(-1))
    start = steady.sel(t=np.sqrt(rounds), method="nearest")
    span = np.log([float(start["t"]), float(steady["t"][-1])]).tolist()
    flow = solve_ivp(
        lambda _, a: [_speed(a[0], n, share)], span, [float(start)], rtol=1e-9, atol=1e-9
    )
    variables: Variables = {
        "peak": ("rounds", peaks, "largest regret / sqrt t in a game of this length"),
        "steady": (
            (),
            float(steady[-1]),
            "regret / sqrt t at the last checkpoint before the sprint",
        ),
        "predicted": ((), flow.y[0, -1], "the same by the equation, started at t = sqrt T"),
    }
    return xr.Dataset(labelled(variables), {"rounds": lengths})


def run(seed: int, sizes: list[int], shares: list[float], rounds: int) -> xr.Dataset:
    by_n = {
        n: stack({s: _one(n, s, rounds) for s in shares}, "share", "the herd's threshold")
        for n in sizes
    }
    limits = [max(_limit(n, share) for share in np.linspace(0.2, 0.49, 30)) for n in sizes]
    limit = labelled({"limit": ("n", limits, "the equation's stationary point, at the best share")})
    return stack(by_n, "n", "number of experts").assign(limit)
