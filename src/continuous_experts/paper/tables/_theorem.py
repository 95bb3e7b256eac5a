"""The rows that every theorem's table has."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ...bench.intervals import mean_and_margin
from . import Row


def against_bound(runs: list[xr.Dataset], quantiles: bool = False) -> Iterator[Row]:
    """A row for each run and n. With `quantiles`, it says at which eps the ratio is largest."""
    for run in runs:
        for n in run["n"].values:
            end = run.sel(n=n).isel(t=-1)
            root_t = np.sqrt(float(end["t"]))
            mean, margin = mean_and_margin(end["regret"] / root_t)
            worst_path = end.isel(path=int(np.nanargmax(end["worst_ratio"])))
            row = {
                "gains": run.attrs["adversary"],
                "n": n,
                "paths": int(end["regret"].count()),
                "final regret / √t": mean,
                "± 95%": margin,
                "bound / √t": float(worst_path["bound"]) / root_t,
                "largest ratio": float(worst_path["worst_ratio"]),
                "at t": float(worst_path["worst_t"]),
            }
            if quantiles:
                row["at ε"] = float(worst_path["worst_eps"])
            yield row
