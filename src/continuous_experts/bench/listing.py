"""`catalogue`: what is built in."""

import inspect
from typing import Any

import numpy as np
import pandas as pd

from ..adversaries import ADVERSARIES, COVARIANCES
from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm
from ..state import Game, ask


def must_know(rule: Algorithm) -> str:
    """In advance: the horizon, or the range of the gains."""
    only_two = bool(ask(rule.objection, Game(np.full(3, 1 / 3), 10)))
    needs = {"T": rule.needs_horizon, "range": rule.needs_range, "n = 2": only_two}
    return ", ".join(name for name, needed in needs.items() if needed) or "nothing"


def catalogue(kind: str | None = None) -> pd.DataFrame:
    """The built-in algorithms, adversaries and covariance processes.

    Parameters
    ----------
    kind : {"algorithm", "adversary", "covariance"}, optional
        List only these.

    Returns
    -------
    pandas.DataFrame
        A row for each name: its ``kind``, the ``time`` in which it plays, what it ``needs`` to know
        in advance, its ``parameters``, its ``bound`` (with L = ln(1/eps)), and its ``source``.

    Examples
    --------
    >>> catalogue().set_index("name").loc["mwu-fixed", "needs"]
    'T, range'
    """
    kinds: dict[str, Any] = {"algorithm": ALGORITHMS, "adversary": ADVERSARIES}
    kinds["covariance"] = COVARIANCES
    if kind not in (None, *kinds):
        raise ValueError(f"kind must be one of {', '.join(kinds)}; got {kind!r}")
    return pd.DataFrame(
        _row(own, name, made)
        for own in ([kind] if kind else kinds)
        for name, made in kinds[own].classes.items()
    )


def _row(kind: str, name: str, made: Any) -> dict[str, str]:
    parameters = inspect.signature(made).parameters.values()
    either = kind == "algorithm" and not made.discrete_only
    return {
        "name": name,
        "kind": kind,
        "time": "either" if either else "continuous" if kind == "covariance" else "discrete",
        "needs": must_know(made()) if kind == "algorithm" else "nothing",
        "parameters": ", ".join(f"{one.name}={one.default!r}" for one in parameters),
        "bound": getattr(made, "formula", ""),
        "source": made.source,
        "about": " ".join((inspect.getdoc(made) or "").split("\n\n")[0].split()),
    }
