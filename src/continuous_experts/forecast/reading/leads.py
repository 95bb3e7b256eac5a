"""How far ahead a forecast was made, as people write it: 3, "h-3", "2 wk ahead", "0 days 06:00"."""

import os
import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._checks import Array
from .dates import DAY, HOUR
from .keys import Codes, as_numbers, as_text
from .kinds import complaint
from .options import Name, title

SECONDS_IN = {"second": 1, "minute": 60, "hour": HOUR, "day": DAY, "week": 7 * DAY}
MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
BUSINESS_DAY = "business-day"

_WORDS = {unit: unit for unit in (*SECONDS_IN, *MONTHS_IN)}
_WORDS |= {"sec": "second", "min": "minute", "hr": "hour", "wk": "week", "yr": "year"}
# Only after a number, since "h3" is a horizon. "m" could be a minute or a month.
_LETTERS = {"h": "hour", "d": "day", "w": "week", "q": "quarter", "y": "year"}
_CELL = re.compile(r"(?P<before>\D*?)(?P<hyphen>-?)(?P<number>\d+(\.\d+)?)(?P<after>.*)")
_WORD = re.compile(r"[A-Z]?[a-z]+|[^\W\d_]+")  # "leadDays" has two


class Leads(NamedTuple):
    steps: Array
    """Each row's number."""
    words: list[str]
    """For each kind of cell, the unit that it names; or else the word after its number, or ""."""
    kind: Codes
    """Each row's place in `words`."""

    @property
    def units(self) -> set[str]:
        """Those that the cells name."""
        return {word for word in self.words if word in _WORDS}

    @property
    def need_a_unit(self) -> bool:
        return any(word not in _WORDS for word in self.words)


def read_leads(column: pd.Series) -> Leads | None:
    """None if some cell has no number."""
    if column.dtype.kind != "m":
        values, first_word = as_numbers(column)
        if first_word is None:
            return Leads(values, [""], np.zeros(len(values), dtype=np.intp))
    own, distinct = pd.factorize(as_text(column))
    written = _below_their_folder(distinct.tolist()) if column.name == "file" else distinct
    found = [_CELL.fullmatch(cell) for cell in written]
    cells = [cell for cell in found if cell]
    if len(cells) < len(found):
        return None

    # The hyphen in "h-1" is a minus only beside a lead such as "h1" or "h+1".
    is_signed = any(not cell["hyphen"] and float(cell["number"]) for cell in cells)
    steps, words = zip(*(_read_cell(cell, is_signed) for cell in cells), strict=True)
    kind, distinct_words = pd.factorize(pd.Series(words))
    return Leads(np.array(steps)[own], distinct_words.tolist(), kind[own])


def _below_their_folder(paths: list[str]) -> list[str]:
    """Without the folder that holds them all, whose name may have digits too."""
    whole = [os.path.abspath(path) for path in paths]
    folder = os.path.commonpath([os.path.dirname(path) for path in whole])
    return [os.path.relpath(path, folder) for path in whole]


def require_leads(column: pd.Series) -> Leads:
    leads = read_leads(column)
    if leads is None:
        problem = "is not a number of steps ahead; write each lead like 3, or like '3 days'"
        has_number = as_text(column).str.contains(r"\d").to_numpy()
        raise complaint(column, int(has_number.argmin()), problem)
    return leads


def _read_cell(cell: re.Match[str], is_signed: bool) -> tuple[float, str]:
    """Its number, and its entry in `Leads.words`."""
    if re.search(r"\d", cell["after"]):  # a duration in several parts, such as "1 days 06:00:00"
        with suppress(ValueError):
            seconds = pd.Timedelta(cell[0]).total_seconds()
            return (seconds, "second") if seconds % DAY else (seconds / DAY, "day")
    is_negative = cell["hyphen"] and (is_signed or not cell["before"][-1:].isalpha())
    number = -float(cell["number"]) if is_negative else float(cell["number"])
    word = next(iter(_WORD.findall(cell["after"])), "").casefold()
    unit = _LETTERS.get(word) or unit_named_in(word) or unit_named_in(cell["before"])
    return number, unit or word.removesuffix("s")


def unit_named_in(name: Name) -> str | None:
    """As "day" is in "days_ahead"."""
    words = [word.casefold().removesuffix("s") for word in _WORD.findall(title(name))]
    return next((_WORDS[word] for word in words if word in _WORDS), None)
