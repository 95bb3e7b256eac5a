"""No expert gives the outcome away: none is the error of another, signed, absolute or squared."""

import re
import warnings

import numpy as np

from ...._checks import Array
from ...._jit import Matrix
from ...._jit.arrays import Mask
from ..kinds import FEW_ROWS, folded
from ..options import Name, find
from ..table import Table

_ROWS = 200  # that are compared
_SUSPECTS = 50  # those furthest from the other forecasts
_NEARLY_ALL = 0.95  # of the rows
_MOST_DECIMALS = 6
_NAMED_AS_ERROR = re.compile(r".*(err|resid|diff|bias|loss|miss).*")


def refuse_errors_as_experts(table: Table) -> None:
    forecasts, outcomes = table.scored_sample(_ROWS)
    if len(outcomes) < FEW_ROWS or len(table.experts) < 2:
        return
    errors: dict[Name, Name] = {}  # each, and the expert whose error it is
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):  # on gaps
        # If y - a is b, then y - b is a. So the likelier error is tried first, and then left out.
        for k in _suspects(table, forecasts):
            is_its_error = _is_error_of(forecasts[:, k], forecasts, outcomes)
            sources = [name for name in table.experts[is_its_error] if name not in errors]
            if sources := [name for name in sources if name != table.experts[k]]:
                errors[table.experts[k]] = sources[0]

    options = table.reading.options
    if found := [name for name in errors if find(name, options.keep) is None]:
        raise ValueError(
            f"{found[0]!r} is the error of {errors[found[0]]!r}, so it gives the outcome away: "
            f"use {options.advice(ignore=found)}"
        )


def _suspects(table: Table, forecasts: Matrix) -> list[int]:
    """By name, and then by distance from the others."""
    median = np.nanmedian(forecasts, axis=1, keepdims=True)
    distance = np.nan_to_num(np.nanmean(np.abs(forecasts - median), axis=0))
    if len(table.experts) == 2:
        distance = -np.nan_to_num(np.nanmean(np.abs(forecasts), axis=0))  # an error is the smaller
    is_named = [bool(_NAMED_AS_ERROR.fullmatch(folded(name))) for name in table.experts]
    return list(np.lexsort((distance, is_named))[::-1][:_SUSPECTS])


def _is_error_of(column: Array, forecasts: Matrix, outcomes: Array) -> Mask:
    """For each expert, whether this column is its error, up to the rounding of the table."""
    unit = np.maximum(_last_digit(column), _last_digit(outcomes))
    error = forecasts - outcomes[:, None]
    found = np.zeros(forecasts.shape[1], dtype=bool)
    for values, slack in (
        (error, 1.5 * unit),
        (-error, 1.5 * unit),
        (np.abs(error), 1.5 * unit),
        (error**2, unit * (1 + 2 * np.abs(error))),
    ):
        given = ~np.isnan(values - column[:, None])
        spread = np.nanstd(np.where(given, values, np.nan), axis=0)
        # Rounding counts only if it is small beside the errors, or any column would pass for one.
        slack = np.where(10 * slack < spread, slack, 0) + 1e-6 * np.abs(outcomes[:, None])
        equal = np.abs(values - column[:, None]) <= slack
        rows = given.sum(axis=0)
        found |= (rows >= FEW_ROWS) & (spread > 0) & (equal.sum(axis=0) >= _NEARLY_ALL * rows)
    if found.any() and not _has_noise(column, outcomes):
        found[:] = False
    return found


def _last_digit(values: Array) -> float:
    """The unit to which they are rounded, such as 0.01; or 0."""
    known = values[~np.isnan(values)]
    for decimals in range(_MOST_DECIMALS + 1):
        if np.allclose(known, known.round(decimals), 1e-7 if decimals else 0, 0):
            return 10.0**-decimals
    return 0.0


def _has_noise(column: Array, outcomes: Array) -> bool:
    """A made-up forecast of y / 2 is the error of 3y / 2, and a perfect one is the error of 0."""
    given = ~np.isnan(column)
    if np.unique(column[given]).size < 3:
        return False
    return not abs(np.corrcoef(column[given], outcomes[given])[0, 1]) > 0.9999
