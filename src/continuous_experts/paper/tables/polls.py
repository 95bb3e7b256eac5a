"""RMSE, in percentage points, of combining five pollsters to match FiveThirtyEight's approval
rating. A rule that needs the data's range is given the tightest one, known only in
hindsight. Data: FiveThirtyEight, as shipped in river's TrumpApproval."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ..results import Results
from . import Row

SECTION = "forecasts"


def rows(results: Results) -> Iterator[Row]:
    polls = results.one("experiments/polls")

    def rmse(prediction: xr.DataArray) -> xr.DataArray:
        squares: xr.DataArray = (prediction - polls["outcome"]) ** 2
        return squares.mean("t") ** 0.5

    errors = {profile.algorithm: profile["polling_rmse"] for profile in results.all("profiles/*")}
    errors[polls.algorithm] = rmse(polls["prediction"])
    errors["best pollster, in hindsight"] = rmse(polls["forecast"]).min("expert")
    errors["best fixed mix, in hindsight"] = rmse(polls["forecast"] @ polls["best_mix"])
    played = {name: float(error) for name, error in errors.items() if not np.isnan(error)}
    for name in sorted(played, key=lambda name: played[name]):
        yield {"forecast": name, "RMSE": played[name]}
