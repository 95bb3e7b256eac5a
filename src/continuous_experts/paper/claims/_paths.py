"""Checks along simulated paths, and the allowance for taking time in steps."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr

from ..verdicts import Check, Outcome
from ._forms import Case

_SIGMAS = 5


def settings(result: xr.Dataset) -> dict[str, Any]:
    return dict(json.loads(result.attrs["parameters"]))


def extreme(result: xr.Dataset, values: xr.DataArray) -> Case:
    """The largest of some values derived from a result, and what is needed to replay it."""
    at = values.argmax(...)
    where = {key: result.attrs[key] for key in ("algorithm", "adversary") if key in result.attrs}
    where |= {str(key): value.item() for key, value in values.isel(at).coords.items()}
    if values.name == "worst_ratio":
        where |= {key: result[f"worst_{key}"].isel(at).item() for key in ("t", "eps")}
    return float(values.isel(at)), where | {"settings": settings(result)}


def ratios(runs: Iterable[xr.Dataset]) -> list[Case]:
    return [extreme(run, run["worst_ratio"]) for run in runs]


def extent(runs: list[xr.Dataset]) -> str:
    sizes = [int(n) for run in runs for n in run["n"].values]
    paths = sum(int(run["worst_ratio"].count()) for run in runs)
    opponents = {run.attrs["adversary"] for run in runs if "adversary" in run.attrs}
    against = f", {len(opponents)} sources of gains" if len(opponents) > 1 else ""
    return f"every step of {paths:,} paths, n from {min(sizes):,} to {max(sizes):,}{against}"


def residual_rms(terms: xr.DataArray, delta: float = 0.0) -> xr.DataArray:
    change, time, bracket = (terms.sel(term=k, drop=True) for k in ("change", "time", "bracket"))
    return ((change - time - (1 - delta) * bracket) ** 2).mean("path", skipna=False) ** 0.5


def order_one_half(what: str, terms: xr.DataArray) -> Check:
    """The residual of Ito's formula must fall as steps^(-1/2), under each covariance process."""
    steps = terms["steps"].values

    def run(delta: float) -> Outcome:
        logs = xr.ufuncs.log(residual_rms(terms, delta)).mean(["algorithm", "n"], skipna=False)
        orders = -np.polyfit(np.log(steps), logs.transpose("steps", "covariance"), 1)[0]
        k = np.abs(orders - 0.5).argmax()
        where = {"covariance": logs["covariance"].values[k], "order": orders[k]}
        return Outcome(-abs(orders[k] - 0.5), where)

    domain = (
        f"{terms.sizes['path']} Brownian paths, each refined from {steps[0]} to {steps[-1]:,} steps"
    )
    reason = "sampling error of the fitted order; a wrong formula has order 0"
    return Check(what, "simulated", domain, "the second-order term × (1 − δ)", run, 0.1, reason)


def step_error(refinement: xr.Dataset, algorithms: list[str], steps: int) -> float:
    """Five times the RMS of a path's largest Ito residual, carried to `steps` at order 1/2."""
    finest = refinement["residual"].sel(algorithm=algorithms).isel(steps=-1)
    rms = float((finest**2).mean("path").max()) ** 0.5
    return float(_SIGMAS * rms * (int(finest["steps"]) / steps) ** 0.5)


def time_steps(tolerance: float) -> dict[str, Any]:
    return {"tolerance": tolerance, "reason": "time steps: from 5 × the RMS Itô residual"}
