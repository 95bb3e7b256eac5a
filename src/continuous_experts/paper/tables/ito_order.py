"""The RMS residual of Itô's formula for each rule's potential, as the same Brownian paths are
refined. It is the geometric mean over covariance processes and n. Order 1/2 halves it with
each fourfold refinement."""

from collections.abc import Iterator

import numpy as np

from ..maths.ito import residual_rms
from ..results import Results
from . import Row

SECTION = "3"


def rows(results: Results) -> Iterator[Row]:
    rms = residual_rms(results.one("experiments/refinement")["potential"])
    steps = rms["steps"].values
    for name in rms["algorithm"].values:
        by_setting = rms.sel(algorithm=name).transpose("steps", "covariance", "n").values
        logs = np.log(by_setting).mean(axis=(1, 2))
        orders = np.append(np.nan, -np.diff(logs) / np.diff(np.log(steps)))  # from the row above
        for count, log, order in zip(steps, logs, orders, strict=True):
            yield {"algorithm": str(name), "steps": count, "residual": np.exp(log), "order": order}
