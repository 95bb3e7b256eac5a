"""Warns of a live forecast that leans on a wild value, which no outcome has yet shown up."""

import warnings
from collections.abc import Iterator

import numpy as np

from ..._checks import Array
from ..reading.keys import Positions
from .groups import Combination

_RECENT = 200  # rows, whose errors say what is usual
_SHOWN = 8  # warnings
_FAR = 15  # usual errors, between a wild value and the rest
_LEANING = 3  # usual errors, by which it moves the prediction


def wild_value_warnings(combination: Combination) -> list[str]:
    with warnings.catch_warnings(action="ignore"):  # on medians of nothing
        found: list[str] = []
        for group in combination.groups:
            found += _warnings_for(combination, group.rows)
    if len(found) <= _SHOWN:
        return found
    return [*found[:_SHOWN], f"{len(found) - _SHOWN:,} more live forecasts lean on wild values."]


def _warnings_for(combination: Combination, rows: Positions) -> Iterator[str]:
    table, arrays = combination.table, combination.arrays
    unknown = np.isnan(table.outcomes[rows])
    live = rows[unknown & (arrays.given[rows] > 1)]
    recent = rows[~unknown][-_RECENT:]
    if not live.size:
        return
    forecasts = table.forecasts[live]  # (live rows, experts)
    # The latest outcome has a vote, so that of two experts the wild one is known.
    votes = np.column_stack([forecasts, np.tile(table.outcomes[recent[-1:]], (live.size, 1))])
    centre = np.nanmedian(votes, axis=1, keepdims=True)
    usual: Array = np.nanmedian(np.abs(votes - centre), axis=1, keepdims=True)
    if recent.size:
        errors = np.abs(table.forecasts[recent] - table.outcomes[recent, None])
        usual = np.fmax(usual, np.nanmedian(errors))

    distance = np.abs(forecasts - centre)
    pull = arrays.used[arrays.slots[live]] * distance
    for row, k in np.argwhere((distance > _FAR * usual) & (pull > _LEANING * usual)):
        name = table.experts[k]
        yield (
            f"The forecast for {table.label(live[row])} leans on {name!r}, whose "
            f"{forecasts[row, k]:.6g} is far from the usual {centre[row, 0]:.6g}. "
            f"Correct or empty that cell, or use {table.reading.options.advice(ignore=name)}."
        )
