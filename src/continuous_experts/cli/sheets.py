"""Turns a file, as people save it, into a header and numbered rows of cells."""

import codecs
import csv
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import chain, islice
from pathlib import Path
from typing import Any

import pandas as pd

from . import MAX_BYTES, MAX_CELLS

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
    frame: pd.DataFrame | None = None
    """The body of a file that has types of its own."""


def tidy(cell: Any) -> str:
    if type(cell) is str and cell.isascii():
        return " ".join(cell.split())
    text = "" if cell is None else str(cell).replace("\ufeff", "").replace("\u200b", "")
    return " ".join(unicodedata.normalize("NFC", text).split())


def open_sheet(
    files: ExitStack, path: Path, target: str | None, encoding: str | None, sheet: str | None
) -> Sheet:
    if not path.is_file():
        raise FileNotFoundError(f"there is no file {path}")
    _require_small(path, size=path.stat().st_size)
    with path.open("rb") as file:
        start = file.read(4096)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"{path} is an old or encrypted workbook: save it as xlsx or CSV")
    if start.startswith(b"PK\x03\x04"):
        found = _open_workbook(files, path, target, sheet)
    elif start.startswith(b"PAR1"):
        found = _open_parquet(path, target)
    else:
        found = _open_text(files, path, target, encoding, start)
    _require_small(path, cells=found.size * len(found.header))
    return found


def _require_small(path: Path, size: int = 0, cells: int = 0) -> None:
    if size > MAX_BYTES or cells > MAX_CELLS:
        measure = f"{cells:,} cells" if cells else f"{size / 1e9:,.1f} GB"
        raise ValueError(
            f"{path} has {measure}; the limit is {MAX_CELLS:,} cells and {MAX_BYTES / 1e9:g} GB"
        )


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


def _no_header(path: Path, target: str | None, rows: Sequence[Row]) -> ValueError:
    if not (fullest := _header(rows, None)):
        return ValueError(f"{path} is empty")
    names = [tidy(cell)[:40] for cell in fullest[1] if tidy(cell)]
    shown = ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")
    return ValueError(
        f"{path} has no column {target!r}; its columns seem to be: {shown}. If the outcomes are in "
        "another file, give it as --outcomes"
    )


def _open_text(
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
            for cells in reader:
                yield reader.line_num, cells
        except csv.Error as error:
            if strict:
                raise ValueError(f"{path}, row {reader.line_num}: bad quoting ({error})") from None

    heads = {delimiter: list(islice(rows(delimiter, False), _HEAD)) for delimiter in "\t;,|"}
    headers = {d: row for d, head in heads.items() if (row := _header(head, target))}
    if not headers:
        raise _no_header(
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


def _open_workbook(files: ExitStack, path: Path, target: str | None, name: str | None) -> Sheet:
    from . import workbooks

    files.enter_context(warnings.catch_warnings(action="ignore"))  # on styles, which we do not read
    _require_small(path, size=workbooks.unpacked_size(path))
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
        raise _no_header(path, target, searched)
    fullest = [title for title, sheet in found.items() if sum(map(bool, sheet.header)) > 1]
    if len(fullest) > 1:
        raise ValueError(f"the sheets {fullest} could all be meant: choose one with --sheet")
    title = (fullest or list(found))[0]
    workbooks.require_computed(path, book[title])
    return found[title]


def require_pyarrow() -> None:
    if not find_spec("pyarrow"):
        raise ValueError("Parquet files need pyarrow: pip install pyarrow, or the extra [parquet]")


def _open_parquet(path: Path, target: str | None) -> Sheet:
    require_pyarrow()
    from pyarrow import ArrowException, parquet

    try:
        about = parquet.read_metadata(path)
        _require_small(path, cells=about.num_rows * about.num_columns)
        frame = pd.read_parquet(path)
    except (ArrowException, OSError):
        raise ValueError(f"{path} is damaged, or not a Parquet file") from None
    if frame.index.names != [None] or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index()
    header = [tidy(name) for name in frame]
    if not _header([(0, header)], target):
        raise _no_header(path, target, [(0, header)])
    return Sheet(header, iter(()), len(frame), frame=frame)
