"""Theorem 5.2 with many independent Brownian experts."""

import xarray as xr

from ...algorithms.hypergeometric import Unhalved
from ...diffusion import diffuse
from ...storage import stack
from . import Size


def run(seed: int, sizes: list[Size], steps: int, delta: float) -> xr.Dataset:
    by_n = {}
    for size in sizes:
        n = size["n"]
        by_n[n] = diffuse(
            Unhalved(), "independent", n, steps, size["paths"], seed, delta=delta, checkpoints=8
        )
    return stack(by_n, "n", "number of experts")
