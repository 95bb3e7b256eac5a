"""A table's rows as text."""

import math
import re
from collections.abc import Mapping, Sequence, Sized
from numbers import Integral, Real
from typing import NamedTuple

from .maths import Piece, WithLatex, pieces
from .names import printed

Rows = Sequence[Mapping[str, object]]

_SHOWN_DIGITS = 4
_LARGEST_IN_FULL = 1e7  # a larger number gets an exponent
_OF_NAMES = ("algorithm", "adversary", "covariance", "gains", "against", "rule", "forecast")
_MIXED = "value or algorithm"
_OF_TEXT = (*_OF_NAMES, "from", "No.")


class Table(NamedTuple):
    cells: list[list[str]]
    """By line, with the header first."""
    is_numeric: list[bool]
    """For each column."""

    @classmethod
    def of(cls, rows: Rows, digits: int = _SHOWN_DIGITS) -> "Table":
        rows = [{key: _unwrapped(value) for key, value in row.items()} for row in rows]
        header = list(dict.fromkeys(key for row in rows for key in row))
        body = [[_text(row.get(key), digits) for key in header] for row in rows]
        numeric = [not any(isinstance(row.get(key), str | bool) for row in rows) for key in header]
        return cls([header, *body], numeric)

    def with_printed_names(self) -> "Table":
        """The field's names for the built-in rules and games, and not the config's."""
        header, *body = self.cells
        is_name = [title in (*_OF_NAMES, _MIXED) for title in header]
        lines = [
            [printed(cell) if is_name[k] else cell for k, cell in enumerate(line)] for line in body
        ]
        return self._replace(cells=[header, *lines])

    def with_formulas(self, caption: str, in_numbers: bool) -> list[list[list[Piece]]]:
        """The cells in pieces. Names are text, and so are numbers, unless `in_numbers`.

        If the caption may hold LaTeX, so may the titles.
        """
        header, *body = self.cells
        if isinstance(caption, WithLatex):
            header = list(map(WithLatex, header))

        def cut(cell: str, k: int) -> list[Piece]:
            if self.is_numeric[k]:
                return list(pieces(re.sub("^-", "−", cell))) if in_numbers else [Piece(cell)]
            is_name = header[k] in _OF_TEXT or len(cell) == 1
            return [Piece(cell)] if is_name else list(pieces(cell))

        lines = [[cut(cell, k) for k, cell in enumerate(line)] for line in body]
        return [[list(pieces(title)) for title in header], *lines]


def _unwrapped(value: object) -> object:
    """The number in an array of one, such as xarray gives."""
    is_array = isinstance(value, Sized) and getattr(value, "size", None) == 1
    return value.item() if is_array else value  # type: ignore[attr-defined]


def _text(value: object, digits: int) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return ""
    if not isinstance(value, Real) or isinstance(value, Integral):
        return str(value)
    number = float(value) + 0.0  # adding 0 turns -0 into 0
    if math.isnan(number):
        return ""
    if 10 ** (digits - 1) <= abs(number) < _LARGEST_IN_FULL:
        return f"{number:.0f}"
    return f"{number:.{digits}g}"
