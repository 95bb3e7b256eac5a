"""The rows of an xlsx workbook, as spreadsheet programs and libraries write them."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import openpyxl
from openpyxl.utils import column_index_from_string as column

_FORMULA = (
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)(?:<v ?/>|<v>%s</v>)?</c>'
)
_STYLES = "xl/styles.xml"


@contextmanager
def _damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (MemoryError, PermissionError):
        raise
    except Exception:  # a broken archive can make its readers raise nearly anything
        raise ValueError(f"{path} is damaged, or not an xlsx workbook") from None


def unpacked_size(path: Path) -> int:
    with _damage(path), zipfile.ZipFile(path) as archive:
        return sum(entry.file_size for entry in archive.infolist())


def load(path: Path) -> Any:
    with _damage(path):
        try:
            return openpyxl.load_workbook(io.BytesIO(path.read_bytes()), True, data_only=True)
        except (TypeError, ValueError, IndexError):  # openpyxl is stricter about styles than Excel
            return openpyxl.load_workbook(_unstyled(path), True, data_only=True)


def _unstyled(path: Path) -> io.BytesIO:
    """A copy with no styles but the number formats, which tell dates from numbers."""
    copy = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        styles = ElementTree.fromstring(source.read(_STYLES))
        styles[:] = [part for part in styles if part.tag.endswith(("numFmts", "cellXfs"))]
        for style in styles.iterfind("{*}cellXfs/{*}xf"):
            style.attrib, style[:] = {"numFmtId": style.get("numFmtId", "0")}, []
        for name in source.namelist():
            content = ElementTree.tostring(styles) if name == _STYLES else source.read(name)
            target.writestr(name, content)
    return copy


def rows(path: Path, page: Any) -> Iterator[tuple[int, list[Any]]]:
    page.reset_dimensions()  # programs record too few rows, or count cells that are only coloured
    with _damage(path):
        for number, row in enumerate(page.iter_rows(values_only=True), 1):
            cells = list(row)
            while cells and cells[-1] is None:
                cells.pop()
            yield number, cells


def unmerged(rows: Iterator[Any], merged: list[tuple[int, int, int]]) -> Iterator[Any]:
    """A cell that is merged downwards counts in each of its rows."""
    starts, open_ = {(top, k): bottom for k, top, bottom in merged}, dict[int, Any]()
    for number, row in rows:
        for k, (bottom, value) in open_.items():
            if number <= bottom and k < len(row):
                row[k] = value
        open_ |= {k: (starts[number, k], v) for k, v in enumerate(row) if (number, k) in starts}
        yield number, row


def scan(path: Path, page: Any) -> list[tuple[int, int, int]]:
    """The column, top and bottom of each merged range. Refuses a formula with no value: a library
    that cannot work one out saves none, or 0 and a request to recompute."""
    with _damage(path), zipfile.ZipFile(path) as archive, page._get_source() as source:  # noqa: SLF001
        stale = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
        pattern, cell, tail = re.compile(_FORMULA % (b"0?" if stale else b"")), None, b""
        merged = []
        while not cell and (block := source.read(2**24)):
            merged += re.findall(rb'<mergeCell ref="([A-Z]+)(\d+):\1(\d+)"', tail + block)
            cell, tail = pattern.search(tail + block), block[-10_000:]
    if cell:
        raise ValueError(
            f"{path}: the formula in {cell[1].decode()} has no saved value; "
            "open and save the file in a spreadsheet program"
        )
    return [(column(name.decode()) - 1, int(top), int(bottom)) for name, top, bottom in merged]
