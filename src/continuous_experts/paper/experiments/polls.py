"""The scale-free rule on five pollsters' approval ratings."""

import xarray as xr

from ...combination import combine
from ...combination.hindsight import best_mix
from ...combination.losses import Loss
from ...storage import labelled
from ..polling import CREDIT, polls


def run(seed: int) -> xr.Dataset:
    forecasts, target = polls()
    weights = best_mix(forecasts.sub(target, axis=0).to_numpy(), Loss.choose("square", None, None))
    extra = labelled(
        {
            "forecast": (("t", "expert"), forecasts.to_numpy(), "each pollster's rating"),
            "best_mix": ("expert", weights, "best fixed convex mix, in hindsight"),
        }
    )
    return combine(forecasts, target).assign(extra).assign_attrs(credit=CREDIT)
