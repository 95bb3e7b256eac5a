"""Checks along simulated paths, and the tolerance for taking continuous time in steps."""

from collections.abc import Iterable, Sequence

import numpy as np
import xarray as xr

from ..maths.ito import residual_rms
from ..results import settings_of
from ..verdicts import Check, Outcome, Tolerance, Where
from ._forms import Case

_ORDER = 0.5  # Euler's steps miss Ito's formula by steps^(-1/2)
_FITTED_ORDER = Tolerance(0.1, "sampling error of the fitted order; a wrong formula has order 0")
_SIGMAS = 5  # the tolerance for time steps, in units of the RMS residual


def largest(result: xr.Dataset, values: xr.DataArray) -> Case:
    """The largest of some values that come from a result, and how to play that path again."""
    position = values.argmax(...)
    found = values.isel(position)
    where: Where = {}
    for side in ("algorithm", "adversary"):
        if side in result.attrs:
            where[side] = result.attrs[side]
    for name, coordinate in found.coords.items():
        where[str(name)] = coordinate.item()
    if values.name == "worst_ratio":
        where["t"] = result["worst_t"].isel(position).item()
        where["eps"] = result["worst_eps"].isel(position).item()
    where["settings"] = settings_of(result)
    return Case(float(found), where)


def worst_ratios(runs: Iterable[xr.Dataset]) -> list[Case]:
    """Each run's largest ratio of regret to bound, over every path, step and eps."""
    return [largest(run, run["worst_ratio"]) for run in runs]


def extent(runs: Sequence[xr.Dataset]) -> str:
    """What the runs cover, in words."""
    sizes = [int(n) for run in runs for n in run["n"].values]
    paths = sum(int(run["worst_ratio"].count()) for run in runs)
    text = f"every step of {paths:,} paths, n from {min(sizes):,} to {max(sizes):,}"
    opponents = {run.attrs["adversary"] for run in runs if "adversary" in run.attrs}
    if len(opponents) > 1:
        text += f", {len(opponents)} sources of gains"
    return text


def order_one_half(what: str, terms: xr.DataArray) -> Check:
    """The residual of Ito's formula must fall as steps^(-1/2), under each covariance process.

    `terms` is a variable of the refinement experiment.
    """
    steps = terms["steps"].values

    def run(delta: float) -> Outcome:
        logs = xr.ufuncs.log(residual_rms(terms, delta)).mean(["algorithm", "n"], skipna=False)
        slopes, _ = np.polyfit(np.log(steps), logs.transpose("steps", "covariance"), 1)
        orders = -slopes
        errors = np.abs(orders - _ORDER)
        k = errors.argmax()
        return Outcome(-errors[k], {"covariance": logs["covariance"].values[k], "order": orders[k]})

    paths = terms.sizes["path"]
    domain = f"{paths} Brownian paths, each refined from {steps[0]} to {steps[-1]:,} steps"
    control = "the second-order term × (1 − δ)"
    return Check(what, "simulated", domain, control, run).within(_FITTED_ORDER)


def step_error(refinement: xr.Dataset, algorithms: list[str], steps: int) -> float:
    """How far a potential may stray from its continuous-time value, on a clock of so many steps.

    The refinement experiment measures each path's largest residual on its own finest clock. This is
    five times their RMS, in the worst setting, and carried to `steps` at the order 1/2.
    """
    finest = refinement["residual"].sel(algorithm=algorithms).isel(steps=-1)
    rms = float((finest**2).mean("path").max()) ** 0.5
    return float(_SIGMAS * rms * (int(finest["steps"]) / steps) ** _ORDER)


def for_time_steps(size: float) -> Tolerance:
    """A tolerance whose size comes from `step_error`."""
    return Tolerance(size, f"time steps: from {_SIGMAS} × the RMS Itô residual")
