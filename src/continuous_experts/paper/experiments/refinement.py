"""Ito's formula along the same Brownian paths, as their time steps are refined."""

import xarray as xr

from ...adversaries import COVARIANCES
from ...adversaries.base import Covariance
from ...algorithms.hypergeometric import Hypergeometric, Unhalved
from ...algorithms.mwu import AnytimeMWU, FixedTimeMWU
from ...diffusion import continuous_match
from ...engine.match import Match
from ...engine.play import audited
from ...engine.refinement import coarsened
from ...storage import labelled, stack
from ..maths.ito import TERMS
from ._ito import ItoTerms


def run(
    seed: int,
    covariances: list[str | Covariance],
    sizes: list[int],
    steps: list[int],
    paths: int,
    delta: float,
) -> xr.Dataset:
    """The terms of the formula, by algorithm, covariance, n, steps and path."""
    if any(max(steps) % count for count in steps):
        raise ValueError(f"each number of steps must divide the largest; got {steps}")
    by_rule = {}
    for rule in (FixedTimeMWU(), AnytimeMWU(), Hypergeometric(), Unhalved()):
        by_process = {}
        for process in map(COVARIANCES.resolve, covariances):
            by_n = {}
            for n in sizes:
                finest = continuous_match(rule, process, n, max(steps), paths, seed, delta=delta)
                by_steps = {count: _terms(finest, process, count) for count in steps}
                by_n[n] = stack(by_steps, "steps", "steps")
            by_process[process.label] = stack(by_n, "n", "number of experts")
        by_rule[rule.name] = stack(by_process, "covariance", "process")
    return stack(by_rule, "algorithm", "algorithm")


def _terms(finest: Match, process: Covariance, steps: int) -> xr.Dataset:
    """Plays the finest match's own paths, in only so many steps."""
    match = coarsened(finest, steps)
    audit = ItoTerms(match, process)
    variables = audit.variables(audited(match, audit))
    return xr.Dataset(labelled(variables), coords={"term": list(TERMS)})
