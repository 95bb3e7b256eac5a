"""Turns the cells of a text file or a workbook, as people save them, into a data frame."""

import warnings
from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

import numpy as np
import pandas as pd

from . import cells
from .cells import tidy
from .delimited import Row, TextFile

_HEAD = 100  # rows that are searched for the header
_SHOWN = 20  # columns, in a message
_LINED_UP = 20  # rows with which the header is brought into line
_SAMPLE_CELLS, _SAMPLE_ROWS = 20_000, 200  # at most and at least, to learn how numbers are written


@dataclass
class Sheet:
    """A header, and the rows below it."""

    header: list[str]
    rows: Iterator[Row]
    text: TextFile | None = None
    """None for a workbook."""

    @property
    def size(self) -> int:
        """About how many rows there are; or 0 if that is not known yet."""
        return max(self.text.lines - self.text.header_line, 0) if self.text else 0


class NoSuchColumn(ValueError):
    """No row names the column by which the header was sought."""


def _filled(row: Row) -> int:
    return sum(bool(tidy(cell)) for cell in row[1])


def _header(head: Sequence[Row], sought: str | None) -> Row | None:
    """The fullest row that names the column `sought`, as a title above it may name it too.

    With none to seek, it is the first row that is nearly as full as any.
    """
    if sought is None:
        most = max(map(_filled, head), default=0)
        enough = max(most - 1, min(most, 2), 1)
        return next((row for row in head if _filled(row) >= enough), None)
    wanted = tidy(sought).casefold()
    naming = [row for row in head if wanted in (tidy(cell).casefold() for cell in row[1])]
    return max(naming, key=_filled, default=None)


def _no_header(path: Path, sought: str | None, head: Sequence[Row]) -> ValueError:
    fullest = _header(head, None)
    if fullest is None:
        return ValueError(f"{path} is empty")
    names = [tidy(cell)[:40] for cell in fullest[1] if tidy(cell)]
    shown = ", ".join(names[:_SHOWN]) + (", ..." if len(names) > _SHOWN else "")
    return NoSuchColumn(f"{path} has no column {sought!r}; its columns seem to be: {shown}")


def open_text(closing: ExitStack, file: TextFile, sought: str | None) -> Sheet:
    """The delimiter is the one that gives the fullest header. Spaces are the last resort."""

    def head_with(delimiter: str) -> list[Row]:
        return list(islice(replace(file, delimiter=delimiter).rows(closing, strict=False), _HEAD))

    heads = {delimiter: head_with(delimiter) for delimiter in "\t;,|"}
    widths = [_filled(head[-1]) for head in heads.values() if head]
    if max(widths, default=0) <= 1:
        spaced = head_with(" ")
        if len({_filled(row) for row in spaced[-_LINED_UP:]} - {0}) == 1:
            heads[" "] = spaced
    headers = {delimiter: _header(head, sought) for delimiter, head in heads.items()}
    found = {delimiter: row for delimiter, row in headers.items() if row is not None}
    if not found:
        likeliest = max(heads.values(), key=lambda head: max(map(_filled, head[:3]), default=0))
        raise _no_header(file.path, sought, likeliest)

    delimiter = max(found, key=lambda delimiter: _filled(found[delimiter]))
    line, header = _with_second_level(found[delimiter], heads[delimiter], sought)
    file = replace(file, delimiter=delimiter, header_line=line)
    return Sheet(header, file.rows(closing, strict=True), file)


def _with_second_level(header: Row, head: list[Row], sought: str | None) -> tuple[int, list[str]]:
    """The header's last line, and its names. Two-level columns have two rows, which are joined."""
    line, names = header[0], [tidy(cell) for cell in header[1]]
    below = [row for row in head if row[0] > line][:2]
    if sought is None or len(set(names) - {""}) == _filled(header) or len(below) < 2:
        return line, names
    second = [tidy(cell) for cell in below[0][1]]
    joined = ["_".join(filter(None, pair)) for pair in zip(names, second, strict=False)]
    if sought not in joined or len(set(joined)) < len(names):
        return line, names
    if _filled(below[1]) == 1 and tidy(below[1][1][0]):  # pandas gives the index's name a row
        return below[1][0], [tidy(below[1][1][0]), *joined[1:]]
    return below[0][0], joined


def open_workbook(closing: ExitStack, path: Path, sought: str | None, title: str | None) -> Sheet:
    """The sheet with that title, or else the only one that has the column `sought`."""
    from . import workbooks

    closing.enter_context(warnings.catch_warnings(action="ignore"))  # on styles, which we skip
    book = workbooks.load(path)
    pages = [page for page in book.worksheets if title in (None, page.title)]
    if not pages:
        raise ValueError(f"{path} has no sheet {title!r}; it has {book.sheetnames}")

    found, searched = {}, []
    for page in pages:
        rows = workbooks.rows(path, page)
        head = list(islice(rows, _HEAD))
        searched += head
        if header := _header(head, sought):
            line, names = _with_second_level(header, head, sought)
            found[page.title] = Sheet(names, chain(head[line:], rows))
    if not found:
        raise _no_header(path, sought, searched)
    tables = [name for name, sheet in found.items() if sum(map(bool, sheet.header)) > 1]
    if len(tables) > 1:
        raise ValueError(f"the sheets {tables} could all be meant: choose one with --sheet")
    title = (tables or list(found))[0]
    sheet = found[title]
    return replace(sheet, rows=workbooks.unmerged(sheet.rows, workbooks.scan(path, book[title])))


def _is_content(row: Row) -> bool:
    is_comment = len(row[1]) == 1 and tidy(row[1][0]).startswith("#")
    return any(map(tidy, row[1])) and not is_comment


def _lined_up(sheet: Sheet) -> Sheet:
    """With a header and rows of one width, and with no blank rows."""
    rows = filter(_is_content, sheet.rows)
    first = list(islice(rows, _LINED_UP))
    header = list(sheet.header)
    if sheet.text and _has_unnamed_row_numbers(header, [row for _, row in first]):
        header.insert(0, "")
    while not header[-1] and not any(any(map(tidy, row[len(header) - 1 :])) for _, row in first):
        header.pop()
    width = len(header)

    def padded(number: int, row: list[object]) -> Row:
        if any(map(tidy, row[width:])) or (sheet.text and len(row) < width):
            raise ValueError(f"row {number} has {len(row)} cells, and the header has {width}")
        return number, [*row[:width], *[None] * (width - len(row))]

    return Sheet(header, (padded(*row) for row in chain(first, rows)), sheet.text)


def _has_unnamed_row_numbers(header: list[str], rows: list[list[object]]) -> bool:
    """R's write.table gives its row numbers no heading."""
    one_more = all(len(row) == len(header) + 1 for row in rows)
    counting = all(tidy(row[0]) == str(k) for k, row in enumerate(rows, 1))
    return one_more and counting and any(tidy(row[-1]) for row in rows)


def as_frame(
    sheet: Sheet, mark: str | None, names: Collection[str], ignored: Collection[str]
) -> pd.DataFrame:
    """Indexed by row number. A column is of floats, or of text whose decimal mark is the point.

    Parameters
    ----------
    mark
        The decimal mark, if it is known.
    names, ignored
        In lower case, the columns that must keep their spelling; and those that are not used.
    """
    sheet = _lined_up(sheet)
    titles = [title.casefold() for title in sheet.header]
    sampled = max(min(_SAMPLE_CELLS // len(titles), sheet.size // 20), _SAMPLE_ROWS)
    head = list(islice(sheet.rows, sampled))
    values = [k for k, title in enumerate(titles) if title not in names]
    if mark is None:
        used = [k for k in values if titles[k] not in ignored]
        some = ((number, row[k]) for number, row in head for k in used)
        mark = cells.decimal_mark(some, sheet.text.delimiter if sheet.text else None)

    frame = _by_pandas(sheet, head, values, mark)
    if frame is None:
        body = dict(chain(head, sheet.rows))
        frame = pd.DataFrame(list(body.values()), list(body), range(len(titles)), object)
    if mark == "," or not sheet.text:
        for k in np.flatnonzero(frame.dtypes == np.dtype(object)):
            own_mark = mark if k in values else "."
            written = {cell: _as_text(cell, own_mark) for cell in frame[k].unique()}
            frame[k] = frame[k].map(written).astype(object)
    header = [title or f"(column {k})" for k, title in enumerate(sheet.header, 1)]
    return frame.set_axis(header, axis=1)


def _by_pandas(sheet: Sheet, head: list[Row], values: list[int], mark: str) -> pd.DataFrame | None:
    if sheet.text is None or not head:
        return None
    numeric = [k for k in values if cells.are_plain([str(row[k]) for _, row in head], mark)]
    return sheet.text.by_pandas(len(sheet.header), numeric, mark)


def _as_text(cell: object, mark: str) -> str:
    """With the point as its decimal mark."""
    if not isinstance(cell, str):  # a workbook gives even a plain date a time of day
        return tidy(cell).removesuffix(" 00:00:00")
    value = cells.number(cell, mark) if mark == "," and ("," in cell or "." in cell) else None
    return cell if value is None else repr(value)
