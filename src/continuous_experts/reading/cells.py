"""Numbers and missing values, as people write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

_MISSING = {"", "na", "n/a", "n.a.", "nan", "#n/a", "#na", "#nv", "<na>", "null", "none",
            "nil", "missing", "-", "--", "\u2013", "\u2014", ".", "?", "\\n", "nat"}  # fmt: skip
_CURRENCY = "$\u20ac\u00a3\u00a5\u20b9"
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}(?P<gap>[ '\u2019{group}])(\d{{2,3}}(?P=gap))*\d{{3}})"
        rf"([{mark}]\d*)?(e[+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
_PLAIN = {mark: re.compile(rf"[+-]?\d*[{mark}]?\d+([eE][+-]?\d+)?") for mark in ".,"}
PLAIN_MISSING = ["", "NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None"]
_CLEAR_LEAD = 500  # votes for a decimal mark
_TRUTH = {"true": 1.0, "false": 0.0}
WITH_UNIT = re.compile(r"[+-]?\d[\d.,]* ?(?!st|nd|rd|th)[^\d\s]{1,6}|[A-Z]{3} [+-]?\d[\d.,]*")


def tidy(cell: Any) -> str:
    if type(cell) is str and cell.isascii():
        return " ".join(cell.split())
    text = "" if cell is None else str(cell).replace("\ufeff", "").replace("\u200b", "")
    return " ".join(unicodedata.normalize("NFC", text).split())


def number(cell: Any, mark: str, truth: bool = False) -> float | None:
    """The cell's value with `mark` as the decimal mark: NaN if missing, None if not a number."""
    cell = cell if isinstance(cell, str) else tidy(cell)
    if _PLAIN[mark].fullmatch(cell):
        return float(cell.replace(",", "."))
    text = " ".join(cell.split()).casefold().replace("\u2212", "-")
    if text in _MISSING:
        return math.nan
    if truth and text in _TRUTH:
        return _TRUTH[text]
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus sign
        text = "-" + text[1:-1]
    text = re.sub(rf"^(-?) ?[{_CURRENCY}] ?| ?[{_CURRENCY}]$", r"\1", text)
    divisor = 100 if text.endswith("%") else 1
    text = text.removesuffix("%").strip()
    if not _NUMBER[mark].fullmatch(text):
        return None
    try:
        return float(re.sub(rf"[^\de+{mark}-]", "", text).replace(",", ".")) / divisor
    except ValueError:
        return None


def is_plain(cell: str, mark: str) -> bool:
    """A code such as 01, or one too long for a float, stays text."""
    code = cell.isdigit() and (len(cell) > 15 or (len(cell) > 1 and cell[0] == "0"))
    return cell in PLAIN_MISSING or (not code and bool(_PLAIN[mark].fullmatch(cell)))


def decimal_mark(cells: Iterable[tuple[int, Any]], delimiter: str | None) -> str:
    """The mark that most cells show, given as (row, cell); failing that, the delimiter's habit."""
    usual = "," if delimiter == ";" else "."
    votes, doubtful = {".": 0, ",": 0}, None
    for row, cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            point, comma = number(cell, "."), number(cell, ",")
            if (point is None) != (comma is None):
                votes["," if point is None else "."] += 1
                if abs(votes["."] - votes[","]) >= _CLEAR_LEAD:
                    break
            elif point is not None and not math.isnan(point) and usual not in cell:
                doubtful = doubtful or (row, cell)
    if votes["."] != votes[","]:
        return max(votes, key=votes.__getitem__)
    if doubtful and not votes["."]:
        raise ValueError(
            f"row {doubtful[0]}: {doubtful[1]!r} could have decimals or thousands; "
            "give --decimal . or --decimal ,"
        )
    return usual
