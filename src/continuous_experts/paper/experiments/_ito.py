"""Sums the terms of Ito's formula for a rule's potential, and for cos(t + R_1 - R_2 / 2)."""

import math
from typing import Any

import numpy as np

from ..._checks import Array
from ..._jit import Fields, Matrix, entry, helper
from ..._jit.arrays import floats
from ..._jit.sums import dot, total
from ..._jit.vectors import exp, top
from ...adversaries.base import Covariance
from ...algorithms.mwu import MWU, Rate
from ...engine.match import Match
from ...engine.rounds import Transcript
from ...special.series import mean_phi
from ...state import State
from ...storage import Variables


class _Sums(Fields):
    start: float
    change: float
    time: float
    bracket: float
    cosine_change: float
    cosine_time: float
    cosine_bracket: float
    regret: float
    lower: float
    residual: float


@helper
def _covary(own: Array, shared: Matrix, p: Array, out: Array) -> float:
    """Writes Sigma p, and returns p' Sigma p."""
    for i in range(p.size):
        out[i] = own[i] ** 2 * p[i]
    for k in range(len(shared)):
        exposure = dot(shared[k], p)
        for i in range(p.size):
            out[i] += shared[k, i] * exposure
    return dot(p, out)


@helper
def _add_cosine(
    t: float, ended: float, regret: Array, excess: Array, variance: float, sums: _Sums
) -> None:
    """`variance` is that of y = R_1 - R_2 / 2, per unit of time."""
    step, dt = excess[0] - excess[1] / 2, ended - t
    y = regret[0] - excess[0] - (regret[1] - excess[1]) / 2
    sums.cosine_change += math.cos(ended + y + step) - math.cos(t + y) + math.sin(t + y) * step
    sums.cosine_time -= math.sin(t + dt / 2 + y) * dt
    sums.cosine_bracket -= math.cos(t + dt / 2 + y) * variance * dt / 2


@helper
def _cosine_variance(shared: Matrix, sigma_p: Array, p_sigma_p: float) -> float:
    """v' Sigma v, for v = e_1 - e_2 / 2 - p / 2."""
    correlation = 0.0
    for k in range(len(shared)):
        correlation += shared[k, 0] * shared[k, 1]
    return float(1.25 - correlation - sigma_p[0] + sigma_p[1] / 2 + p_sigma_p / 4)


@helper
def _close_step(potential: float, unit: float, regret: Array, sums: _Sums) -> None:
    sums.change, sums.regret = potential - sums.start, top(regret)
    sums.residual = max(sums.residual, abs(sums.change - sums.time - sums.bracket) / unit)


# Both kernels take the derivatives at the step's first regret, but at its middle time: from the
# left end, a bias of order 1 would hide the order 1/2.


@helper
def _phi_terms(
    t: float, ended: float, regret: Array, excess: Array, weights: Array, prior: Array, own: Array,
    shared: Matrix, shrink: float, sums: _Sums, work: Array, spare: Array,
) -> None:  # fmt: skip
    sigma_p, dt, middle = work, ended - t, (t + ended) / 2
    p_sigma_p = _covary(own, shared, weights, sigma_p)
    _add_cosine(t, ended, regret, excess, _cosine_variance(shared, sigma_p, p_sigma_p), sums)
    phi_t, rate, height = spare, 0.5 / middle, 0.5 / math.sqrt(middle)
    for i in range(regret.size):
        phi_t[i] = height * exp(rate * max(shrink * (regret[i] - excess[i]), 0.0) ** 2)
    time, curvature, bracket = total(phi_t), 0.0, 0.0
    for i in range(regret.size):
        phi_ii = -2 * shrink**2 * phi_t[i] if regret[i] >= excess[i] else 0.0
        curvature += phi_ii
        bracket += phi_ii * (1 - 2 * sigma_p[i] + p_sigma_p) / 2
    sums.time += time * dt
    sums.bracket += bracket * dt
    sums.lower += (time + 2 * curvature) * dt
    unit = regret.size * math.sqrt(ended)
    _close_step(unit * mean_phi(ended, shrink, 0.0, regret, prior, work, spare), unit, regret, sums)


@helper
def _soft_maximum(eta: float, x: Array, out: Array) -> tuple[float, float]:
    """LogSumExp, and the softmax's mean of x."""
    leader = top(x)
    for i in range(x.size):
        out[i] = exp(eta * (x[i] - leader))
    mass = total(out)
    return leader + math.log(mass) / eta, dot(out, x) / mass


@helper
def _softmax_terms(
    t: float, ended: float, regret: Array, excess: Array, weights: Array, own: Array,
    shared: Matrix, rate: Rate, bound: Rate, sums: _Sums, work: Array, spare: Array,
) -> None:  # fmt: skip
    dt, middle = ended - t, (t + ended) / 2
    p_sigma_p = _covary(own, shared, weights, work)
    _add_cosine(t, ended, regret, excess, _cosine_variance(shared, work, p_sigma_p), sums)
    eta = rate.fixed + rate.decaying / math.sqrt(middle)
    if rate.decaying:
        for i in range(regret.size):
            work[i] = regret[i] - excess[i]
        potential, mean = _soft_maximum(eta, work, spare)
        sums.time += (potential - mean) / (2 * middle) * dt
    sums.bracket += eta / 2 * (1 - p_sigma_p) * dt
    potential, _ = _soft_maximum(rate.fixed + rate.decaying / math.sqrt(ended), regret, spare)
    _close_step(potential, bound.fixed + bound.decaying * math.sqrt(ended), regret, sums)


@entry
def _follow(
    times: Matrix, regret: Matrix, excess: Matrix, weights: Matrix, prior: Array, own: Matrix,
    shared: Any, shrink: float, rates: Any, totals: Any,
) -> None:  # fmt: skip
    """With MWU's rate and bound in `rates`, or with none for the paper's potential."""
    work, spare = np.empty(prior.size), np.empty(prior.size)
    _each_step(
        times, regret, excess, weights, prior, own, shared, shrink, rates, totals, work, spare
    )


@helper
def _each_step(
    times: Matrix, regret: Matrix, excess: Matrix, weights: Matrix, prior: Array, own: Matrix,
    shared: Any, shrink: float, rates: Any, totals: Any, work: Array, spare: Array,
) -> None:  # fmt: skip
    for k in range(len(regret)):
        t, ended = times[0, min(k, times.shape[1] - 1)], times[1, min(k, times.shape[1] - 1)]
        step, sums = (t, ended, regret[k], excess[k], weights[k]), totals[min(k, totals.size - 1)]
        j = min(k, len(own) - 1)
        if rates.size:
            _softmax_terms(*step, own[j], shared[j], rates[0], rates[1], sums, work, spare)
        else:
            _phi_terms(*step, prior, own[j], shared[j], shrink, sums, work, spare)


class Terms:
    detailed = True

    def __init__(self, match: Match, process: Covariance) -> None:
        rule: Any = match.rule
        self._process, self._shrink, self._rates = process, 1.0, Rate.named(np.empty(0))
        opening = State(match.game, match.clock.start, np.zeros((1, match.game.n)))
        self.start = [rule.potential(opening).item()] + [0.0] * (len(_Sums.__annotations__) - 1)
        if isinstance(rule, MWU):
            rate = rule.constants(match.game)
            bound = rule.bound(State(match.game, 1.0, opening.regret), np.ones(1)) * (rate > 0)
            self._rates = Rate.named(np.r_[rate, bound])
        else:
            self._shrink = 1 / rule.divisor

    def follow(self, transcript: Transcript, totals: Array) -> None:
        t, after, weights, _, excess = transcript
        rows = slice(1 if hasattr(self._process.loadings, "constant") else None)
        before = State(after.game, t, after.regret[rows] - excess[rows])
        _follow(
            floats([np.ravel(t), np.ravel(after.t)]), after.regret, excess, weights,
            after.game.prior, *self._process.exposures(before, weights[rows]), self._shrink,
            self._rates, _Sums.named(totals).ravel(),
        )  # fmt: skip

    def variables(self, totals: Any) -> Variables:
        sums, terms = _Sums.named(totals)[:, 0], ("change", "time", "bracket")
        by_term = ("term", "path")
        return {
            "potential": (
                by_term,
                [sums[k] for k in terms],
                "terms of Ito's formula for Phi(t, R)",
            ),
            "cosine": (
                by_term,
                [sums[f"cosine_{k}"] for k in terms],
                "the same for cos(t + R_1 - R_2 / 2)",
            ),
            "start": ("path", sums["start"], "initial potential"),
            "regret": ("path", sums["regret"], "final regret"),
            "lower": ("path", sums["lower"], "integral of Phi_t + 2 sum Phi_ii; 0 for MWU"),
            "residual": (
                "path",
                sums["residual"],
                "largest residual over the bound (MWU) or n sqrt t",
            ),
        }
