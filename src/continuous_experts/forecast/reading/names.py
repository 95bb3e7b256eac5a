"""When two spellings are one name.

Names are text, so 1.1 and 1.10 are two groups. But one team writes 01 where another writes 1. So
spellings of one number, or of one word in two cases, are one name unless a single source uses both.
A source is a model, a file, or one of two tables that are being joined. Levels, horizons and times
are always numbers.
"""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from . import cells
from .dates import BLANK
from .keys import (
    Codes,
    Mask,
    as_numbers,
    as_text,
    codes,
    count,
    date_codes,
    firsts,
    join,
    number_codes,
    value_codes,
)
from .options import Name

_FROM_A_FLOAT = re.compile(r"-?\d+\.0")  # what a program makes of a whole number


def name_codes(
    column: pd.Series,
    source: Codes,
    *,
    numeric: bool = False,
    dates: pd.DataFrame | None = None,
    fractions: bool = True,
) -> Codes:
    """Codes that are equal for the spellings of one name.

    Parameters
    ----------
    source
        Each row's source.
    numeric
        The column holds quantities, so their spelling never matters.
    dates
        The rows' dates. One source may write both 7 and 7.0 for a name, but not on one date.
    fractions
        If False, 1.1 and 1.10 stay apart even when they come from two sources.
    """
    own, cells_ = pd.factorize(column, use_na_sentinel=False)
    distinct = pd.Series(cells_)
    if (by_instant := date_codes(distinct)) is not None:
        return np.asarray(by_instant[own])
    if distinct.dtype.kind == "f":
        return np.asarray(number_codes(as_numbers(distinct)[0])[own])

    text = as_text(distinct)
    spelling, meaning = value_codes(text), _meanings(text, fractions or numeric)
    if numeric or count(meaning) == count(spelling):
        return np.asarray(meaning[own])

    from_float = np.array([bool(_FROM_A_FLOAT.fullmatch(cell)) for cell in text])[own]
    spelling, meaning = spelling[own], meaning[own]
    occasion = source if dates is None else join(source, codes(dates))
    apart = _has_two_spellings(meaning, spelling, occasion, np.ones(len(own), dtype=bool))
    apart |= _has_two_spellings(meaning, spelling, source, ~from_float)
    return join(meaning, np.where(apart[meaning], spelling, 0))


def _meanings(text: pd.Series, fractions: bool) -> Codes:
    """Equal for spellings that could be one name."""

    def meaning(cell: str) -> str | float:
        if cell in BLANK:
            return ""
        if cell.isdecimal():
            return int(cell)
        value = cells.number(cell, ".")
        if value is None or np.isnan(value):
            return cell.casefold()
        if value.is_integer():
            return value
        return float(f"{value:.7g}") if fractions else cell  # to single precision

    return value_codes(pd.Series([meaning(cell) for cell in text], dtype=object))


def _has_two_spellings(meaning: Codes, spelling: Codes, source: Codes, rows: Mask) -> Mask:
    """For each meaning, whether some source spells it in two ways, among these rows."""
    uses = pd.DataFrame({"meaning": meaning, "spelling": spelling, "source": source})[rows]
    uses = uses.drop_duplicates()
    twice = uses["meaning"][uses.duplicated(["meaning", "source"])]
    return np.isin(np.arange(count(meaning)), twice)


def respelt(column: pd.Series, own: Codes) -> pd.Series:
    """With the first spelling of each name in all its rows. Dates stay as they were written."""
    distinct = column.drop_duplicates()
    if len(distinct) == count(own) or date_codes(distinct) is not None:
        return column
    return column.iloc[firsts(own)[own]].set_axis(column.index)


def matching(
    first: pd.DataFrame,
    second: pd.DataFrame,
    numeric: Collection[Name] = (),
    fractions: bool = True,
) -> tuple[Codes, Codes]:
    """Codes for two tables' rows, equal where they agree in all the columns of `first`."""
    source = np.repeat([0, 1], [len(first), len(second)])
    parts = [np.zeros(len(source), dtype=np.intp)]
    for name, column in first.items():
        both = pd.concat([as_text(column), as_text(second[name])], ignore_index=True)
        parts.append(name_codes(both, source, numeric=name in numeric, fractions=fractions))
    joined = join(*parts)
    return joined[: len(first)], joined[len(first) :]
