"""Numbers and missing values, as people write them."""

import math
import re
import unicodedata
from collections.abc import Iterable

PLAIN_MISSING = ["", "NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None"]
WITH_UNIT = re.compile(r"[+-]?\d[\d.,]* ?(?!st|nd|rd|th)[^\d\s]{1,6}|[A-Z]{3} [+-]?\d[\d.,]*")

_MISSING = {"", "na", "n/a", "n.a.", "nan", "#n/a", "#na", "#nv", "<na>", "null", "none",
            "nil", "missing", "-", "--", "\u2013", "\u2014", ".", "?", "\\n", "nat"}  # fmt: skip
_TRUTH = {"true": 1.0, "false": 0.0}
_CURRENCY = "[$\u20ac\u00a3\u00a5\u20b9]"
_CURRENCY_SIGN = re.compile(rf"^(-?) ?{_CURRENCY} ?| ?{_CURRENCY}$")
# By decimal mark: a number as a program writes it; and one that may have its digits in groups.
_PLAIN = {mark: re.compile(rf"[+-]?\d*[{mark}]?\d+([eE][+-]?\d+)?") for mark in ".,"}
_GROUPED = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}(?P<gap>[ '\u2019{gap}])(\d{{2,3}}(?P=gap))*\d{{3}})"
        rf"([{mark}]\d*)?(e[+-]?\d+)?"
    )
    for mark, gap in ((".", ","), (",", "."))
}
_FLOAT_DIGITS = 15
_CLEAR_LEAD = 500  # votes for one decimal mark, after which no more cells are read


def tidy(cell: object) -> str:
    """As text, with single spaces and no invisible characters."""
    if type(cell) is str and cell.isascii():
        return " ".join(cell.split())
    text = "" if cell is None else str(cell).replace("\ufeff", "").replace("\u200b", "")
    return " ".join(unicodedata.normalize("NFC", text).split())


def number(cell: object, mark: str, truth: bool = False) -> float | None:
    """The cell's value with `mark` as the decimal mark: NaN if missing, None if not a number."""
    text = cell if isinstance(cell, str) else tidy(cell)
    if _PLAIN[mark].fullmatch(text):
        return float(text.replace(",", "."))
    text = " ".join(text.split()).casefold().replace("\u2212", "-")
    if text in _MISSING:
        return math.nan
    if truth and text in _TRUTH:
        return _TRUTH[text]
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus sign
        text = "-" + text[1:-1]
    text = _CURRENCY_SIGN.sub(r"\1", text)
    divisor = 100 if text.endswith("%") else 1
    text = text.removesuffix("%").strip()
    if not _GROUPED[mark].fullmatch(text):
        return None
    ungrouped = re.sub(rf"[^\de+{mark}-]", "", text)
    try:
        return float(ungrouped.replace(",", ".")) / divisor
    except ValueError:
        return None


def are_plain(column: list[str], mark: str) -> bool:
    """Whether nothing is lost by reading these cells as floats.

    Something is, for a code such as 01, or if one number has two spellings, as 1.1 and 1.10.
    """
    written = set(column).difference(PLAIN_MISSING)
    if not all(map(_PLAIN[mark].fullmatch, written)):
        return False
    for cell in filter(str.isdigit, written):
        if len(cell) > _FLOAT_DIGITS or (len(cell) > 1 and cell[0] == "0"):
            return False
    could_be_names = len(written) <= len(column) / 2
    return not could_be_names or len({number(cell, mark) for cell in written}) == len(written)


def decimal_mark(cells: Iterable[tuple[int, object]], delimiter: str | None) -> str:
    """The mark that most cells show, given as (row, cell); failing that, the delimiter's habit."""
    usual = "," if delimiter == ";" else "."
    votes = {".": 0, ",": 0}
    doubtful = None
    for row, cell in cells:
        if not (isinstance(cell, str) and ("." in cell or "," in cell)):
            continue
        with_point, with_comma = number(cell, "."), number(cell, ",")
        if (with_point is None) != (with_comma is None):
            votes["," if with_point is None else "."] += 1
            if abs(votes["."] - votes[","]) >= _CLEAR_LEAD:
                break
        elif with_point is not None and not math.isnan(with_point) and usual not in cell:
            doubtful = doubtful or f"row {row}: {cell!r}"
    if votes["."] != votes[","]:
        return max(votes, key=votes.__getitem__)
    if doubtful and not votes["."]:
        raise ValueError(
            f"{doubtful} could have decimals or thousands; give `--decimal .` or `--decimal ,`"
        )
    return usual
