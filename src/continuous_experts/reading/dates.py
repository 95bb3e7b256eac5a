"""Dates as people write them, read only to put rows in order. A label stays as it was written."""

import datetime
import re
import warnings
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from .._checks import Array

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = rf"({'|'.join(MONTHS)})[a-z]*"
_DATE = re.compile(
    r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}.*"
    r"|\d{4}[-/ :]?[qwm]\d\d?(-\d)?|q\d[-/ ]?\d{4}|\d{4}[-/]\d\d?|\d\d?/\d{4}"
    rf"|\d\d?:\d\d.*|(.*\d[ ./-]*{_MONTH}.*|(\w+,? )?{_MONTH}[ ./-]*\d.*)",
    re.IGNORECASE,
)
BLANK = ["", "NA", "N/A", "#N/A", "NaN", "nan", "NaT", "<NA>", "NULL", "null", "None"]
_PACKED = re.compile(r"(19|20)\d\d[01]\d[0-3]\d([0-2]\d)?(\.0)?")
_YEAR = re.compile(r"\d{4}")
_SHORT_YEAR = re.compile(rf"\d\d?([-/.]) ?\d\d?\1 ?\d\d|(\d\d?[ -])?{_MONTH}[ -]\d\d$", re.I)
_SHORT_FORMS = ["%b-%y", "%b %y", "%d-%b-%y", "%d %b %y", "%y-%m-%d"]
_SHORT_FORMS += [f"{a}{s}{b}{s}%y" for a, b in (("%d", "%m"), ("%m", "%d")) for s in "/.-"]


def is_date(cell: Any) -> bool:
    if isinstance(cell, datetime.date | datetime.time | pd.Period | np.datetime64):
        return True
    return isinstance(cell, str) and bool(_DATE.fullmatch(cell.strip()))


def instants(column: Any) -> Any:
    """Seconds since 1970, with NaN for blanks; None unless all the rest are dates with a year."""
    codes, distinct = pd.factorize(pd.Series(column))
    if isinstance(distinct, pd.PeriodIndex):
        distinct = distinct.to_timestamp()
    if isinstance(distinct, pd.DatetimeIndex):
        return np.append(_seconds(distinct), np.nan)[codes] if len(distinct) else None
    if not any(is_date(cell) or _PACKED.fullmatch(str(cell)) for cell in distinct[:3]):
        return None
    seconds = _parsed(tuple(distinct.tolist()))
    return None if seconds is None else seconds[codes]


@lru_cache(maxsize=2)  # each step of a reading asks for the same dates
def _parsed(distinct: tuple[Any, ...]) -> Array | None:
    """With a NaN at the end, for blanks."""
    text = pd.Index([str(cell).strip() for cell in distinct], dtype=object)
    seconds, given = np.full(len(text) + 1, np.nan), np.flatnonzero(~text.isin(BLANK))
    with warnings.catch_warnings(action="ignore"):  # about guessing the format
        iso = pd.to_datetime(text[given], format="ISO8601", errors="coerce", utc=True)
        seconds[given] = _seconds(iso)
        rest = given[iso.isna()]  # each spelling is read apart, as each model may have its own
        shapes = text[rest].str.replace(r"\d{1,2}|[^\W\d]+", "x", regex=True)
        for shape in shapes.unique():
            own = rest[shapes == shape]
            if (read := _read(text[own], seconds)) is None:
                return None
            seconds[own] = read
    return seconds


def _seconds(dates: Any) -> Array:
    ticks = pd.to_datetime(dates, utc=True).tz_localize(None).to_numpy("datetime64[us]")
    return np.where(np.isnat(ticks), np.nan, ticks.astype(np.int64) / 1e6)


def _read(text: "pd.Index[Any]", others: Array) -> Array | None:
    short = not _YEAR.search(text[0])
    if short and not _SHORT_YEAR.match(text[0]):
        return None
    parsed = (
        pd.to_datetime(c, format=f, errors="coerce", utc=True) for f, c in _forms(text, short)
    )
    readings = [_seconds(dates) for dates in parsed if not dates.hasnans]
    # Day and month may be either way round. Believe what meets the other dates, or is in order.
    met = [np.isin(seconds, others).sum() for seconds in readings]
    readings = [seconds for seconds, own in zip(readings, met, strict=True) if own == max(met)]
    for sign in (1, -1):
        if ordered := [seconds for seconds in readings if (sign * np.diff(seconds) >= 0).all()]:
            return min(ordered, key=np.ptp)
    if not readings:
        return None
    if any((np.argsort(seconds) != np.argsort(readings[0])).any() for seconds in readings):
        raise ValueError(f"the date {text[0]!r} could have its day or month first: use YYYY-MM-DD")
    return min(readings, key=np.ptp)


def _forms(text: "pd.Index[Any]", short: bool) -> Iterator[tuple[str, Any]]:
    if short:
        clock = "".join([" %H", ":%M", ":%S"][: text[0].count(":") + 1]) if ":" in text[0] else ""
        yield from ((form + clock, text) for form in _SHORT_FORMS)
    elif _PACKED.fullmatch(text[0]):
        digits = text.str.removesuffix(".0")
        yield "%Y%m%d%H"[: len(digits[0]) - 2], digits
    elif re.fullmatch(r"\d{4}\W?[qwm]\d\d?(-\d)?|q\d\W?\d{4}", text[0], re.IGNORECASE):
        yield "ISO8601", [_period(cell.casefold()) for cell in text]
    elif re.search(_MONTH, text[0], re.IGNORECASE):
        yield "mixed", text  # no one format fits "May" and "June", or "Sep" and "Sept"
    else:
        forms = (guess_datetime_format(text[0], dayfirst=first) for first in (True, False))
        yield from ((form, text) for form in dict.fromkeys(forms) if form)


def _period(cell: str) -> str | None:
    """The first day of a quarter, month or ISO week."""
    year, part = _YEAR.search(cell), re.search(r"([qwm])(\d\d?)(?:-(\d)$)?", _YEAR.sub("", cell))
    if not (year and part):
        return None
    kind, number = part[1], int(part[2])
    if kind != "w":
        return f"{year[0]}-{3 * number - 2 if kind == 'q' else number:02}-01"
    monday = datetime.date.fromisocalendar(int(year[0]), 1, 1)
    return str(monday + datetime.timedelta(weeks=number - 1, days=int(part[3] or 1) - 1))
