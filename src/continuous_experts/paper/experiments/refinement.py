"""Ito's formula along one Brownian path, as its time steps are refined."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from ..._checks import Array
from ...adversaries import COVARIANCES
from ...adversaries.base import Covariance
from ...algorithms.hypergeometric import Hypergeometric, Unhalved
from ...algorithms.mwu import MWU, AnytimeMWU, FixedTimeMWU
from ...diffusion import continuous_match
from ...engine.loop import Clock, Match, Stretch, play
from ...engine.player import choose
from ...state import Game, State
from ...storage import Variables, labelled, stack
from ..maths.calculus import logsumexp_t, phi_t, phi_xx


class Coarsened(Covariance):
    """A process whose normals are sums over the steps of a finer clock."""

    def __init__(self, process: Covariance, fine: Clock, steps: int) -> None:
        self.process, self.name = process, process.label
        self.factors, self.own_noise = process.factors, process.own_noise
        lengths = np.diff(fine(np.arange(fine.steps // steps + 1)))
        self.shares = np.sqrt(lengths / lengths.sum())  # the same within every coarse step

    def loadings(self, state: State, weights: Array) -> tuple[Any, Array]:
        return self.process.loadings(state, weights)

    def draw(self, rng: np.random.Generator, t: Array, game: Game) -> Array:
        fine = self.process.draw(rng, np.repeat(t, self.shares.size), game)
        return np.einsum("sjd,j->sd", fine.reshape(len(t), self.shares.size, -1), self.shares)


class _Terms:
    """Sums the terms of Ito's formula for the potential, and for cos(t + R_1 - R_2 / 2)."""

    def __init__(self, match: Match) -> None:
        self.match = match
        self.potential, self.cosine = np.zeros((2, 3, match.paths))  # change, dt term, bracket term
        self.start, self.regret, self.lower, self.residual = np.zeros((4, match.paths))

    def observe(self, stretch: Stretch) -> None:
        rule: Any = self.match.rule
        before, after, paths = stretch.before, stretch.after, stretch.paths
        dt, n, p = after.t - before.t, before.game.n, choose(rule, before)
        t = before.t + dt / 2  # from the left end, a bias of order 1 would hide the order 1/2
        own, shared = self.match.opponent.loadings(before, p)  # type: ignore[attr-defined]

        def sigma(v: Array) -> Array:
            exposure = np.einsum("...ki,...i->...k", shared, v)
            return own**2 * v + np.einsum("...ki,...k->...i", shared, exposure)

        sigma_p = sigma(p)
        p_sigma_p = (p * sigma_p).sum(axis=1, keepdims=True)
        if isinstance(rule, MWU):
            eta = rule.rate(before.game, t)
            time = 0 * p_sigma_p if rule.needs_horizon else logsumexp_t(t, eta, before.regret)
            bracket, scale = eta / 2 * (1 - p_sigma_p), rule.bound(after, np.ones(1))
        else:
            x, scale = before.regret / rule.divisor, n * np.sqrt(after.t)
            time, curvature = phi_t(t, x), phi_xx(t, x) / rule.divisor**2
            bracket = curvature * (1 - 2 * sigma_p + p_sigma_p) / 2
            self.lower[paths] += (time + 2 * curvature).sum(axis=1) * dt
        first, last = rule.potential(before)[:, 0], rule.potential(after)[:, 0]
        self.potential[:, paths] += last - first, time.sum(axis=1) * dt, bracket.sum(axis=1) * dt
        change, time, bracket = self.potential[:, paths]
        self.residual[paths] = np.maximum(
            self.residual[paths], abs(change - time - bracket) / scale
        )
        self.regret[paths] = after.regret.max(axis=1)
        if stretch.steps.start == 1:
            self.start[paths] = first

        y, z = (state.regret[:, 0] - state.regret[:, 1] / 2 for state in (before, after))
        v = np.eye(1, n)[0] - np.eye(1, n, 1)[0] / 2 - p / 2  # dy = v . dG
        self.cosine[:, paths] += (
            np.cos(after.t + z) - np.cos(before.t + y) + np.sin(before.t + y) * (z - y),
            -np.sin(t + y) * dt,
            -np.cos(t + y) * (v * sigma(v)).sum(axis=1) * dt / 2,
        )

    def variables(self) -> Variables:
        return {
            "potential": (("term", "path"), self.potential, "terms of Ito's formula for Phi(t, R)"),
            "cosine": (("term", "path"), self.cosine, "the same for cos(t + R_1 - R_2 / 2)"),
            "start": ("path", self.start, "initial potential"),
            "regret": ("path", self.regret, "final regret"),
            "lower": ("path", self.lower, "integral of Phi_t + 2 sum Phi_ii; 0 for MWU"),
            "residual": (
                "path",
                self.residual,
                "largest residual over the bound (MWU) or n sqrt t",
            ),
        }


def run(
    seed: int, covariances: list[str], sizes: list[int], steps: list[int], paths: int, delta: float
) -> xr.Dataset:
    if any(max(steps) % count for count in steps):
        raise ValueError(f"each number of steps must divide the largest; got {steps}")

    def one(rule: Any, name: str, n: int, count: int) -> xr.Dataset:
        process = COVARIANCES.resolve(name)
        fine = continuous_match(rule, process, n, max(steps), paths, seed, delta=delta)
        coarse = Coarsened(process, fine.clock, count)
        terms = _Terms(
            match := replace(fine, opponent=coarse, clock=replace(fine.clock, steps=count))
        )
        for stretch in play(match):
            terms.observe(stretch)
        return xr.Dataset(labelled(terms.variables()), {"term": ["change", "time", "bracket"]})

    def refined(rule: Any, name: str) -> xr.Dataset:
        by_n = {
            n: stack({c: one(rule, name, n, c) for c in steps}, "steps", "steps") for n in sizes
        }
        return stack(by_n, "n", "number of experts")

    by_rule = {
        rule.name: stack(
            {name: refined(rule, name) for name in covariances}, "covariance", "process"
        )
        for rule in (FixedTimeMWU(), AnytimeMWU(), Hypergeometric(), Unhalved())
    }
    return stack(by_rule, "algorithm", "algorithm")
