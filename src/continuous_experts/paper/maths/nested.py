"""Nested Hedge from its definition, in 60 digits. It shares no code with the library."""

from collections.abc import Callable, Sequence
from typing import Any

from .formulas import mp

At = Callable[..., tuple[Any, Any]]
Schedule = tuple[Any, list[tuple[Any, At]]]
"""b, and each learner's share and schedule."""

_TIE = mp.mpf(10) ** -40


def free(learners: int) -> Schedule:
    b = mp.sqrt(3)
    return b, [
        (mp.mpf(2) ** -k, lambda t, k=k: (k, k * b * mp.sqrt(t))) for k in range(1, learners + 1)
    ]


def holder(b: Any, c: Any, top: Any, rho: Any) -> At:
    """From t, its rate over theta, and its cost."""

    def at(t: int) -> tuple[Any, Any]:
        if t == 0:
            return 1, 0
        v = c * mp.sqrt(t) / rho ** mp.floor(mp.log(c * mp.sqrt(t), rho) + _TIE)
        kappa = (top - 1) ** 2 / mp.mpf(rho - 1)
        cost = b * mp.sqrt(t) * (1 + ((min(v, top) - 1) ** 2 + kappa) / (2 * v))
        return v if v < top - _TIE else 1, cost

    return at


def tuned(n: float, m: int) -> Schedule:
    top = mp.mpf(m + 2)
    r = top ** (mp.mpf(1) / m)
    b = mp.sqrt(2 * mp.log(n) / (top**2 / r - 2 * top / (top + 1)))
    return b, [(1 / mp.mpf(2 * m), holder(b, r**k, top, top**2)) for k in range(2 * m)]


def root_2(last: int) -> Schedule:
    pairs = [(rho, c) for rho in range(2, last + 1) for c in range(1, rho * (rho - 1) + 1)]
    return 1, [(mp.mpf(rho * (rho - 1)) ** -2, holder(1, c, rho, rho)) for rho, c in pairs]


def weights(
    schedule: Schedule, t: int, regret: Sequence[float], prior: Sequence[float]
) -> list[float]:
    (b, learners), mixed = schedule, mp.zeros(len(prior), 1)
    theta = b / mp.sqrt(t)
    for share, at in learners:
        eta = theta * at(t)[0]
        tilted = mp.matrix([p * mp.exp(eta * r) for p, r in zip(prior, regret, strict=True)])
        trust = share * mp.exp(theta * (mp.log(sum(tilted)) / eta - at(t - 1)[1]))
        mixed += trust * tilted / sum(tilted)
    return [float(x) for x in mixed / sum(mixed)]


def bound(schedule: Schedule, t: int, eps: float) -> float:
    b, learners = schedule
    theta = b / mp.sqrt(t)
    terms = [w * mp.exp(mp.log(eps) / at(t)[0] - theta * at(t)[1]) for w, at in learners]
    return float(-mp.log(sum(terms)) / theta)
