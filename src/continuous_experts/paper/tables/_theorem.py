"""The rows that every theorem's table has."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ..maths.intervals import mean_and_margin
from . import Row


def against_bound(runs: list[xr.Dataset], quantiles: bool = False) -> Iterator[Row]:
    for run in runs:
        for n in run["n"].values:
            last = run.sel(n=n).isel(t=-1)
            root = np.sqrt(float(last["t"]))
            mean, margin = mean_and_margin(last["regret"] / root)
            worst = last.isel(path=int(np.nanargmax(last["worst_ratio"])))
            yield {
                "gains": run.attrs["adversary"],
                "n": n,
                "paths": int(last["regret"].count()),
                "final regret / √t": mean,
                "± 95%": margin,
                "bound / √t": float(worst["bound"]) / root,
                "largest ratio": float(worst["worst_ratio"]),
                "at t": float(worst["worst_t"]),
            } | ({"at ε": float(worst["worst_eps"])} if quantiles else {})
