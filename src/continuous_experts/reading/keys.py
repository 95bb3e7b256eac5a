"""Columns by what they mean: numbers are compared as numbers, and times as instants."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Array
from . import cells
from .dates import BLANK, instants, is_date


def as_text(column: Any) -> Any:
    own, distinct = pd.factorize(column)
    if distinct.dtype != object:
        distinct = pd.Index([re.sub(r"\.0$", "", cell) for cell in distinct.astype(str)])
    given = distinct.tolist()
    joined = "|".join(map(str, given))  # one test for all, as most are tidy already
    neat = distinct.inferred_type == "string" and joined.isascii() and joined == cells.tidy(joined)
    neat = neat and "| " not in joined and " |" not in joined
    text = np.array([*(given if neat else map(cells.tidy, given)), ""], dtype=object)
    return pd.Series(text[own], column.index, dtype=object)


def is_blank(column: Any) -> Any:
    return (column.isna() | column.isin(BLANK)).to_numpy()


def as_numbers(column: Any, truth: bool = False) -> tuple[Array, int | None]:
    """NaN for what is missing or is a word, and the place of the first word."""
    if column.dtype.kind in "fiub":
        return column.to_numpy(float, na_value=np.nan), None
    own, distinct = pd.factorize(column)
    if len(distinct) > 50 and all(map(is_date, distinct[:50])):  # too many to try one by one
        return np.full(len(own), np.nan), int(own.argmax())
    read = [cells.number(cell, ".", truth) for cell in distinct.tolist()]
    word = int(np.argmax(own == read.index(None))) if None in read else None
    return np.array([*read, np.nan], dtype=float)[own], word


def _meaning(cell: str) -> Any:
    if cell in BLANK or cell.isdecimal():
        return int(cell) if cell.isdecimal() else ""
    value = cells.number(cell, ".")
    if value is None or np.isnan(value):
        return cell
    return value if value.is_integer() else float(f"{value:.7g}")  # single precision, or noise


def typed(column: Any, source: Any = None) -> Any:
    """A code for each meaning. Case is ignored, unless one `source` uses both spellings."""
    own, distinct = pd.factorize(column, use_na_sentinel=False)
    with suppress(ValueError):
        if (seconds := instants(distinct)) is not None:
            return pd.factorize(seconds, use_na_sentinel=False)[0][own]
    meanings = pd.Index(list(map(_meaning, as_text(pd.Series(distinct)))), dtype=object)
    exact = pd.factorize(meanings)[0][own]
    if source is None:
        return exact
    folded = pd.factorize(meanings.map(lambda m: m.casefold() if type(m) is str else m))[0][own]
    return folded if folded.max() < exact.max() and follows(exact, join(source, folded)) else exact


def join(*parts: Any) -> Any:
    """One code for several, counting up as they first appear."""
    numbers = np.zeros(len(parts[0]), dtype=np.int64)
    for part in parts:
        numbers = pd.factorize(numbers * (part.max(initial=0) + 1) + part)[0]
    return numbers


def codes(keys: pd.DataFrame, source: Any = None) -> Any:
    return join(np.zeros(len(keys), np.int64), *(typed(c, source) for _, c in keys.items()))


def firsts(numbers: Any) -> Any:
    return np.unique(numbers, return_index=True)[1]


def follows(values: Any, numbers: Any) -> bool:
    """Whether rows with the same code have the same value."""
    seen = np.empty(numbers.max(initial=0) + 1, dtype=values.dtype)
    seen[numbers] = values
    return bool(np.array_equal(seen[numbers], values, equal_nan=True))


def matching(first: pd.DataFrame, second: pd.DataFrame) -> tuple[Any, Any]:
    """Codes that are equal where rows of two tables mean the same."""
    both = {
        k: pd.concat([as_text(first[c]), as_text(second[c])]).values for k, c in enumerate(first)
    }
    source = np.repeat([0, 1], [len(first), len(second)])
    numbers = codes(pd.DataFrame(both, range(source.size), dtype=object), source)
    return numbers[: len(first)], numbers[len(first) :]
