"""A combination's mean loss, beside the best expert's, the mean's, the median's and a fixed mix's.

Where an expert is absent, the best expert and the best mix are given the combination's own error.
That is the comparison which the guarantee covers.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._checks import Array
from ..reading.keys import Positions
from .groups import Combination, row_medians
from .hindsight import best_mix, least_squares
from .losses import Loss

_CHUNK_CELLS = 2**18  # of the table, whose errors are held at a time


class Scores(NamedTuple):
    rows: int
    """Those that have both a prediction and an outcome."""
    missing_forecasts: int
    rmse: float
    mean_loss: dict[str, float]
    best_expert: int
    regret: float
    bound: float | None
    worst_mix: float
    """The mean loss of each row's worst forecast. No combination can do worse."""


class _Errors(NamedTuple):
    """Forecasts less outcomes, as (rows, experts)."""

    given: Array
    """With NaN for an absent expert."""
    filled: Array
    """With the combination's error for an absent expert."""


def scores(combination: Combination, with_median: bool) -> Scores | None:
    """None if no row can be scored. If `with_median`, the last expert is the others' median."""
    arrays = combination.arrays
    n = len(combination.table.experts)
    own_errors = arrays.predictions - arrays.outcomes
    rows = np.flatnonzero(~np.isnan(own_errors))
    if not rows.size:
        return None
    loss = combination.groups[0].aggregator.loss
    if combination.level is not None:
        loss = Loss("pinball", over=1 - combination.level[rows], under=combination.level[rows])

    mix = _best_fixed_mix(combination, rows, loss)
    best, regret = _best_expert(combination, rows)
    parts, extremes = [], []
    for given, filled in _errors(combination, rows):
        real = given[:, :-1] if with_median else given
        means = np.nanmean(real, axis=1) if np.isnan(real).any() else real.mean(axis=1)
        parts.append([filled[:, best].copy(), means, row_medians(real), filled @ mix])
        extremes.append([np.nanmin(given, axis=1), np.nanmax(given, axis=1)])
    rivals = ("best_expert", "mean_of_experts", "median_of_experts", "best_fixed_mix")
    errors = {"combination": own_errors[rows], **dict(zip(rivals, np.hstack(parts), strict=True))}

    lowest, highest = np.hstack(extremes)
    bound = float(sum(arrays.bound[group.rows[-1]] for group in combination.groups))
    return Scores(
        rows=rows.size,
        missing_forecasts=int(rows.size * n - arrays.given[rows].sum()),
        rmse=float(np.sqrt(np.mean(own_errors[rows] ** 2))),
        mean_loss={name: float(loss(own, np.zeros(1)).mean()) for name, own in errors.items()},
        best_expert=best,
        regret=regret,
        bound=None if np.isnan(bound) else bound,
        worst_mix=float(np.maximum(loss(lowest, np.zeros(1)), loss(highest, np.zeros(1))).mean()),
    )


def _errors(combination: Combination, rows: Positions) -> Iterator[_Errors]:
    """A chunk of these rows at a time, to save memory."""
    arrays = combination.arrays
    chunks = rows.size * arrays.forecasts.shape[1] // _CHUNK_CELLS + 1
    for chunk in np.array_split(rows, chunks):
        outcomes = arrays.outcomes[chunk, None]
        given = arrays.forecasts[chunk] - outcomes
        own = arrays.predictions[chunk, None] - outcomes
        absent = np.isnan(given)
        yield _Errors(given, np.where(absent, own, given) if absent.any() else given)


def _best_fixed_mix(combination: Combination, rows: Positions, loss: Loss) -> Array:
    chunks = (errors.filled for errors in _errors(combination, rows))
    if loss.curvature:
        return least_squares(np.asarray(sum(errors.T @ errors for errors in chunks)))
    return best_mix(np.vstack(list(chunks)), loss)


def _best_expert(combination: Combination, rows: Positions) -> tuple[int, float]:
    """Of those present in these rows, the one to which regret is greatest; and that regret."""
    aggregators = [group.aggregator for group in combination.groups]
    regret = np.sum([aggregator.regret for aggregator in aggregators], axis=0)
    expert_loss = np.sum([aggregator.expert_loss for aggregator in aggregators], axis=0)
    for k in np.flatnonzero(expert_loss == 0):
        if np.isnan(combination.arrays.forecasts[rows, k]).all():
            regret[k] = -np.inf
    return int(regret.argmax()), float(regret.max())
