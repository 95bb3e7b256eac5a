"""The unhalved rule against the herd, and the limit that a differential equation suggests.

One lone expert wins while its weight is below a threshold, the `share`. Otherwise the herd of the
other n - 1 wins. In the steady state the lone expert keeps just that share of the weight. This ties
the herd's regret b sqrt t to its own, a sqrt t, and Ito's formula leaves one equation:

    d(Phi / sqrt t) / d ln t = D - Phi / (2 sqrt t), with the drift D of the paper's Section 6.
"""

import numpy as np
import xarray as xr
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import erfi

from ..._jit.mode import compiled_if_large
from ...adversaries.herd import Herd
from ...algorithms.hypergeometric import Unhalved
from ...game import simulate
from ...special import lam, m0
from ...storage import Variables, labelled, stack
from ..maths.calculus import lone_drift

_LENGTHS = 13  # of games, spaced evenly in ln T
_SHORTEST = 10  # rounds
_SHARES_FOR_LIMIT = np.linspace(0.2, 0.49, 30)
_LEAST_A = 0.1  # a still rises here
_LARGEST_A = 30.0  # a falls here, and erfi(a / sqrt 2) is still finite


def run(seed: int, sizes: list[int], shares: list[float], rounds: int) -> xr.Dataset:
    by_n = {}
    for n in sizes:
        by_share = {share: _play(n, share, rounds) for share in shares}
        by_n[n] = stack(by_share, "share", "the herd's threshold")
    limits = [max(_stationary_a(n, share) for share in _SHARES_FOR_LIMIT) for n in sizes]
    limit: Variables = {
        "limit": ("n", limits, "the equation's stationary point, at the best share")
    }
    return stack(by_n, "n", "number of experts").assign(labelled(limit))


def _play(n: int, share: float, rounds: int) -> xr.Dataset:
    """Games of several lengths, each ending in a sprint. The longest also tests the equation."""
    lengths = np.unique(np.rint(np.geomspace(_SHORTEST, rounds, _LENGTHS)).astype(int))
    prior = [1 / n, 1 - 1 / n]
    with compiled_if_large(rounds, 2):  # or the short games would run, slowly, as Python
        games = [simulate(Unhalved(), Herd(share), 2, length, prior=prior) for length in lengths]
    peaks = [game["worst_ratio"].item() * lam(3 * n - 1) for game in games]

    before_sprint = games[-1].isel(path=0, t=slice(-1))  # only the last checkpoint is after it
    a = before_sprint["regret"] / np.sqrt(before_sprint["t"])
    start = a.sel(t=np.sqrt(rounds), method="nearest")
    end = a.isel(t=-1)
    predicted = solve_ivp(
        lambda log_t, now: [_speed(now[0], n, share)],
        t_span=(np.log(float(start["t"])), np.log(float(end["t"]))),
        y0=[float(start)],
        rtol=1e-9,
        atol=1e-9,
    )
    variables: Variables = {
        "peak": ("rounds", peaks, "largest regret / sqrt t in a game of this length"),
        "steady": ((), float(end), "regret / sqrt t at the last checkpoint before the sprint"),
        "predicted": ((), predicted.y[0, -1], "the same by the equation, started at t = sqrt T"),
    }
    return xr.Dataset(labelled(variables), coords={"rounds": lengths})


def _stationary_a(n: int, share: float) -> float:
    return brentq(_speed, _LEAST_A, _LARGEST_A, args=(n, share))


def _speed(a: float, n: int, share: float) -> float:
    """da / d ln t, by the equation."""
    lone_weight = erfi(a / np.sqrt(2))
    clone_weight = lone_weight * (1 - share) / (share * (n - 1))  # of each in the herd
    b = _regret_with_weight(clone_weight)
    db_da = clone_weight / lone_weight * np.exp((a**2 - b**2) / 2)
    potential = m0(a**2 / 2) + (n - 1) * m0(b**2 / 2)  # Phi / sqrt t
    its_slope_in_a = -np.sqrt(np.pi / 2) * (lone_weight + (n - 1) * clone_weight * db_da)
    return float((lone_drift(a, b, n) - potential / 2) / its_slope_in_a)


def _regret_with_weight(weight: float) -> float:
    """The b with erfi(b / sqrt 2) = weight. It compares logarithms, as erfi spans 400 decades."""

    def excess(b: float) -> float:
        return float(np.log(erfi(b / np.sqrt(2))) - np.log(weight))

    return brentq(excess, 1e-300, _LARGEST_A + 1, xtol=1e-14)
