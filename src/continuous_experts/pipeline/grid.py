"""One job of the grid: an algorithm against an adversary, at every n."""

import json
from typing import Any

import xarray as xr

from ..adversaries import ADVERSARIES, COVARIANCES
from ..diffusion import continuous_match, is_independent
from ..engine.play import record, refuse_if_too_large
from ..game import discrete_match
from ..paper.audits import audit
from ..storage import stack

_CHECKPOINTS = 60


def run(
    time: str,
    algorithm: str,
    adversary: str,
    sizes: list[dict[str, int]],
    eps: list[float],
    only_largest: bool = False,
    workers: int = 1,
    **settings: Any,
) -> xr.Dataset:
    """With `only_largest`, just the largest n at which the pairing makes sense is played."""
    discrete = time == "discrete"
    opponent: Any = (ADVERSARIES if discrete else COVARIANCES).resolve(adversary)
    make: Any = discrete_match if discrete else continuous_match
    runs, skipped = {}, {}
    for size in sorted(sizes, key=lambda size: size["n"], reverse=only_largest):
        n, paths = size["n"], size["paths"] if opponent.random else 1
        refuse_if_too_large(n, paths, _CHECKPOINTS, eps, workers)
        match = make(algorithm, opponent, n, paths=paths, **settings)
        if reason := match.objection:
            skipped[n] = reason
            print(f"n = {n} is skipped: {reason}")
        else:
            runs[n] = record(match, eps, _CHECKPOINTS, audit(match), is_independent(match), workers)
            if only_largest:
                break
    dataset = stack(runs, "n", "number of experts") if runs else xr.Dataset()
    return dataset.assign_attrs(
        algorithm=algorithm, adversary=adversary, skipped=json.dumps(skipped)
    )
