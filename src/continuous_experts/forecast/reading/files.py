"""A file, several files or a folder, as one data frame."""

import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import unquote

import pandas as pd

from . import MAX_BYTES, MAX_CELLS, RESHAPE, sheets
from .delimited import TextFile
from .frames import with_plain_types
from .kinds import folded
from .layouts import NAME_COLUMNS
from .options import Name, Options, find, outcomes_flag, title
from .sources import (
    DATE_IN_NAME,
    FILE_DATE,
    HUBS_UNIT,
    INDEX_NAMES,
    SOURCES,
    date_in_name,
    hubs_unit,
)

_TABLES = (".csv", ".tsv", ".parquet", ".pq", ".arrow", ".feather", ".xlsx")
_TEXTS = (".txt", ".dat")  # beside the above, these are more likely to be notes
_DATED_FILE = re.compile(r"\d{4}-\d\d-\d\d[-_](?P<model>.+)")  # as hubs name theirs
# How each kind of file begins.
_OLD_EXCEL, _ZIP, _PARQUET = b"\xd0\xcf\x11\xe0", b"PK\x03\x04", b"PAR1"
_ARROW_FILE, _ARROW_STREAM = b"ARROW1", b"\xff\xff\xff\xff"


@dataclass
class Loader:
    """Reads files, and keeps all of them together within the limits.

    A frame from one file is indexed by row number, and one from several by (file, row number).
    """

    options: Options
    encoding: str | None = None
    decimal: str | None = None
    progress: Callable[[int, int], None] = lambda done, total: None
    notes: list[str] = field(default_factory=list)
    _bytes: int = 0
    _cells: int = 0

    def forecasts(
        self, given: Sequence[Path], has_target: bool, sheet: str | None = None
    ) -> pd.DataFrame:
        """With a column "file" or "folder", if the options name one that the files lack."""
        options = self.options
        sought = options.target if has_target else None
        try:
            frames = self._load(given, options.value or sought, sheet)
        except sheets.NoSuchColumn as error:
            if options.value is None:
                fix = f"If the outcomes are in another file, give it as {outcomes_flag(options)}"
                raise ValueError(f"{error}. {fix}") from None
            if sought is None:
                raise
            frames = self._load(given, sought, sheet)  # a state's outcomes may come alone
        for name in SOURCES:
            lacking = all(find(name, frame.columns) is None for frame in frames.values())
            for column, source in ((FILE_DATE, options.issued), (DATE_IN_NAME, options.date)):
                for path, frame in frames.items() if lacking and name == source else ():
                    frame[column] = _required_date(path if name == "file" else path.parent)
            if lacking and name in (options.model, options.lead, *options.by):
                for path, frame in frames.items():
                    frame[name] = _source_name(path, name, is_model=name == options.model)
        stacked = _stacked(frames)
        stacked.attrs[HUBS_UNIT] = hubs_unit(given[0])
        return stacked

    def outcomes(self, given: Sequence[Path]) -> pd.DataFrame:
        return _stacked(self._load(given, self.options.target, None))

    def _load(
        self, given: Sequence[Path], sought: Name, sheet: str | None
    ) -> dict[Path, pd.DataFrame]:
        """Each file that has rows. Some file must have the column `sought`."""
        roots = {path: root for root in given for path in self._listed(root)}
        many = len(roots) > 1
        self._count(given[0], size=sum(path.stat().st_size for path in roots))
        frames, lacking = {}, []
        spellings: dict[str, str] = {}
        for done, (path, root) in enumerate(roots.items(), 1):
            try:
                frame = self._read(path, None if sought is None else str(sought), sheet, many)
            except sheets.NoSuchColumn as error:
                lacking.append(error)
                if len(lacking) == len(roots):
                    raise lacking[0] from None
                frame = self._read(path, None, sheet, many)
            if frame.columns.has_duplicates:
                twice = frame.columns[frame.columns.duplicated()][0]
                raise ValueError(
                    f"more than one column is named {twice!r} in {path}. Rename one; or, if "
                    f"series stand side by side, {RESHAPE}"
                )
            _add_partitions(frame, path.relative_to(root))
            _add_hub_model(frame, path, root, many)
            frames[path] = _spelt_as_before(frame, spellings)
            self.progress(done, len(roots))
        empty = [path for path, frame in frames.items() if not len(frame)]
        if len(empty) == len(frames):
            raise ValueError(f"{given[0]} has a header and no rows")
        self._note("with no rows", empty)
        return {path: frame for path, frame in frames.items() if len(frame)}

    def _note(self, why: str, files: list[Path]) -> None:
        if files:
            self.notes.append(f"Left out: {len(files):,} files {why}, such as {files[0]}.")

    def _listed(self, root: Path) -> list[Path]:
        if root.is_file():
            return [root]
        if not root.is_dir():
            raise FileNotFoundError(f"there is no file {root}")
        if (root / "model-output").is_dir():
            root = root / "model-output"
        files = [path for path in sorted(root.rglob("*")) if path.is_file()]
        files = [path for path in files if not _is_hidden(path.relative_to(root))]
        for endings in (_TABLES, _TEXTS):
            if tables := [path for path in files if path.suffix.lower() in endings]:
                others = [path for path in files if path.suffix.lower() not in endings]
                self._note("that are no tables", others)
                return tables
        raise ValueError(f"{root} holds no file that ends in {', '.join(_TABLES + _TEXTS)}")

    def _count(self, path: Path, size: int = 0, cells: int = 0) -> None:
        self._bytes += size
        self._cells += cells
        if self._bytes > MAX_BYTES or self._cells > MAX_CELLS:
            measure = f"{self._cells:,} cells" if cells else f"{self._bytes / 1e9:,.1f} GB"
            limits = f"{MAX_CELLS:,} cells and {MAX_BYTES / 1e9:g} GB"
            raise ValueError(f"with {path} the input has {measure}; the limit is {limits}")

    def _read(self, path: Path, sought: str | None, page: str | None, many: bool) -> pd.DataFrame:
        with path.open("rb") as file:
            start = file.read(4096)
        if start.startswith(_OLD_EXCEL):
            raise ValueError(f"{path} is an old or encrypted workbook: save it as xlsx or CSV")
        if start.startswith((_PARQUET, _ARROW_FILE, _ARROW_STREAM)):
            return self._read_columnar(path, start)
        with ExitStack() as closing:
            if start.startswith(_ZIP):
                from .workbooks import unpacked_size

                self._count(path, size=unpacked_size(path))
                sheet = sheets.open_workbook(closing, path, sought, page)
            else:
                sheet = sheets.open_text(closing, TextFile.at(path, self.encoding, start), sought)
            self._count(path, cells=sheet.size * len(sheet.header))
            ignored = [folded(name) for name in self.options.ignore]
            try:
                frame = sheets.as_frame(sheet, self.decimal, self._name_columns(), ignored)
            except ValueError as error:
                raise ValueError(f"{path}: {error}" if many else str(error)) from None
        if not sheet.size:
            self._count(path, cells=frame.size)
        return frame

    def _name_columns(self) -> set[str]:
        """Those in which 1.10 must not be read as 1.1."""
        options = self.options
        stated = [options.model, *options.by, *options.label, *(name for name, _ in options.where)]
        return {folded(name) for name in (*NAME_COLUMNS, *stated) if name is not None}

    def _read_columnar(self, path: Path, start: bytes) -> pd.DataFrame:
        require_pyarrow()
        from pyarrow import ArrowException, ipc, memory_map, parquet

        try:
            if start.startswith(_PARQUET):
                file = parquet.ParquetFile(path)
                self._count(path, cells=file.metadata.num_rows * file.metadata.num_columns)
                table = file.read()
            else:
                opener = ipc.open_file if start.startswith(_ARROW_FILE) else ipc.open_stream
                table = opener(memory_map(str(path))).read_all()
                self._count(path, cells=table.num_rows * table.num_columns)
            frame: pd.DataFrame = with_plain_types(table.to_pandas())
        except (ArrowException, OSError):
            raise ValueError(f"{path} is damaged, or not a Parquet or Arrow file") from None
        if frame.index.names != [None] or frame.index.dtype.kind not in "iu":
            frame = frame.reset_index()
        frame = frame.set_axis([title(name) for name in frame.columns], axis=1)
        return frame.set_axis(range(1, len(frame) + 1))


def require_pyarrow() -> None:
    if not find_spec("pyarrow"):
        raise ValueError(
            "Parquet and Arrow need pyarrow: pip install pyarrow, or the extra [parquet]"
        )


def _is_hidden(path: Path) -> bool:
    return any(part[0] in "._~" for part in path.parts)


def _stacked(frames: dict[Path, pd.DataFrame]) -> pd.DataFrame:
    if len(frames) == 1:
        return next(iter(frames.values()))
    with warnings.catch_warnings(action="ignore", category=FutureWarning):  # on empty columns
        return pd.concat(frames.values(), keys=list(map(str, frames)), names=INDEX_NAMES)


def _spelt_as_before(frame: pd.DataFrame, spellings: dict[str, str]) -> pd.DataFrame:
    """With each column's name in the case that earlier files gave it. Adds to `spellings`."""
    earlier = {name: spellings.get(name.casefold(), name) for name in frame.columns}
    renamed = {name: other for name, other in earlier.items() if other not in frame}
    if renamed:
        frame = frame.rename(columns=renamed)
    spellings.update({name.casefold(): name for name in frame.columns})
    return frame


def _source_name(path: Path, kind: str, is_model: bool) -> str:
    """What a column "file" or "folder" holds for this file's rows."""
    if kind == "folder":
        return path.absolute().parent.name
    if not is_model:
        return str(path)
    dated = _DATED_FILE.fullmatch(path.stem)
    return dated["model"] if dated else path.stem


def _required_date(path: Path) -> str:
    date = date_in_name(path)
    if date is None:
        raise ValueError(f"the name {path} holds no date, such as 2025-05-19 or 20250519")
    return date


def _add_partitions(frame: pd.DataFrame, path: Path) -> None:
    """A folder named key=value is a column."""
    for folder in path.parts[:-1]:
        key, is_pair, value = folder.partition("=")
        if key and is_pair and key not in frame:
            frame[key] = unquote(value)


def _add_hub_model(frame: pd.DataFrame, path: Path, root: Path, many: bool) -> None:
    """A hub keeps each model in a folder of its name."""
    columns = set(frame.columns)
    if not {"output_type", "value"} <= columns or {"model_id", "model"} & columns:
        return
    folder = path.absolute().parent
    in_subfolder = root not in (path, path.parent)
    if (
        in_subfolder
        or folder.parent.name == "model-output"
        or path.stem.endswith(f"-{folder.name}")
    ):
        frame["model_id"] = folder.name
    elif many or _DATED_FILE.fullmatch(path.stem):
        frame["model_id"] = _source_name(path, "file", is_model=True)
