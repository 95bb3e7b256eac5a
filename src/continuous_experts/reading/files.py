"""A file, several files or a folder, as one frame."""

import re
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pandas as pd

from . import MAX_BYTES, MAX_CELLS, sheets
from .cells import tidy

_TABLES = (".csv", ".tsv", ".parquet", ".pq", ".arrow", ".feather", ".xlsx")


@dataclass
class Loader:
    """Reads files, and keeps all of them together within the limits."""

    encoding: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    progress: Callable[[int, int], None] = lambda done, total: None
    notes: list[str] = field(default_factory=list)
    _bytes: int = 0
    _cells: int = 0

    def load(self, given: Sequence[Path], target: str | None, ignored: list[str]) -> pd.DataFrame:
        """By row, and first by file if there are several. Some file must have the target."""
        paths = {path: root for root in given for path in self._listed(root)}
        self._count(given[0], size=sum(path.stat().st_size for path in paths))
        frames, spelling, lacking = {}, dict[str, str](), []
        for done, (path, root) in enumerate(paths.items(), 1):
            try:
                frame = self._read(path, target, ignored, len(paths) > 1)
            except sheets.NoTarget as error:
                lacking.append(error)
                frame = self._read(path, None, ignored, len(paths) > 1)
            if frame.columns.has_duplicates:
                twice = frame.columns[frame.columns.duplicated()][0]
                raise ValueError(f"more than one column is named {twice!r} in {path}")
            frame = _with_folders(frame, path, root, len(paths) > 1)
            frame = frame.rename(
                columns={name: _respelt(name, frame, spelling) for name in map(str, frame)}
            )
            spelling |= {name.casefold(): name for name in map(str, frame)}
            frames[str(path)] = frame
            self.progress(done, len(paths))
        if len(lacking) == len(paths):
            raise lacking[0]
        if not (filled := {name: frame for name, frame in frames.items() if len(frame)}):
            raise ValueError(f"{given[0]} has a header and no rows")
        self._note("with no rows", [name for name in frames if name not in filled])
        return pd.concat(filled, names=["file", None]) if len(filled) > 1 else filled.popitem()[1]

    def _note(self, why: str, files: list[Any]) -> None:
        if files:
            self.notes.append(f"Left out: {len(files):,} files {why}, such as {files[0]}.")

    def _listed(self, root: Path) -> list[Path]:
        if root.is_file():
            return [root]
        if not root.is_dir():
            raise FileNotFoundError(f"there is no file {root}")
        root = root / "model-output" if (root / "model-output").is_dir() else root
        every = [path for path in sorted(root.rglob("*")) if path.is_file()]
        shown = [p for p in every if not any(s[0] in "._~" for s in p.relative_to(root).parts)]
        self._note("that are no tables", [p for p in shown if p.suffix.lower() not in _TABLES])
        if not (tables := [path for path in shown if path.suffix.lower() in _TABLES]):
            raise ValueError(f"{root} holds no file that ends in {', '.join(_TABLES)}")
        return tables

    def _count(self, path: Path, size: int = 0, cells: int = 0) -> None:
        self._bytes, self._cells = self._bytes + size, self._cells + cells
        if self._bytes > MAX_BYTES or self._cells > MAX_CELLS:
            measure = f"{self._cells:,} cells" if cells else f"{self._bytes / 1e9:,.1f} GB"
            limits = f"{MAX_CELLS:,} cells and {MAX_BYTES / 1e9:g} GB"
            raise ValueError(f"with {path} the input has {measure}; the limit is {limits}")

    def _read(self, path: Path, target: str | None, ignored: list[str], many: bool) -> pd.DataFrame:
        with path.open("rb") as file:
            start = file.read(4096)
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            raise ValueError(f"{path} is an old or encrypted workbook: save it as xlsx or CSV")
        if start.startswith((b"PAR1", b"ARROW1", b"\xff\xff\xff\xff")):
            return self._columnar(path, start)
        with ExitStack() as files:
            if start.startswith(b"PK\x03\x04"):
                from .workbooks import unpacked_size

                self._count(path, size=unpacked_size(path))
                sheet = sheets.open_workbook(files, path, target, self.sheet)
            else:
                sheet = sheets.open_text(files, path, target, self.encoding, start)
            self._count(path, cells=sheet.size * len(sheet.header))
            try:
                frame = sheets.as_frame(sheet, self.decimal, ignored)
            except ValueError as error:
                raise ValueError(f"{path}: " * many + str(error)) from None
        self._count(path, cells=0 if sheet.size else frame.size)
        return frame

    def _columnar(self, path: Path, start: bytes) -> pd.DataFrame:
        require_pyarrow()
        from pyarrow import ArrowException, ipc, memory_map, parquet

        try:
            if start.startswith(b"PAR1"):
                file = parquet.ParquetFile(path)
                self._count(path, cells=file.metadata.num_rows * file.metadata.num_columns)
                table = file.read()
            else:
                opener = ipc.open_file if start.startswith(b"ARROW1") else ipc.open_stream
                table = opener(memory_map(str(path))).read_all()
                self._count(path, cells=table.num_rows * table.num_columns)
            frame: pd.DataFrame = table.to_pandas()
        except (ArrowException, OSError):
            raise ValueError(f"{path} is damaged, or not a Parquet or Arrow file") from None
        if frame.index.names != [None] or frame.index.dtype.kind not in "iu":
            frame = frame.reset_index()
        return frame.set_axis(list(map(tidy, frame)), axis=1).set_axis(range(1, len(frame) + 1))


def require_pyarrow() -> None:
    if not find_spec("pyarrow"):
        raise ValueError(
            "Parquet and Arrow need pyarrow: pip install pyarrow, or the extra [parquet]"
        )


def _respelt(name: str, frame: pd.DataFrame, spelling: dict[str, str]) -> str:
    earlier = spelling.get(name.casefold(), name)
    return name if earlier in frame else earlier


def _with_folders(frame: pd.DataFrame, path: Path, root: Path, many: bool) -> pd.DataFrame:
    """A folder named key=value is a column, and a hub keeps each model in a folder of its name."""
    for part in path.relative_to(root).parts[:-1]:
        if (pair := re.fullmatch(r"([^=]+)=(.*)", part)) and pair[1] not in frame:
            frame[pair[1]] = unquote(pair[2])
    if {"output_type", "value"} <= set(frame) and not {"model_id", "model"} & set(frame):
        folder, dated = path.absolute().parent, re.fullmatch(r"\d{4}-\d\d-\d\d-(.+)", path.stem)
        inside = path.parent != root and path != root
        if inside or folder.parent.name == "model-output" or path.stem.endswith(f"-{folder.name}"):
            frame["model_id"] = folder.name
        elif dated or many:
            frame["model_id"] = dated[1] if dated else path.stem
    return frame
