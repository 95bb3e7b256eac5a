"""Dates as people write them, read only to put rows in order. A label stays as it was written."""

import datetime
import re
import warnings
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from ..._checks import Array

HOUR, DAY = 3600, 86400  # in seconds
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
BLANK = ["", "NA", "N/A", "#N/A", "NaN", "nan", "NaT", "<NA>", "NULL", "null", "None"]

_MONTH = rf"({'|'.join(MONTHS)})[a-z]*"
_DATE_FORMS = [
    r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}.*",  # 2025-05-19, 19.5.25
    r"\d{4}[-/ :]?[qwm]\d\d?(-\d)?",  # 2025Q2, 2025-W21
    r"q\d[-/ ]?\d{4}",  # Q2 2025
    r"\d{4}[-/]\d\d?|\d\d?/\d{4}",  # 2025-05, 5/2025
    r"\d\d?:\d\d.*",  # 17:30
    rf".*\d[ ./-]*{_MONTH}.*",  # 19 May 2025
    rf"(\w+,? )?{_MONTH}[ ./-]*\d.*",  # Monday, May 19
]
_DATE = re.compile("|".join(_DATE_FORMS), re.IGNORECASE)
_PACKED = re.compile(r"(19|20)\d\d[01]\d[0-3]\d([0-2]\d)?(\.0)?")  # 20250519, with an hour or not
_PERIOD = re.compile(r"\d{4}\W?[qwm]\d\d?(-\d)?|q\d\W?\d{4}", re.IGNORECASE)
_YEAR = re.compile(r"\d{4}")
_SHORT_YEAR = re.compile(rf"\d\d?([-/.]) ?\d\d?\1 ?\d\d|(\d\d?[ -])?{_MONTH}[ -]\d\d$", re.I)
_SHORT_FORMATS = [
    *("%b-%y", "%b %y", "%d-%b-%y", "%d %b %y", "%y-%m-%d"),
    *("%d/%m/%y", "%d.%m.%y", "%d-%m-%y"),
    *("%m/%d/%y", "%m.%d.%y", "%m-%d-%y"),
]


def is_date(cell: object) -> bool:
    if isinstance(cell, datetime.date | datetime.time | pd.Period | np.datetime64):
        return True
    return isinstance(cell, str) and bool(_DATE.fullmatch(cell.strip()))


def weekdays(seconds: Array) -> Array:
    """From 0 for Monday to 6 for Sunday."""
    return (seconds // DAY + 3) % 7  # 1 January 1970 was a Thursday


def instants(column: pd.Series) -> Array | None:
    """Seconds since 1970, with NaN for blanks; None unless all the rest are dates with a year."""
    own, distinct = pd.factorize(column)
    if isinstance(distinct, pd.PeriodIndex):
        distinct = distinct.to_timestamp()
    if isinstance(distinct, pd.DatetimeIndex):
        return np.append(_seconds(distinct), np.nan)[own] if len(distinct) else None
    if not any(is_date(cell) or _PACKED.fullmatch(str(cell)) for cell in distinct[:3]):
        return None
    seconds = _parsed(tuple(distinct.tolist()))
    return None if seconds is None else seconds[own]


@lru_cache(maxsize=2)  # each step of a reading asks for the same dates
def _parsed(distinct: tuple[object, ...]) -> Array | None:
    """The seconds of each, and then a NaN for the missing cells, whose code is -1."""
    text = pd.Index([str(cell).strip() for cell in distinct], dtype=object)
    seconds = np.full(len(text) + 1, np.nan)
    given = np.flatnonzero(~text.isin(BLANK))
    with warnings.catch_warnings(action="ignore"):  # about guessing the format
        seconds[given] = _in_format(text[given], "ISO8601")
        rest = given[np.isnan(seconds[given])]
        # Each spelling is read apart, as each model may have its own.
        shapes = text[rest].str.replace(r"\d{1,2}|[^\W\d]+", "x", regex=True)
        for shape in shapes.unique():
            alike = rest[shapes == shape]
            read = _read_alike(text[alike], seconds)
            if read is None:
                return None
            seconds[alike] = read
    return seconds


def _seconds(dates: pd.DatetimeIndex) -> Array:
    ticks = pd.to_datetime(dates, utc=True).tz_localize(None).to_numpy("datetime64[us]")
    return np.where(np.isnat(ticks), np.nan, ticks.astype(np.int64) / 1e6)


def _in_format(text: pd.Index, form: str) -> Array:
    return _seconds(pd.to_datetime(text, format=form, errors="coerce", utc=True))


def _read_alike(text: pd.Index, others: Array) -> Array | None:
    """Dates of one shape, in which day and month may be either way round.

    It believes the way that meets the `others` most often, and then the one that is in order.
    """
    ways = [seconds for seconds in _ways(text) if not np.isnan(seconds).any()]
    if not ways:
        return None
    met = [np.isin(seconds, others).sum() for seconds in ways]
    ways = [seconds for seconds, own in zip(ways, met, strict=True) if own == max(met)]
    for direction in (1, -1):
        ordered = [seconds for seconds in ways if (direction * np.diff(seconds) >= 0).all()]
        if ordered:
            return min(ordered, key=np.ptp)
    if any((np.argsort(seconds) != np.argsort(ways[0])).any() for seconds in ways):
        raise ValueError(f"the date {text[0]!r} could have its day or month first: use YYYY-MM-DD")
    return min(ways, key=np.ptp)


def _ways(text: pd.Index) -> Iterator[Array]:
    """The seconds, in each format that the first cell could have."""
    first = text[0]
    if not _YEAR.search(first):
        clock = {0: "", 1: " %H:%M"}.get(first.count(":"), " %H:%M:%S")
        for form in _SHORT_FORMATS if _SHORT_YEAR.match(first) else ():
            yield _in_format(text, form + clock)
    elif _PACKED.fullmatch(first):
        digits = text.str.removesuffix(".0")
        yield _in_format(digits, "%Y%m%d" if len(digits[0]) == 8 else "%Y%m%d%H")
    elif _PERIOD.fullmatch(first):
        yield _in_format(pd.Index([_first_day(cell.casefold()) for cell in text]), "ISO8601")
    elif re.search(_MONTH, first, re.IGNORECASE):
        yield _in_format(text, "mixed")  # no one format fits "May" and "June", or "Sep" and "Sept"
    else:
        forms = [guess_datetime_format(first, dayfirst=day_first) for day_first in (True, False)]
        for form in dict.fromkeys(filter(None, forms)):
            yield _in_format(text, form)


def _first_day(period: str) -> str | None:
    """Of a quarter, a month or an ISO week."""
    year = _YEAR.search(period)
    part = re.search(r"(?P<kind>[qwm])(?P<number>\d\d?)(-(?P<day>\d)$)?", _YEAR.sub("", period))
    if not (year and part):
        return None
    number = int(part["number"])
    if part["kind"] == "w":
        first_monday = datetime.date.fromisocalendar(int(year[0]), 1, 1)
        days = 7 * (number - 1) + int(part["day"] or 1) - 1
        return str(first_monday + datetime.timedelta(days))
    month = 3 * number - 2 if part["kind"] == "q" else number
    return f"{year[0]}-{month:02}-01"
