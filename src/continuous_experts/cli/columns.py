"""Reads a sheet's body into columns. pandas parses what is regular; the rest is read cell by cell,
which copes with more, and can say where a mistake is."""

import csv
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Array
from ..combination.dates import is_date
from ..combination.table import as_text
from . import MAX_CELLS, cells
from .sheets import Row, Sheet, tidy

_CHUNK_CELLS = 50_000


def _label(cell: Any) -> str:
    """A workbook gives even a plain date a time of day."""
    return tidy(cell) if isinstance(cell, str) else tidy(cell).removesuffix(" 00:00:00")


@dataclass
class Column:
    name: str
    position: int
    keep_text: bool = False
    truth: bool = False
    """Whether TRUE and FALSE are 1 and 0."""
    text: list[str] = field(default_factory=list)
    """Whole only if it was asked for, or the column has no numbers."""
    first_word: tuple[int, Any] | None = None
    has_numbers: bool = False
    all_dates: bool = True

    @property
    def title(self) -> str:
        return self.name or f"(column {self.position + 1})"

    def parse(self, rows: Sequence[int], raw: Sequence[Any], mark: str) -> Array:
        distinct = list(dict.fromkeys(raw))
        self.all_dates = self.all_dates and all(map(is_date, distinct))
        if self.all_dates:
            parsed: list[float | None] = [None] * len(raw)
        else:
            read = {cell: cells.number(cell, mark, self.truth) for cell in distinct}
            parsed = [read[cell] for cell in raw]
        if not self.first_word and None in parsed:
            self.first_word = rows[parsed.index(None)], raw[parsed.index(None)]
        values = np.array(parsed, dtype=float)
        self.has_numbers |= not np.isnan(values).all()
        if self.keep_text or not self.has_numbers:
            if len(distinct) == len(raw):  # as with dates, where a lookup would only cost time
                self.text += map(_label, raw)
            else:
                shown = {cell: _label(cell) for cell in distinct}
                self.text += [shown[cell] for cell in raw]
        return values

    def complaint(self, row: int, cell: Any, problem: str) -> ValueError:
        return ValueError(f"row {row}, column {self.title!r}: {tidy(cell)[:40]!r} {problem}")


@dataclass
class Body:
    columns: list[Column]
    numbers: list[int]
    """Of the rows, in the file."""
    values: Array

    def add(self, numbers: Sequence[int]) -> Array:
        """Room for these rows' values."""
        first = len(self.numbers)
        self.numbers += numbers
        if len(self.numbers) * len(self.columns) > MAX_CELLS:
            raise ValueError(f"the table is over the limit of {MAX_CELLS:,} cells")
        if len(self.numbers) > len(self.values):
            self.values = np.resize(self.values, (2 * len(self.numbers), len(self.columns)))
        return self.values[first : len(self.numbers)]

    def of(self, column: Column) -> Array:
        return self.values[: len(self.numbers), column.position]

    def text(self, column: Column) -> list[str]:
        if len(column.text) == len(self.numbers):
            return column.text
        return ["" if np.isnan(value) else f"{value:.15g}" for value in self.of(column)]

    def extract(self, columns: list[Column]) -> Array:
        """These columns' values, moved up in place: a large table is never held twice."""
        size, positions = len(self.numbers), [column.position for column in columns]
        packed = self.values.reshape(-1)[: size * len(columns)].reshape(size, len(columns))
        for first in range(0, size, 1000):
            packed[first : first + 1000] = self.values[:size][first : first + 1000, positions]
        return packed


def rows_of(sheet: Sheet) -> Iterator[Row]:
    """Rows as wide as the header, which is first brought into line with them."""
    rows = (
        (number, raw)
        for number, raw in sheet.rows
        if any(map(tidy, raw)) and not (len(raw) == 1 and tidy(raw[0]).startswith("#"))
    )
    first = list(islice(rows, 20))
    header, text = sheet.header, sheet.delimiter is not None
    if text and first and all(len(raw) == len(header) + 1 for _, raw in first):
        names = [tidy(raw[0]) for _, raw in first]
        if names == [str(k + 1) for k in range(len(first))] and any(tidy(r[-1]) for _, r in first):
            header.insert(0, "")  # R's write.table gives its row numbers no heading
    while not header[-1] and not any(tidy(c) for _, raw in first for c in raw[len(header) - 1 :]):
        header.pop()

    def widened(number: int, raw: Sequence[Any]) -> Row:
        width = len(header)
        if any(map(tidy, raw[width:])) or (text and len(raw) < width):
            raise ValueError(f"row {number} has {len(raw)} cells, and the header has {width}")
        return number, raw if len(raw) == width else [*raw[:width], *[None] * (width - len(raw))]

    return (widened(*row) for row in chain(first, rows))


def read_body(
    sheet: Sheet,
    rows: Iterator[Row],
    blank_columns: Callable[[], list[Column]],
    skipped: set[int],
    mark: str | None,
    progress: Callable[[int, int], None],
) -> Body:
    def blank() -> Body:
        return Body(blank_columns(), [], np.empty((sheet.size + 1, len(sheet.header))))

    if sheet.frame is not None:
        return _from_frame(blank(), sheet.frame)
    head = list(islice(rows, max(20_000 // len(sheet.header), 50)))
    sample = ((row, c) for row, raw in head for i, c in enumerate(raw) if i not in skipped)
    mark = mark or cells.decimal_mark(sample, sheet.delimiter)
    if head and sheet.delimiter and _by_pandas(body := blank(), sheet, head, mark, progress):
        return body
    body, rows = blank(), chain(head, rows)
    while chunk := list(islice(rows, max(_CHUNK_CELLS // len(body.columns), 1))):
        numbers, records = zip(*chunk, strict=True)
        values = body.add(numbers)
        for column, raw in zip(body.columns, zip(*records, strict=True), strict=True):
            values[:, column.position] = column.parse(numbers, raw, mark)
        progress(len(body.numbers), max(sheet.size, len(body.numbers)))
    return body


def _by_pandas(
    body: Body, sheet: Sheet, head: list[Row], mark: str, progress: Callable[[int, int], None]
) -> bool:
    """False if it meets anything that it might misread."""
    delimiter, width = str(sheet.delimiter), len(body.columns)
    plain = [
        c.position
        for c in body.columns
        if not c.keep_text and all(cells.is_plain(raw[c.position], mark) for _, raw in head)
    ]
    options: dict[str, Any] = {
        "sep": delimiter, "decimal": mark, "header": None, "names": range(width),
        "skipinitialspace": True, "skip_blank_lines": False,
        "dtype": dict.fromkeys(range(width), object) | dict.fromkeys(plain, float),
        "keep_default_na": False, "na_values": dict.fromkeys(plain, cells.PLAIN_MISSING),
    }  # fmt: skip

    def is_whole_row(line: str) -> bool:  # pandas would pad a short one in silence
        if '"' not in line:
            return line.count(delimiter) == width - 1 and "\0" not in line
        reader = csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True)
        return len(next(reader)) == width

    numbers, first, last = [], 0, 0
    try:
        for last, line in sheet.lines():
            first = first or last
            if line.lstrip(delimiter + ' \t\r\n"'):
                if not is_whole_row(line):
                    return False
                numbers.append(last)
            if not last % 10_000:
                progress(len(numbers), sheet.size)
        frame = sheet.parsed(options)
    except (ValueError, csv.Error):
        return False
    if len(frame) != last + 1 - first:  # it sees other lines than we do
        return False
    if len(frame) != len(numbers):
        frame = frame.iloc[np.subtract(numbers, first)]
    values = body.add(numbers)
    floats = {position: frame[position].to_numpy() for position in plain}
    if any(np.isinf(numeric).any() for numeric in floats.values()):
        return False
    for start in range(0, len(frame), 1000):  # in strips, which stay in the cache
        for position, numeric in floats.items():
            values[start : start + 1000, position] = numeric[start : start + 1000]
    for column in body.columns:
        given = frame[column.position]
        if column.position in floats:
            column.has_numbers = bool(given.count())
        else:
            values[:, column.position] = column.parse(numbers, given.tolist(), mark)
    return True


def _from_frame(body: Body, frame: pd.DataFrame) -> Body:
    values = body.add(numbers := range(1, len(frame) + 1))
    for column in body.columns:
        given = frame.iloc[:, column.position]
        if given.dtype.kind in "fiu" and not column.keep_text:
            values[:, column.position] = given.to_numpy(float, na_value=np.nan)
            column.has_numbers = bool(given.count())
        else:
            values[:, column.position] = column.parse(numbers, as_text(given).tolist(), ".")
    return body
