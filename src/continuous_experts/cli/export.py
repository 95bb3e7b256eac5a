"""Writes a combination as CSV, Parquet, NetCDF or a picture."""

import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import storage
from ..combination.groups import Combination
from ..reading.files import require_pyarrow
from . import printable

Progress = Callable[[int, int], None]
Writer = Callable[[Combination, Path, Progress], None]


def writer(path: Path, writers: dict[str, Writer]) -> Writer:
    if path.suffix.lower() not in writers:
        raise ValueError(f"{path} must end in one of: {', '.join(writers)}")
    if path.suffix.lower() == ".parquet":
        require_pyarrow()
    return writers[path.suffix.lower()]


def _frame(done: Combination, rows: slice) -> pd.DataFrame:
    table, sheet = done.table, done.sheet
    numbers = {
        "prediction": sheet.predictions[rows],
        "outcome": sheet.outcomes[rows],
        "regret": done.regret[rows].max(axis=1),
        "bound": sheet.bound[rows],
        **{f"weight_{name}": sheet.used[:-1][rows, k] for k, name in enumerate(table.experts)},
    }
    keys = {
        f"key_{name}" if name in ("row", *numbers) else str(name): column.to_numpy()
        for name, column in table.keys.iloc[rows].items()
    }
    return pd.DataFrame({"row": table.labels(rows), **keys, **numbers})


def _inert(text: Any) -> str:
    """A spreadsheet would run text that starts like a formula."""
    return re.sub(r"^(?=[=+@\t\r]|-(?![\d.]+$))", "'", str(text))


def _csv(done: Combination, path: Path, progress: Progress) -> None:
    size, labels = len(done.loss), len(done.table.keys.columns) + 1
    with path.open("w", encoding="utf-8", newline="") as file:
        for first in range(0, size, 5000):
            frame = _frame(done, slice(first, first + 5000))
            for name in frame.columns[:labels]:
                frame[name] = frame[name].map(_inert)
            frame.rename(columns=_inert).to_csv(file, header=first == 0, index=False)
            progress(first + len(frame), size)


def _parquet(done: Combination, path: Path, progress: Progress) -> None:
    _frame(done, slice(None)).to_parquet(path, index=False)


def _netcdf(done: Combination, path: Path, progress: Progress) -> None:
    """NetCDF's times have no zone, so labels that have one stay text."""
    keys, labels = done.table.keys, done.table.labels()
    index = keys.index if keys.columns.empty else pd.Index(labels, dtype=object)
    if all(re.fullmatch(r"\d{4}-\d\d-\d\d([ T]\d\d:[\d:.]+)?", label) for label in labels):
        dates = pd.to_datetime(labels, format="ISO8601", errors="coerce")
        index = index if dates.hasnans else dates
    storage.save(
        done.dataset(index, keys.rename(columns=lambda name: name.replace("/", "_"))),
        path,
        "combined forecast",
    )


def _plot(done: Combination, path: Path, progress: Progress) -> None:
    """The largest group, if there are several."""
    import matplotlib as mpl
    from matplotlib.figure import Figure

    group = int(np.argmax([rows.size for _, rows in done.groups]))
    every, sheet = done.groups[group][1], done.sheet
    rows = every[:: max(every.size // 4000, 1)]
    x: Any = np.linspace(1, every.size, rows.size)
    if dated := bool(done.when and done.when.calendar):
        x = done.when.due[rows].astype(np.int64).astype("datetime64[s]")  # type: ignore[union-attr]
    weights = sheet.used[rows]
    heaviest = np.argsort(-weights.sum(axis=0), kind="stable")[:5]
    names = [printable(name)[:30] for name in done.table.experts[heaviest]]
    layers = list(weights[:, heaviest].T)
    if weights.shape[1] > len(heaviest):
        names.append("all others")
        layers.append(np.delete(weights, heaviest, axis=1).sum(axis=1))

    style: Any = {
        "text.parse_math": False,
        "text.usetex": False,
        "date.converter": "concise",
        "pdf.fonttype": 42,
    }
    with (
        mpl.rc_context(style),
        warnings.catch_warnings(action="ignore"),
    ):  # on glyphs the font lacks
        figure = Figure(figsize=(8, 7), layout="constrained")
        top, middle, bottom = figure.subplots(3, sharex=True)
        top.plot(x, sheet.outcomes[rows], ".", color="0.5", markersize=3, label="outcome")
        top.plot(x, sheet.predictions[rows], color="#0072B2", linewidth=1, label="combination")
        colours = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "0.8"]
        areas = middle.stackplot(x, layers, colors=colours)
        bottom.plot(x, done.regret[rows].max(axis=1), color="#0072B2", label="to the best expert")
        bottom.plot(x, sheet.bound[rows], "k--", label="guarantee")
        for axes, title, legend in [
            (top, "value", ()),
            (middle, "weight", (areas, names)),
            (bottom, "regret", ()),
        ]:
            axes.set_ylabel(title)
            axes.legend(*legend, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
        if len(done.groups) > 1:
            name = printable(" ".join(done.group_keys().iloc[group]))
            top.set_title(f"{name} (one of {len(done.groups):,} groups)", loc="left")
        bottom.set_xlabel("" if dated else "row")
        figure.savefig(path, dpi=150)


TABLE_WRITERS: dict[str, Writer] = {".csv": _csv, ".nc": _netcdf, ".parquet": _parquet}
PLOT_WRITERS: dict[str, Writer] = dict.fromkeys([".png", ".pdf", ".svg"], _plot)
