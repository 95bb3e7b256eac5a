"""The memory and the time that a job asks of a cluster's scheduler. Both err on the high side."""

from collections.abc import Mapping
from typing import Any, NamedTuple

Settings = Mapping[str, Any]
"""A job's share of the config."""

_START_MINUTES = 10  # to load and compile on a slow file system
_START_MEGABYTES = 1000

# For the slowest compiled rule.
_SECONDS_A_STEP = 1e-6
_SECONDS_AN_EXPERT = 2e-8  # in each step
_BYTES_AN_EXPERT = 400
_BYTES_A_PATH = 20_000

_GROUPS = 3  # of experts, that are played where a size is a bare number
_RUNS_A_COVARIANCE = 4  # in the refinement experiment


class Cost(NamedTuple):
    megabytes: int
    minutes: int


def cost(settings: Settings) -> Cost:
    return Cost(_START_MEGABYTES + _megabytes(settings), _START_MINUTES + _minutes(settings))


class _Size(NamedTuple):
    n: int
    paths: int


def _sizes(settings: Settings) -> list[_Size]:
    bare = _Size(_GROUPS, settings.get("paths", 1))
    listed = settings.get("sizes", [])
    return [_Size(size["n"], size["paths"]) if isinstance(size, dict) else bare for size in listed]


def _megabytes(settings: Settings) -> int:
    sizes = _sizes(settings)
    widest = max((size.n for size in sizes), default=0)
    paths = sum(size.paths for size in sizes)
    return (_BYTES_AN_EXPERT * widest + _BYTES_A_PATH * paths) // 10**6


def _minutes(settings: Settings) -> int:
    steps = settings.get("rounds") or settings.get("steps", 0)
    if isinstance(steps, list):
        steps = sum(steps)
    runs = _RUNS_A_COVARIANCE * len(settings["covariances"]) if "covariances" in settings else 1
    each_step = sum(
        size.paths * (_SECONDS_AN_EXPERT * size.n + _SECONDS_A_STEP) for size in _sizes(settings)
    )
    return int(runs * steps * each_step / 60)
