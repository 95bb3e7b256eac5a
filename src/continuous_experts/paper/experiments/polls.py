"""The scale-free rule on five pollsters' approval ratings."""

import xarray as xr

from ...forecast.combination import combine
from ...forecast.combination.hindsight import best_mix
from ...forecast.combination.losses import Loss
from ...storage import Variables, labelled
from ..polling import CREDIT, polls


def run(seed: int) -> xr.Dataset:
    forecasts, target = polls()
    errors = forecasts.sub(target, axis=0).to_numpy()
    weights = best_mix(errors, Loss.choose("square", None, None))
    extra: Variables = {
        "forecast": (("t", "expert"), forecasts.to_numpy(), "each pollster's rating"),
        "best_mix": ("expert", weights, "best fixed convex mix, in hindsight"),
    }
    return combine(forecasts, target).assign(labelled(extra)).assign_attrs(credit=CREDIT)
