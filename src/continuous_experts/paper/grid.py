"""One result of the grid: an algorithm against an adversary or a covariance process, at every n."""

import json
from typing import NamedTuple

import xarray as xr

from ..adversaries.base import Adversary, Covariance, Opponent
from ..algorithms.base import Algorithm
from ..diffusion import continuous_match, is_independent
from ..engine.match import Match
from ..engine.play import play_to_dataset, refuse_if_too_large
from ..game import discrete_match
from ..storage import stack
from .audits import audit

_CHECKPOINTS = 60


class Settings(NamedTuple):
    """A pairing's share of the config."""

    sizes: list[dict[str, int]]
    """Each has an `n`, and a number of `paths`."""
    eps: list[float]
    seed: int
    rounds: int = 0
    """In discrete time. The next two are for continuous time."""
    steps: int = 0
    delta: float | None = None
    only_largest: bool = False
    """Whether to play just the largest n at which the pairing makes sense."""


def run(rule: Algorithm, opponent: Opponent, settings: Settings, workers: int = 1) -> xr.Dataset:
    """The results of `simulate` or `diffuse`, stacked along n."""
    results = {}
    skipped = {}
    for size in sorted(settings.sizes, key=lambda size: size["n"], reverse=settings.only_largest):
        n = size["n"]
        paths = size["paths"] if opponent.random else 1
        refuse_if_too_large(n, paths, _CHECKPOINTS, settings.eps, workers)
        match = _match(rule, opponent, n, paths, settings)
        if reason := match.objection:
            skipped[n] = reason
            print(f"n = {n} is skipped: {reason}")
            continue
        independent = is_independent(match)
        results[n] = play_to_dataset(
            match, settings.eps, _CHECKPOINTS, audit(match), independent, workers
        )
        if settings.only_largest:
            break
    dataset = stack(results, "n", "number of experts") if results else xr.Dataset()
    return dataset.assign_attrs(
        about=_summary(opponent),
        algorithm=rule.label,
        adversary=opponent.label,
        skipped=json.dumps(skipped),
    )


def _match(rule: Algorithm, opponent: Opponent, n: int, paths: int, settings: Settings) -> Match:
    seed = settings.seed
    if isinstance(opponent, Covariance):
        return continuous_match(
            rule, opponent, n, settings.steps, paths, seed, delta=settings.delta
        )
    assert isinstance(opponent, Adversary)
    return discrete_match(rule, opponent, n, settings.rounds, paths, seed)


def _summary(opponent: Opponent) -> str:
    """The first paragraph of its docstring, on one line."""
    first_paragraph = (type(opponent).__doc__ or "").strip().split("\n\n")[0]
    return " ".join(first_paragraph.split())
