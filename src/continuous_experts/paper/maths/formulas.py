"""The paper's formulas as it prints them, in 60 digits. They share no code with the library."""

from collections.abc import Callable, Sequence
from typing import Any

import mpmath

mp = mpmath.mp.clone()
mp.dps = 60

Weigher = Callable[[Any, Any, int], Any]
"""An expert's weight before normalising, from the time, its regret, and the number of experts."""


def m0(a: Any) -> Any:
    return mp.exp(a) - mp.sqrt(mp.pi * a) * mp.erfi(mp.sqrt(a))


def phi(t: Any, x: Any) -> Any:
    return mp.sqrt(t) * m0(max(mp.mpf(x), 0) ** 2 / (2 * t))


def fixed_mwu(horizon: float) -> Weigher:
    return lambda t, regret, n: mp.exp(mp.sqrt(2 * mp.log(n) / horizon) * regret)


def anytime_mwu(t: Any, regret: Any, n: int) -> Any:
    return mp.exp(mp.sqrt(mp.log(n) / t) * regret)


def slope(divisor: int) -> Weigher:
    """The player (6), with the derivative of Lemma A.2."""
    return lambda t, regret, n: mp.erfi(max(regret / divisor, 0) / mp.sqrt(2 * t))


def difference(t: Any, regret: Any, n: int) -> Any:
    """The player (15)."""
    return phi(t, regret / 2 - 1) - phi(t, regret / 2 + 1)


def weights(weigher: Weigher, t: float, regret: Sequence[float]) -> list[float]:
    raw = [weigher(mp.mpf(t), mp.mpf(entry), len(regret)) for entry in regret]
    total = mp.fsum(raw)
    return [float(entry / total) if total else 1 / len(raw) for entry in raw]
