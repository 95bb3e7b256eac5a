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

    def rmse(prediction: xr.DataArray) -> float:
        return float(((prediction - polls["outcome"]) ** 2).mean("t").min() ** 0.5)

    found = {
        profile.algorithm: float(profile["polling_rmse"]) for profile in results.all("profiles/*")
    }
    found |= {
        polls.algorithm: rmse(polls["prediction"]),
        "best pollster, in hindsight": rmse(polls["forecast"]),
        "best fixed mix, in hindsight": rmse(polls["forecast"] @ polls["best_mix"]),
    }
    for name in sorted((k for k in found if not np.isnan(found[k])), key=found.__getitem__):
        yield {"forecast": name, "RMSE": found[name]}
