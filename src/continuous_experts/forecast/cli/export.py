"""Writes a combination as CSV, Parquet or NetCDF."""

import re
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from ... import storage
from ..combination.dataset import as_dataset
from ..combination.groups import Combination, Progress
from ..reading.files import require_pyarrow

Writer = Callable[[Combination, Path, Progress], None]

_CHUNK = 5000  # rows that are written at a time
_FORMULA_START = re.compile(r"^(?=[=+@\t\r]|-(?![\d.]+$))")
_TIME_WITHOUT_ZONE = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:[\d:.]+)?")


def table_writer(path: Path) -> Writer:
    writers: dict[str, Writer] = {".csv": _csv, ".nc": _netcdf, ".parquet": _parquet}
    ending = _ending(path, list(writers))
    if ending == ".parquet":
        require_pyarrow()
    return writers[ending]


def plot_writer(path: Path) -> Writer:
    _ending(path, [".png", ".pdf", ".svg"])
    from .plot import plot  # Matplotlib is slow to import

    return lambda combination, draft, progress: plot(combination, draft)


def _ending(path: Path, allowed: list[str]) -> str:
    if path.suffix.lower() not in allowed:
        raise ValueError(f"{path} must end in one of: {', '.join(allowed)}")
    return path.suffix.lower()


def _frame(combination: Combination, rows: slice) -> pd.DataFrame:
    """The label, the keys, and then the numbers."""
    table, arrays = combination.table, combination.arrays
    numbers = {
        "prediction": arrays.predictions[rows],
        "outcome": arrays.outcomes[rows],
        "regret": combination.regret[rows].max(axis=1),
        "bound": arrays.bound[rows],
    }
    for name, weights in zip(table.experts, arrays.weights[rows].T, strict=True):
        numbers[f"weight_{name}"] = weights
    keys = {}
    for name, column in table.keys.iloc[rows].items():
        is_taken = name == "row" or name in numbers
        keys[f"key_{name}" if is_taken else str(name)] = column.to_numpy()
    return pd.DataFrame({"row": table.labels(rows), **keys, **numbers})


def _inert(text: object) -> str:
    """A spreadsheet would run text that starts like a formula."""
    return _FORMULA_START.sub("'", str(text))


def _csv(combination: Combination, path: Path, progress: Progress) -> None:
    size = len(combination.table)
    text_columns = 1 + len(combination.table.keys.columns)
    with path.open("w", encoding="utf-8", newline="") as file:
        for first in range(0, size, _CHUNK):
            frame = _frame(combination, slice(first, first + _CHUNK))
            for name in frame.columns[:text_columns]:
                frame[name] = frame[name].map(_inert)
            frame.rename(columns=_inert).to_csv(file, header=first == 0, index=False)
            progress(first + len(frame), size)


def _parquet(combination: Combination, path: Path, progress: Progress) -> None:
    _frame(combination, slice(None)).to_parquet(path, index=False)


def _netcdf(combination: Combination, path: Path, progress: Progress) -> None:
    """NetCDF's times have no zone, so labels that have one stay text."""
    keys, labels = combination.table.keys, combination.table.labels()
    index = keys.index if keys.columns.empty else pd.Index(labels, dtype=object)
    if all(map(_TIME_WITHOUT_ZONE.fullmatch, labels)):
        dates = pd.to_datetime(labels, format="ISO8601", errors="coerce")
        if not dates.hasnans:
            index = dates
    keys = keys.rename(columns=lambda name: name.replace("/", "_"))  # a slash would make a group
    dataset = as_dataset(combination, index, keys)
    dataset.attrs["notes"] = dataset.attrs["notes"] or " "  # h5netcdf 1.7.0 cannot write ""
    storage.save(dataset, path, "combined forecast")
