"""Columns as text, as numbers, and as codes.

A column's codes are whole numbers from 0, one for each row, and equal where the rows mean the same.
Nearly every question about a table's structure is a question about codes.
"""

from contextlib import suppress

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._checks import Array
from . import cells
from .dates import BLANK, instants, is_date

Codes = NDArray[np.intp]
Mask = NDArray[np.bool_]
Positions = NDArray[np.intp]

_LAST_BITS = 1e-12  # the relative difference that two parsers, or two formats, may make
_SAMPLE = 50  # distinct cells that are enough to tell what a column holds


def as_text(column: pd.Series) -> pd.Series:
    """Tidy text, with "" for what is missing, and with 7 for the float 7.0."""
    own, distinct = pd.factorize(column)
    if distinct.dtype == object or isinstance(distinct.dtype, pd.StringDtype):
        written = distinct.tolist()
    else:
        written = [cell.removesuffix(".0") for cell in distinct.astype(str)]
    if not (distinct.inferred_type == "string" and _are_tidy(written)):
        written = [cells.tidy(cell) for cell in written]
    text = np.array([*written, ""], dtype=object)  # a missing cell has the code -1
    return pd.Series(text[own], column.index, dtype=object, name=column.name)


def _are_tidy(written: list[str]) -> bool:
    """One test for all the cells, as most columns are tidy already."""
    joined = "|".join(written)
    padded = "| " in joined or " |" in joined
    return joined.isascii() and not padded and joined == cells.tidy(joined)


def is_blank(column: pd.Series) -> Mask:
    return np.asarray(column.isna() | column.isin(BLANK))


def as_numbers(column: pd.Series, truth: bool = False) -> tuple[Array, int | None]:
    """The values, with NaN for a blank or a word; and the position of the first word, if any.

    With `truth`, TRUE and FALSE are 1 and 0.
    """
    if column.dtype.kind in "fiub":
        return column.to_numpy(float, na_value=np.nan), None
    own, distinct = pd.factorize(column)
    if len(distinct) > _SAMPLE and all(map(is_date, distinct[:_SAMPLE])):
        return np.full(len(own), np.nan), int(own.argmax())  # too many to try one by one
    read = [cells.number(cell, ".", truth) for cell in distinct.tolist()]
    first_word = int(np.argmax(own == read.index(None))) if None in read else None
    return np.array([*read, np.nan], dtype=float)[own], first_word


def value_codes(values: "Array | Codes | pd.Series") -> Codes:
    """Equal for equal values. All that are missing share one code."""
    return np.asarray(pd.factorize(values, use_na_sentinel=False)[0])


def number_codes(values: Array) -> Codes:
    """Equal for numbers that differ only by noise, as 0.15 and its single-precision form do."""
    with np.errstate(all="ignore"):
        digits = np.where(np.abs(values) < 1000, 7, 12)  # a large number may be a time, or an ID
        scale = 10.0 ** (digits - 1 - np.floor(np.log10(np.abs(values))))
        rounded = np.rint(values * scale) / scale
        exact = (values % 1 == 0) | ~np.isfinite(rounded)
    return value_codes(np.where(exact, values, rounded))


def date_codes(distinct: pd.Series) -> Codes | None:
    """Equal for equal instants. None unless the column holds dates."""
    with suppress(ValueError):  # if day and month cannot be told apart, they are only text
        seconds = instants(distinct)
        if seconds is not None:
            return value_codes(seconds)
    return None


def column_codes(column: pd.Series) -> Codes:
    """Dates are compared as instants, and the rest as text. See `names` for other spellings."""
    own, cells_ = pd.factorize(column, use_na_sentinel=False)
    distinct = pd.Series(cells_)
    meaning = date_codes(distinct)
    if meaning is None and distinct.dtype.kind == "f":
        meaning = number_codes(as_numbers(distinct)[0])
    if meaning is None:
        meaning = value_codes(as_text(distinct))
    return np.asarray(meaning[own])


def codes(columns: pd.DataFrame) -> Codes:
    """Equal for rows that agree in every column."""
    none = np.zeros(len(columns), dtype=np.intp)
    return join(none, *(column_codes(column) for _, column in columns.items()))


def join(first: Codes, *others: Codes) -> Codes:
    """Equal where all these codes are. They count up in order of first appearance."""
    joined = value_codes(first)
    for other in others:
        joined = value_codes(joined * (other.max(initial=0) + 1) + other)
    return joined


def count(own: Codes) -> int:
    """The number of different codes."""
    return int(own.max(initial=-1)) + 1


def firsts(own: Codes) -> Positions:
    """The first row with each code."""
    first = np.full(count(own), len(own))
    np.minimum.at(first, own, np.arange(len(own)))
    return first


def follows(values: Array | Codes, own: Codes) -> bool:
    """Whether rows with the same code have the same value, up to a float's last bits."""
    seen = np.empty(count(own), dtype=values.dtype)
    seen[own] = values
    if values.dtype.kind == "f":
        return bool(np.allclose(seen[own], values, _LAST_BITS, 0, equal_nan=True))
    return bool(np.array_equal(seen[own], values))


def one_each(own: Codes, size: int, values: Array) -> tuple[Array, Positions]:
    """The value, or NaN, for each of `size` codes; and the rows that disagree with it."""
    given = np.flatnonzero(~np.isnan(values))
    found = np.full(size, np.nan)
    found[own[given]] = values[given]
    agrees = np.isclose(found[own[given]], values[given], _LAST_BITS, 0)
    return found, given[~agrees]


def agree(values: Array, own: Codes) -> bool:
    """As `follows`, but a missing value agrees with any."""
    return not one_each(own, count(own), values)[1].size


def sample(size: int, most: int) -> slice:
    """At most `most` of `size` rows, evenly spread."""
    return slice(None, None, size // most + 1)
