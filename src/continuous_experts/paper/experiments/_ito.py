"""An audit that sums the terms of Ito's formula along each path. maths/ito.py names the terms.

It does so for two functions at once: the rule's own potential Phi(t, R), and, as a function that
has nothing to do with the rule, cos(t + y) with y = R_1 - R_2 / 2.

Derivatives are taken at a step's first regret, but at its middle time. Taken at its first time,
they would have a bias of order 1, which would hide the order 1/2 that the claims look for.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from ..._jit import Fields, Matrix, helper
from ..._jit.arrays import floats
from ..._jit.declare import lean_entry
from ..._jit.sums import dot, total
from ..._jit.vectors import exp, top
from ...adversaries.base import Covariance
from ...algorithms.hypergeometric import Hypergeometric
from ...algorithms.mwu import MWU
from ...engine.match import Match
from ...engine.rounds import Transcript
from ...special.series import mean_phi
from ...state import State
from ...storage import Variables


class _Sums(Fields):
    """What is kept for one path."""

    start: float  # Phi at the first time
    change: float
    time: float
    bracket: float
    lower: float  # the integral of Phi_t + 2 sum_i Phi_ii, which Lemma 4.1 puts below the drift
    residual: float  # the largest |change - time - bracket| so far, in the rule's own unit
    regret: float  # to the best expert
    cosine_angle: float  # t + y, at the latest time
    cosine_gradient: float  # the integral of the cosine's gradient against dR
    cosine_time: float
    cosine_bracket: float


class _Block(NamedTuple):
    """Steps of one path, or one step of several paths. An array with one row serves all rows."""

    t: Array
    ended: Array
    regret: Matrix
    """After the step."""
    excess: Matrix
    """How much the step added to the regret."""
    weights: Matrix
    own: Matrix
    shared: Array
    """The loadings, [row, factor, expert]: Sigma = diag(own^2) + shared' shared."""


class _Scratch(NamedTuple):
    """Vectors with an entry for each expert."""

    regret_before: Array
    sigma_p: Array
    work: Array
    spare: Array


class _MWU(NamedTuple):
    """MWU's rate is fixed + decaying / sqrt t."""

    fixed: float
    decaying: float
    bound_at_1: float
    """Its bound on regret at t = 1. With a decaying rate, the bound grows as sqrt t."""


class ItoTerms:
    """The audit, for a match of MWU or of a hypergeometric rule against `process`."""

    detailed = True

    def __init__(self, match: Match, process: Covariance) -> None:
        rule, game = match.rule, match.game
        opening = State(game, match.clock.start, np.zeros((1, game.n)))
        self.start = [0.0] * len(_Sums.__annotations__)
        self.start[0] = np.asarray(rule.potential(opening)).item()
        self._first_time = match.clock.start
        self._process = process
        self._scratch = _Scratch(*np.empty((len(_Scratch._fields), game.n)))

        self._constant_loadings = None
        if hasattr(process.loadings, "constant"):
            self._constant_loadings = process.exposures(opening, game.prior[None])

        self._potential: _MWU | float
        if isinstance(rule, MWU):
            bound = rule.bound(State(game, 1.0, opening.regret), np.ones(1))
            fixed, decaying = rule.constants(game)
            self._potential = _MWU(fixed, decaying, np.asarray(bound).item())
        else:
            assert isinstance(rule, Hypergeometric)
            self._potential = 1 / rule.divisor

    def follow(self, transcript: Transcript, totals: Matrix) -> None:
        t, after, weights, _, excess = transcript
        if self._constant_loadings:
            own, shared = self._constant_loadings
        else:
            before = State(after.game, t, after.regret - excess)
            own, shared = self._process.exposures(before, weights)
        times = floats(t).ravel(), floats(after.t).ravel()
        block = _Block(*times, after.regret, excess, weights, own, shared)
        sums = _Sums.named(totals).ravel()
        if isinstance(self._potential, _MWU):
            _follow_mwu(block, self._potential, self._scratch, sums)
        else:
            _follow_phi(block, self._potential, after.game.prior, self._scratch, sums)

    def variables(self, totals: Matrix) -> Variables:
        sums = _Sums.named(totals)[:, 0]
        potential = [sums["change"], sums["time"], sums["bracket"]]
        cosine_rise = np.cos(sums["cosine_angle"]) - math.cos(self._first_time)
        cosine_change = cosine_rise - sums["cosine_gradient"]
        cosine = [cosine_change, sums["cosine_time"], sums["cosine_bracket"]]
        unit = "the bound (MWU) or n sqrt t"
        return {
            "potential": (("term", "path"), potential, "terms of Ito's formula for Phi(t, R)"),
            "cosine": (("term", "path"), cosine, "the same for cos(t + R_1 - R_2 / 2)"),
            "start": ("path", sums["start"], "initial potential"),
            "regret": ("path", sums["regret"], "final regret"),
            "lower": ("path", sums["lower"], "integral of Phi_t + 2 sum Phi_ii; 0 for MWU"),
            "residual": ("path", sums["residual"], f"largest residual over {unit}"),
        }


# Each rule plays the gradient of its own potential, so the gradient's integral against dR is 0.


@lean_entry
def _follow_phi(
    block: _Block, scale: float, prior: Array, scratch: _Scratch, totals: NDArray[np.void]
) -> None:
    """For Phi(t, R) = sum_i phi(t, scale R_i), with the derivatives of Lemma A.2."""
    before, sigma_p, work, spare = scratch
    for row in range(len(block.regret)):
        sums = totals[min(row, totals.size - 1)]
        t, ended, p_sigma_p = _begin_step(block, row, scratch, sums)
        dt = ended - t
        middle = (t + ended) / 2

        phi_t = work
        rate = 0.5 / middle
        height = 0.5 / math.sqrt(middle)
        for i in range(before.size):
            phi_t[i] = height * exp(rate * max(scale * before[i], 0.0) ** 2)
        time = total(phi_t)
        curvature = 0.0
        bracket = 0.0
        for i in range(before.size):
            phi_ii = -2 * scale**2 * phi_t[i] if before[i] >= 0 else 0.0
            variance = 1 - 2 * sigma_p[i] + p_sigma_p  # of R_i
            curvature += phi_ii
            bracket += phi_ii * variance / 2
        sums.time += time * dt
        sums.bracket += bracket * dt
        sums.lower += (time + 2 * curvature) * dt

        regret = block.regret[row]
        unit = regret.size * math.sqrt(ended)
        potential = unit * mean_phi(ended, scale, 0.0, regret, prior, work, spare)
        _end_step(potential, unit, regret, sums)


@lean_entry
def _follow_mwu(block: _Block, rule: _MWU, scratch: _Scratch, totals: NDArray[np.void]) -> None:
    """For Phi(t, R) = LogSumExp, with the derivatives of Appendix B."""
    for row in range(len(block.regret)):
        sums = totals[min(row, totals.size - 1)]
        t, ended, p_sigma_p = _begin_step(block, row, scratch, sums)
        dt = ended - t
        middle = (t + ended) / 2

        eta = rule.fixed + rule.decaying / math.sqrt(middle)
        sums.bracket += eta / 2 * (1 - p_sigma_p) * dt
        unit = rule.bound_at_1
        if rule.decaying:
            potential, mean = _log_sum_exp(eta, scratch.regret_before, scratch.work)
            sums.time += (potential - mean) / (2 * middle) * dt
            unit *= math.sqrt(ended)

        regret = block.regret[row]
        last_eta = rule.fixed + rule.decaying / math.sqrt(ended)
        potential, _ = _log_sum_exp(last_eta, regret, scratch.work)
        _end_step(potential, unit, regret, sums)


@helper
def _log_sum_exp(eta: float, x: Array, work: Array) -> tuple[float, float]:
    """ln(sum_i exp(eta x_i)) / eta, and the mean of x under weights exp(eta x)."""
    leader = top(x)
    for i in range(x.size):
        work[i] = exp(eta * (x[i] - leader))
    mass = total(work)
    return leader + math.log(mass) / eta, dot(work, x) / mass


@helper
def _begin_step(
    block: _Block, row: int, scratch: _Scratch, sums: _Sums
) -> tuple[float, float, float]:
    """What is the same for every rule. Returns the step's two times, and p' Sigma p.

    It writes the scratch's `regret_before` and `sigma_p`, and adds the cosine's terms.
    """
    t = block.t[min(row, block.t.size - 1)]
    ended = block.ended[min(row, block.ended.size - 1)]
    own = block.own[min(row, len(block.own) - 1)]
    shared = block.shared[min(row, len(block.shared) - 1)]
    regret, excess, p = block.regret[row], block.excess[row], block.weights[row]
    before, sigma_p = scratch.regret_before, scratch.sigma_p

    for i in range(p.size):
        before[i] = regret[i] - excess[i]
        sigma_p[i] = own[i] ** 2 * p[i]
    sigma_12 = 0.0
    for k in range(len(shared)):
        sigma_12 += shared[k, 0] * shared[k, 1]
        exposure = dot(shared[k], p)
        for i in range(p.size):
            sigma_p[i] += shared[k, i] * exposure
    p_sigma_p = dot(p, sigma_p)

    # dy = v . dG with v = e_1 - e_2 / 2 - p / 2, so y has the variance v' Sigma v in unit time.
    variance = 1.25 - sigma_12 - sigma_p[0] + sigma_p[1] / 2 + p_sigma_p / 4
    y = before[0] - before[1] / 2
    dy = excess[0] - excess[1] / 2
    dt = ended - t
    sums.cosine_angle = ended + y + dy
    sums.cosine_gradient -= math.sin(t + y) * dy
    sums.cosine_time -= math.sin(t + dt / 2 + y) * dt
    sums.cosine_bracket -= math.cos(t + dt / 2 + y) * variance * dt / 2
    return t, ended, p_sigma_p


@helper
def _end_step(potential: float, unit: float, regret: Array, sums: _Sums) -> None:
    sums.change = potential - sums.start
    sums.regret = top(regret)
    sums.residual = max(sums.residual, abs(sums.change - sums.time - sums.bracket) / unit)
