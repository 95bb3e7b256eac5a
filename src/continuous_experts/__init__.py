"""An independent companion to "Continuous Prediction with Experts' Advice".

Gains lie in [-1, 1], and regret is an expert's total gain minus the player's.
"""

import sys
from importlib import import_module
from typing import Any

from . import _released

sys.meta_path.insert(0, _released.OldNames())

# Names load on first use, so that `--help` does not wait for Numba. __init__.pyi has their types.
_HOMES = {
    "m0": "special",
    "phi": "special",
    "lam": "special",
    "quantile": "special",
    "Learner": "learner",
    "replay": "learner",
    "combine": "forecast.combination",
    "Combiner": "forecast.combination",
    "simulate": "game",
    "diffuse": "diffusion",
    "potential": "potentials",
    "adapt": "bench.adapting",
    "check": "bench.checking",
    "worst_case": "bench.worst",
    "compare": "bench.comparison",
    "catalogue": "bench.listing",
    "Game": "state",
    "State": "state",
    "Algorithm": "algorithms.base",
    "Adversary": "adversaries.base",
    "Covariance": "adversaries.base",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in ("adversaries", "algorithms", "kernels", *_released.MOVED):
        return import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
