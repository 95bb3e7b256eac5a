"""The RMS residual of Itô's formula for each rule's potential, as the same Brownian paths are
refined. It is the geometric mean over covariance processes and n. Order 1/2 halves it with
each fourfold refinement."""

from collections.abc import Iterator

import numpy as np

from ..claims._paths import residual_rms
from ..results import Results
from . import Row

SECTION = "3"


def rows(results: Results) -> Iterator[Row]:
    rms = residual_rms(results.one("experiments/refinement")["potential"])
    for name in rms["algorithm"].values:
        logs = np.log(rms.sel(algorithm=name).transpose("steps", ...).values).mean(axis=(1, 2))
        orders = np.r_[np.nan, -np.diff(logs) / np.diff(np.log(rms["steps"].values))]
        for steps, log, order in zip(rms["steps"].values, logs, orders, strict=True):
            yield {"algorithm": str(name), "steps": steps, "residual": np.exp(log), "order": order}
