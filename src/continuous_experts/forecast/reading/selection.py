"""Which rows are read: those that `where` asks for, without those that hold outcomes."""

import numpy as np
import pandas as pd

from .dates import BLANK
from .keys import Mask, as_text, is_blank
from .kinds import is_horizon
from .names import matching
from .options import Name, Options, find, require
from .roles import Reading

_SHOWN = 10  # values, in a message


def rows_where(frame: pd.DataFrame, options: Options) -> Mask:
    """The rows that have one of the wanted values in each column that has a condition."""
    wanted: dict[Name, list[str]] = {}
    for name, value in options.where:
        wanted.setdefault(require(name, frame.columns), []).append(value)
    kept = np.ones(len(frame), dtype=bool)
    for name, values in wanted.items():
        rows = np.logical_or.reduce([_rows_with(frame[name], value) for value in values])
        if not (kept & rows).any():
            present = as_text(frame[name][kept]).unique()[:_SHOWN]
            raise ValueError(
                f"no row has {' or '.join(map(repr, values))} in {name!r}, "
                f"which holds such as: {', '.join(map(repr, present))}"
            )
        kept &= rows
    return kept


def _rows_with(column: pd.Series, value: str) -> Mask:
    """A value that some cell spells exactly means that spelling. Otherwise any will do."""
    if value == "":
        return is_blank(column)
    own, distinct = pd.factorize(as_text(column))
    if value in distinct and not is_horizon(column.name):
        return np.asarray(own == distinct.get_loc(value))
    cells, wanted = pd.DataFrame({0: distinct}), pd.DataFrame({0: [value]})
    theirs, ours = matching(cells, wanted, numeric=[0])
    return np.asarray((theirs == ours[0])[own])


def split_off_outcomes(
    frame: pd.DataFrame, reading: Reading
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """The forecasts and the outcomes, in a long table whose target is one of the "models"."""
    target = reading.options.target
    if reading.model is None or target is None or find(target, frame.columns) is not None:
        return frame, None
    is_outcome = np.asarray(as_text(frame[reading.model]) == str(target))
    if not is_outcome.any() or target in BLANK:
        return frame, None
    outcomes = frame[is_outcome].drop(columns=[reading.model])
    filled = [name for name, column in outcomes.items() if not is_blank(column).all()]
    return frame[~is_outcome], outcomes[filled].rename(columns={reading.value: target})
