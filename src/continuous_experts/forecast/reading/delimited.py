"""A text file, such as a CSV file: its encoding, its delimiter and its header."""

import codecs
import csv
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice, repeat
from pathlib import Path

import pandas as pd

from . import cells

Row = tuple[int, list[object]]  # its number in the file, and its cells

_BATCH = 1000  # lines
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class TextFile:
    path: Path
    encoding: str
    lines: int
    delimiter: str = ","
    header_line: int = 0

    @classmethod
    def at(cls, path: Path, encoding: str | None, start: bytes) -> "TextFile":
        """Finds the encoding, unless it is given. The file begins with the bytes `start`."""
        encoding = encoding or _evident_encoding(path, start)
        for candidate in [encoding] if encoding else ["utf-8-sig", "cp1252"]:
            try:
                with path.open(encoding=candidate) as file:
                    blocks = iter(lambda: file.read(2**20), "")
                    return cls(path, candidate, sum(block.count("\n") for block in blocks))
            except LookupError:
                raise ValueError(f"unknown encoding {candidate!r}") from None
            except UnicodeError:
                continue
        raise ValueError(f"{path} is not {candidate} text: give its --encoding")

    def rows(self, closing: ExitStack, strict: bool) -> Iterator[Row]:
        """Those after the header. Bad quoting is an error if `strict`, or else ends them."""
        file = closing.enter_context(self.path.open(encoding=self.encoding, newline=""))
        reader = csv.reader(file, delimiter=self.delimiter, skipinitialspace=True, strict=strict)
        try:
            for row in reader:
                if reader.line_num > self.header_line and not self._is_comment(row):
                    yield reader.line_num, list(row)
        except csv.Error as error:
            if strict:
                place = f"{self.path}, row {reader.line_num}"
                raise ValueError(f"{place}: bad quoting ({error})") from None

    def _is_comment(self, row: list[str]) -> bool:
        return self.delimiter == " " and bool(row) and row[0].startswith("#")

    def by_pandas(self, width: int, numeric: list[int], mark: str) -> pd.DataFrame | None:
        """The rows after the header, by number, with floats in the columns `numeric`.

        This is many times faster than `rows`. It gives None if it meets what it might misread.
        """
        try:
            counted = self._blank_lines(width)
            if counted is None:
                return None
            try:
                frame = self._read_csv(width, numeric, mark)
            except ValueError:  # a word further down
                frame = self._read_csv(width, [], mark)
        except (ValueError, csv.Error):
            return None
        blank, last = counted
        if len(frame) != last - self.header_line:  # it sees other lines than we do
            return None
        frame = frame.set_axis(pd.RangeIndex(self.header_line + 1, last + 1))
        return frame.drop(index=blank) if blank else frame

    def _blank_lines(self, width: int) -> tuple[list[int], int] | None:
        """The numbers of the lines that are blank, and of the last line.

        None if another line has the wrong width, as pandas would pad a short one in silence.
        """
        blank, last = [], self.header_line
        with self.path.open(encoding=self.encoding) as file:
            body = islice(file, self.header_line, None)
            while lines := list(islice(body, _BATCH)):
                if not self._are_plain(lines, width):
                    for number, line in enumerate(lines, last + 1):
                        if not line.lstrip(self._padding):
                            blank.append(number)
                        elif self._width(line) != width or "\0" in line:
                            return None
                last += len(lines)
        return blank, last

    @property
    def _padding(self) -> str:
        """All that a blank line may hold."""
        return self.delimiter + ' \t\r\n"'

    def _are_plain(self, lines: list[str], width: int) -> bool:
        """Whether all have this width, and none is blank or quoted. Most batches pass at once."""
        text = "".join(lines)
        if '"' in text or "\0" in text:
            return False
        delimiters = set(map(str.count, lines, repeat(self.delimiter)))
        return delimiters == {width - 1} and all(map(str.lstrip, lines, repeat(self._padding)))

    def _width(self, line: str) -> int:
        if '"' not in line:
            return line.count(self.delimiter) + 1
        row = csv.reader([line], delimiter=self.delimiter, skipinitialspace=True, strict=True)
        return len(next(row))

    def _read_csv(self, width: int, numeric: list[int], mark: str) -> pd.DataFrame:
        # Given a path, pandas can use several cores. Given a whole one, it takes it for no URL.
        return pd.read_csv(
            self.path.absolute(),
            encoding=self.encoding,
            compression=None,
            skiprows=self.header_line,
            sep=self.delimiter,
            decimal=mark,
            header=None,
            names=range(width),
            skipinitialspace=True,
            skip_blank_lines=False,
            keep_default_na=False,
            dtype={k: float if k in numeric else object for k in range(width)},
            na_values=dict.fromkeys(numeric, cells.PLAIN_MISSING),  # type: ignore[arg-type]
        )


def _evident_encoding(path: Path, start: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    if b"\0" not in start:
        return None
    if start.count(0) < len(start) / 3:  # in UTF-16, nearly half of the bytes are zero
        raise ValueError(f"{path} is not a CSV, TSV, xlsx or Parquet file")
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
