"""What only a combination saved by an earlier release needs."""

import xarray as xr


def upgraded(saved: xr.Dataset, unit: float, loss_is_known: bool) -> xr.Dataset:
    """In today's format. `unit` is the loss that a gain of 1 stands for."""
    if "lateness" not in saved:  # no outcome could be late
        saved = saved.assign(lateness=0.0)
    if saved.attrs["format_version"] == 1 and not loss_is_known:  # only its learner kept the regret
        saved = saved.assign(true_regret=unit * saved["regret"])
    return saved
