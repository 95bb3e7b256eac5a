"""What one column can be told to hold, from its own name and cells."""

import re

import numpy as np
import pandas as pd

from ..._checks import Array
from . import cells
from .dates import instants, is_date
from .keys import as_numbers, is_blank
from .options import Name, title
from .roles import Decision, Reading, Role

LARGEST = 1e140  # squares of differences, and long sums of them, must stay finite
FEW_ROWS = 6  # in fewer, a pattern may well be chance

TIME = re.compile(r"(.*[ _.])?(date|datetime|time|timestamp|datum|fecha|ds|when)")
UNNAMED = re.compile(r"\(column \d+\)|unnamed: ?\d+(\.\d+)?|\.\.\.1")
_HORIZON = re.compile(r".*(horizon|lead|step|ahead).*|h")
_KEY = re.compile(
    r"(.*[ _.])?id|horizon|lead([ _]?time)?|series|station|store|location|site"
    r"|quantile([ _]?level)?|tau|lat(itude)?|lon|longitude|elevation|altitude"
)
_COUNTER = re.compile(r"x|v1|#|id|index|level_0|row|rows?[ _]?names?|no\.?|nr|n")
_ROUND = re.compile(r"t|step|round|period")
_CALENDAR_WORD = re.compile(r"(.*[ _.])?(day|week|month|year)")
_CALENDAR_RANGES = {
    "year": (1000, 2999),
    "quarter": (1, 4),
    "month": (1, 12),
    "week": (0, 53),
    "day": (1, 366),
    "weekday": (0, 7),
    "hour": (0, 24),
    "minute": (0, 59),
}
_SAMPLE = 50  # cells

_DATES = Decision(Role.DATE, "it holds dates")
_TIMES = Decision(Role.DATE, "its name and its numbers are those of a time")
_ROW_NUMBERS = Decision(Role.ROW_NUMBERS, "it counts the rows")


def folded(name: Name) -> str:
    return title(name).casefold()


def is_horizon(name: Name) -> bool:
    """Whether the name is like that of a column of horizons."""
    return bool(_HORIZON.fullmatch(folded(name)))


def is_named_as_key(name: Name) -> bool:
    """Whether the name is that of a group, a level or a place."""
    return bool(_KEY.fullmatch(folded(name)))


def is_time_of_day(name: Name) -> bool:
    return folded(name) in ("hour", "minute", "time")


def quantities(reading: Reading, columns: list[Name]) -> list[Name]:
    """Those of these keys that hold numbers, and not names."""
    numeric = (Role.LEVEL, Role.DATE, Role.ISSUED)
    return [name for name in columns if reading.role_of(name) in numeric or is_horizon(name)]


def kind_of(column: pd.Series) -> Decision | None:
    """Why it holds no forecasts; or None if it may."""
    values, first_word = as_numbers(column)
    if np.isnan(values).all():
        return Decision(Role.EMPTY, "it is empty") if first_word is None else _kind_of_text(column)
    if first_word is None:
        return _kind_of_numbers(column, values)
    mixed_spellings = is_date(column.iloc[first_word]) and instants(column) is not None
    return _DATES if mixed_spellings else None


def holds_dates(column: pd.Series) -> bool:
    kind = kind_of(column)
    return kind is not None and kind.role == Role.DATE


def _kind_of_text(column: pd.Series) -> Decision:
    given = column[~is_blank(column)]
    distinct = given.drop_duplicates()
    some = distinct.iloc[:_SAMPLE]
    if 2 * sum(map(is_date, some)) <= len(some):
        return Decision(Role.TEXT, "it holds text")
    if instants(distinct) is None:
        for position, cell in enumerate(distinct):
            if not is_date(cell) and cells.number(cell, ".") is None:
                raise complaint(distinct, position, "is not a date like the others")
    return _DATES


def _kind_of_numbers(column: pd.Series, values: Array) -> Decision | None:
    name = folded(column.name)
    if not TIME.fullmatch(name) and (values[:_SAMPLE] % 1 > 0).any():
        return None  # the usual case, settled quickly
    whole = bool((values % 1 == 0).all())
    steps = np.diff(values)
    if whole and (UNNAMED.fullmatch(name) or (name == "label" and (steps > 0).all())):
        return _ROW_NUMBERS

    consecutive = whole and bool((np.diff(np.unique(values)) == 1).all())
    span = np.ptp(values)
    if consecutive and _COUNTER.fullmatch(name) and (span > 1 or values.min() in (0, 1)):
        return _ROW_NUMBERS if span + 1 == len(values) else None
    if whole and name in _CALENDAR_RANGES:
        low, high = _CALENDAR_RANGES[name]
        if low <= values.min() and values.max() <= high:
            return _TIMES
    if TIME.fullmatch(name) and not np.isnan(values).any():  # serial numbers of days or seconds
        in_order = (steps >= 0).all() or (steps <= 0).all()
        return _TIMES if in_order or (whole and not name.endswith("time")) else None
    if consecutive and _ROUND.fullmatch(name):
        return _TIMES
    if consecutive and _CALENDAR_WORD.fullmatch(name):  # "last_week" may well be a forecast
        return _TIMES if span > 1 else None
    packed = whole and len(values) >= 4 and instants(column) is not None  # as 20250519 is
    return _DATES if packed else None


def complaint(column: pd.Series, position: int, problem: str) -> ValueError:
    """An error that says where a cell is."""
    row = column.index[position]
    place = ", ".join(map(str, row[::-1])) if isinstance(row, tuple) else row
    cell = str(column.iloc[position])[:40]
    return ValueError(f"row {place}, column {column.name!r}: {cell!r} {problem}")


def require_numbers(column: pd.Series, advice: str = "", truth: bool = False) -> Array:
    values, first_word = as_numbers(column, truth)
    if first_word is not None:
        raise complaint(column, first_word, f"is not a number{advice}")
    too_large = np.abs(values) > LARGEST
    if too_large.any():
        raise complaint(column, int(too_large.argmax()), "is too large")
    return values
