"""Turns a file, as people save it, into a frame with numbered rows."""

import codecs
import csv
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from . import cells
from .cells import tidy

Row = tuple[int, Sequence[Any]]  # its number in the file, and its cells
_HEAD = 100  # rows that are searched for the header
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass
class Sheet:
    header: list[str]
    rows: Iterator[Row]
    size: int
    """About how many rows there are."""
    delimiter: str | None = None
    lines: Callable[[], Iterable[tuple[int, str]]] = list
    """The body of a text file, unparsed."""
    parsed: Callable[[dict[str, Any]], pd.DataFrame] = pd.DataFrame
    """The same, by `pandas.read_csv` with these options."""


class NoTarget(ValueError):
    pass


def _filled(row: Row) -> int:
    return sum(bool(tidy(cell)) for cell in row[1])


def _header(head: Sequence[Row], target: str | None) -> Row | None:
    """The fullest row that names the target: a title above it may name it too."""
    if target is None:
        most = max(map(_filled, head), default=0)
        return next(
            (row for row in head if most and _filled(row) >= max(most - 1, min(most, 2))), None
        )
    wanted = tidy(target).casefold()
    naming = [row for row in head if wanted in (tidy(cell).casefold() for cell in row[1])]
    return max(naming, key=_filled, default=None)


def no_header(path: Path, target: str | None, rows: Sequence[Row]) -> ValueError:
    if not (fullest := _header(rows, None)):
        return ValueError(f"{path} is empty")
    names = [tidy(cell)[:40] for cell in fullest[1] if tidy(cell)]
    shown = ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")
    return NoTarget(
        f"{path} has no column {target!r}; its columns seem to be: {shown}. If the outcomes are in "
        "another file, give it as --outcomes"
    )


def open_text(
    files: ExitStack, path: Path, target: str | None, given: str | None, start: bytes
) -> Sheet:
    encoding = given or next(
        (name for mark, name in _MARKS.items() if start.startswith(mark)), None
    )
    if not encoding and b"\0" in start:
        if start.count(0) < len(start) / 3:
            raise ValueError(f"{path} is not a CSV, TSV, xlsx or Parquet file")
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    for candidate in [encoding] if encoding else ["utf-8-sig", "cp1252"]:
        try:
            lines = _count_lines(path, candidate)
            break
        except LookupError:
            raise ValueError(f"unknown encoding {candidate!r}") from None
        except UnicodeError:
            continue
    else:
        raise ValueError(f"{path} is not {candidate} text: give its --encoding")

    def rows(delimiter: str, strict: bool) -> Iterator[Row]:
        file = files.enter_context(path.open(encoding=candidate, newline=""))
        reader = csv.reader(file, delimiter=delimiter, skipinitialspace=True, strict=strict)
        try:
            for row in reader:
                yield reader.line_num, row
        except csv.Error as error:
            if strict:
                raise ValueError(f"{path}, row {reader.line_num}: bad quoting ({error})") from None

    heads = {delimiter: list(islice(rows(delimiter, False), _HEAD)) for delimiter in "\t;,|"}
    headers = {d: row for d, head in heads.items() if (row := _header(head, target))}
    if not headers:
        raise no_header(
            path, target, max(heads.values(), key=lambda h: max(map(_filled, h[:3]), default=0))
        )
    delimiter = max(headers, key=lambda d: _filled(headers[d]))
    number, header = headers[delimiter]
    body = (row for row in rows(delimiter, True) if row[0] > number)

    def text() -> Iterable[tuple[int, str]]:
        return islice(
            enumerate(files.enter_context(path.open(encoding=candidate)), 1), number, None
        )

    def parsed(options: dict[str, Any]) -> pd.DataFrame:
        # Given a path, pandas can use several cores. Given a whole one, it takes it for no URL.
        where = {"skiprows": number, "encoding": candidate, "compression": None}
        return pd.read_csv(path.absolute(), **where, **options)  # type: ignore[call-overload, no-any-return]

    size = max(lines - number, 0)
    return Sheet([tidy(cell) for cell in header], body, size, delimiter, text, parsed)


def _count_lines(path: Path, encoding: str) -> int:
    with path.open(encoding=encoding) as file:
        return sum(block.count("\n") for block in iter(lambda: file.read(2**20), ""))


def open_workbook(files: ExitStack, path: Path, target: str | None, name: str | None) -> Sheet:
    from . import workbooks

    files.enter_context(warnings.catch_warnings(action="ignore"))  # on styles, which we do not read
    book = workbooks.load(path)
    pages = [page for page in book.worksheets if name in (None, page.title)]
    if not pages:
        raise ValueError(f"{path} has no sheet {name!r}; it has {book.sheetnames}")

    found, searched = {}, []
    for page in pages:
        rows = workbooks.rows(path, page)
        searched += (head := list(islice(rows, _HEAD)))
        if header := _header(head, target):
            body = chain(head[header[0] :], rows)
            found[page.title] = Sheet([tidy(cell) for cell in header[1]], body, 0)
    if not found:
        raise no_header(path, target, searched)
    fullest = [title for title, sheet in found.items() if sum(map(bool, sheet.header)) > 1]
    if len(fullest) > 1:
        raise ValueError(f"the sheets {fullest} could all be meant: choose one with --sheet")
    title = (fullest or list(found))[0]
    found[title].rows = workbooks.unmerged(found[title].rows, workbooks.scan(path, book[title]))
    return found[title]


def _rows_of(sheet: Sheet) -> Iterator[Row]:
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
        return number, [*raw[:width], *[None] * (width - len(raw))]

    return (widened(*row) for row in chain(first, rows))


def as_frame(sheet: Sheet, mark: str | None, ignored: list[str]) -> pd.DataFrame:
    """By row number. A column is of floats, or of text whose decimal mark is the point."""
    rows, skipped = _rows_of(sheet), [tidy(name).casefold() for name in ignored]
    head = list(islice(rows, max(min(20_000 // len(sheet.header), sheet.size // 20), 200)))
    used = [k for k, name in enumerate(sheet.header) if name.casefold() not in skipped]
    mark = mark or cells.decimal_mark(((n, r[k]) for n, r in head for k in used), sheet.delimiter)
    frame = _by_pandas(sheet, head, mark) if head and sheet.delimiter else None
    if frame is None:
        body = dict(chain(head, rows))
        frame = pd.DataFrame(list(body.values()), list(body), range(len(sheet.header)), object)
    for k in frame.columns[frame.dtypes == np.dtype(object)]:
        if mark == "," or not sheet.delimiter:
            written = {cell: _with_point(cell, mark) for cell in frame[k].unique()}
            frame[k] = frame[k].map(written).astype(object)
    return frame.set_axis(
        [name or f"(column {k + 1})" for k, name in enumerate(sheet.header)], axis=1
    )


def _with_point(cell: Any, mark: str) -> str:
    if not isinstance(cell, str):  # a workbook gives even a plain date a time of day
        return tidy(cell).removesuffix(" 00:00:00")
    value = cells.number(cell, mark) if mark == "," and ("," in cell or "." in cell) else None
    return cell if value is None else repr(value)


def _by_pandas(sheet: Sheet, head: list[Row], mark: str) -> pd.DataFrame | None:
    """None if it meets anything that it might misread. Reading row by row copes with more."""
    delimiter, width = str(sheet.delimiter), len(sheet.header)
    plain = [k for k in range(width) if all(cells.is_plain(raw[k], mark) for _, raw in head)]

    def is_whole_row(line: str) -> bool:  # pandas would pad a short one in silence
        reader = csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True)
        return "\0" not in line and len(next(reader)) == width

    def parsed(numeric: list[int]) -> pd.DataFrame:
        return sheet.parsed({
            "sep": delimiter, "decimal": mark, "header": None, "names": range(width),
            "skipinitialspace": True, "skip_blank_lines": False, "keep_default_na": False,
            "dtype": dict.fromkeys(range(width), object) | dict.fromkeys(numeric, float),
            "na_values": dict.fromkeys(numeric, cells.PLAIN_MISSING),
        })  # fmt: skip

    numbers, first, last = [], 0, 0
    try:
        for last, line in sheet.lines():
            first = first or last
            if line.lstrip(delimiter + ' \t\r\n"'):
                simple = '"' not in line and "\0" not in line
                if not (line.count(delimiter) == width - 1 if simple else is_whole_row(line)):
                    return None
                numbers.append(last)
        try:
            frame = parsed(plain)
        except ValueError:  # a word further down
            frame = parsed([])
    except (ValueError, csv.Error):
        return None
    if len(frame) != last + 1 - first:  # it sees other lines than we do
        return None
    frame = frame if len(frame) == len(numbers) else frame.iloc[np.subtract(numbers, first)]
    return frame.set_axis(numbers)
