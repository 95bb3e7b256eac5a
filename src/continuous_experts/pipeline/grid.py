"""One job of the grid: an algorithm against an adversary, at every n."""

import json
from typing import Any

import xarray as xr

from ..diffusion import continuous_match, is_independent
from ..engine.play import record, refuse_if_too_large
from ..game import discrete_match
from ..paper.audits import audit
from ..storage import stack
from .entries import Given, build

_CHECKPOINTS = 60


def run(
    time: str,
    algorithm: Given,
    adversary: Given,
    sizes: list[dict[str, int]],
    eps: list[float],
    only_largest: bool = False,
    workers: int = 1,
    **settings: Any,
) -> xr.Dataset:
    """With `only_largest`, just the largest n at which the pairing makes sense is played."""
    discrete = time == "discrete"
    rule = build(algorithm, "algorithms")
    opponent = build(adversary, "adversaries" if discrete else "covariances")
    make: Any = discrete_match if discrete else continuous_match
    runs, skipped = {}, {}
    for size in sorted(sizes, key=lambda size: size["n"], reverse=only_largest):
        n, paths = size["n"], size["paths"] if opponent.random else 1
        refuse_if_too_large(n, paths, _CHECKPOINTS, eps, workers)
        match = make(rule, opponent, n, paths=paths, **settings)
        if reason := match.objection:
            skipped[n] = reason
            print(f"n = {n} is skipped: {reason}")
        else:
            runs[n] = record(match, eps, _CHECKPOINTS, audit(match), is_independent(match), workers)
            if only_largest:
                break
    dataset = stack(runs, "n", "number of experts") if runs else xr.Dataset()
    about = " ".join((type(opponent).__doc__ or "").strip().split("\n\n")[0].split())
    return dataset.assign_attrs(
        about=about, algorithm=rule.label, adversary=opponent.label, skipped=json.dumps(skipped)
    )
