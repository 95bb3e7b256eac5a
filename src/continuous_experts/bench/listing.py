"""`catalogue`: what is built in."""

import inspect

import numpy as np
import pandas as pd

from .._registry import Registry
from ..adversaries import ADVERSARIES, COVARIANCES
from ..adversaries.base import Adversary, Covariance, Opponent
from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm
from ..state import Game, ask

_KINDS: dict[str, Registry[Algorithm] | Registry[Adversary] | Registry[Covariance]] = {
    "algorithm": ALGORITHMS,
    "adversary": ADVERSARIES,
    "covariance": COVARIANCES,
}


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
    if kind not in (None, *_KINDS):
        raise ValueError(f"kind must be one of {', '.join(_KINDS)}; got {kind!r}")
    return pd.DataFrame(
        _row(own_kind, name, cls)
        for own_kind in ([kind] if kind else _KINDS)
        for name, cls in _KINDS[own_kind].classes.items()
    )


def _row(kind: str, name: str, cls: type[Algorithm | Opponent]) -> dict[str, str]:
    if issubclass(cls, Algorithm):
        time = "discrete" if cls.discrete_only else "either"
        needs, bound = must_know(cls()), cls.formula
    else:
        time = "continuous" if kind == "covariance" else "discrete"
        needs, bound = "nothing", ""
    parameters = inspect.signature(cls).parameters.values()
    first_paragraph = (inspect.getdoc(cls) or "").split("\n\n")[0]
    return {
        "name": name,
        "kind": kind,
        "time": time,
        "needs": needs,
        "parameters": ", ".join(f"{one.name}={one.default!r}" for one in parameters),
        "bound": bound,
        "source": cls.source,
        "about": " ".join(first_paragraph.split()),
    }
