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


def _is_named_as_error(name: Name) -> bool:
    return bool(_NAMED_AS_ERROR.fullmatch(folded(name)))


def _suspects(table: Table, forecasts: Matrix) -> list[int]:
    """The likeliest first: those named like errors, and then those furthest from the others."""
    if len(table.experts) > 2:
        oddness = np.abs(forecasts - np.nanmedian(forecasts, axis=1, keepdims=True))
    else:
        oddness = -np.abs(forecasts)  # of two, the error is the one nearer 0
    mean_oddness = np.nan_to_num(np.nanmean(oddness, axis=0))

    def suspicion(k: int) -> tuple[bool, float]:
        return _is_named_as_error(table.experts[k]), mean_oddness[k]

    return sorted(range(len(table.experts)), key=suspicion)[::-1][:_SUSPECTS]


def _is_error_of(column: Array, forecasts: Matrix, outcomes: Array) -> Mask:
    """For each expert, whether this column is its error, up to the rounding of the table."""
    found = np.zeros(forecasts.shape[1], dtype=bool)
    unit = max(_last_digit(column), _last_digit(outcomes))
    if _follows_exactly(column, outcomes):
        return found
    rounding = 1.5 * unit  # half a unit each for the column, the forecast and the outcome
    single_precision = 1e-6 * np.abs(outcomes[:, None])
    error = forecasts - outcomes[:, None]
    for values, slack in (
        (error, rounding),
        (-error, rounding),
        (np.abs(error), rounding),
        (error**2, unit * (1 + 2 * np.abs(error))),
    ):
        given = ~np.isnan(values - column[:, None])
        equal = np.abs(values - column[:, None]) <= slack + single_precision
        # Where the error or the forecast is about 0, honest columns agree too.
        telling = given & (np.abs(values) > 2 * slack) & (np.abs(forecasts) > 2 * rounding)
        is_exact = np.abs(values - column[:, None]) <= single_precision
        found |= _in_nearly_all(equal, given) & _in_nearly_all(equal, telling)
        found |= _in_nearly_all(is_exact, given & (values != 0) & (forecasts != 0))
    return found


def _in_nearly_all(holds: Mask, rows: Mask) -> Mask:
    """For each expert, whether it holds in nearly all of these rows, and they are not too few."""
    enough = rows.sum(axis=0) >= FEW_ROWS
    return np.asarray(enough & ((holds & rows).sum(axis=0) >= _NEARLY_ALL * rows.sum(axis=0)))


def _last_digit(values: Array) -> float:
    """The unit to which they are rounded, such as 0.01; or 0."""
    known = values[~np.isnan(values)]
    for decimals in range(_MOST_DECIMALS + 1):
        if np.allclose(known, known.round(decimals), rtol=1e-7 if decimals else 0, atol=0):
            return 10.0**-decimals
    return 0.0


def _follows_exactly(column: Array, outcomes: Array) -> bool:
    """Whether it is nearly constant, or a line in the outcome. In made-up tables such columns are
    each other's errors by accident: y / 2 is the error of 3y / 2.
    """
    given = ~np.isnan(column)
    if np.unique(column[given]).size < 3:
        return True
    unexplained = 1 - np.corrcoef(column[given], outcomes[given])[0, 1] ** 2
    is_rounding = np.sqrt(unexplained) * column[given].std() < _last_digit(column)
    return bool(unexplained < 2e-4 or (unexplained < 0.5 and is_rounding))
