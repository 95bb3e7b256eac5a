"""Draws a combination: its predictions, its weights and its regret."""

import warnings
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..combination.groups import Combination
from ..reading.keys import Positions
from .arguments import printable

_POINTS = 4000  # rows that are drawn, roughly at most
_BLUE = "#0072B2"
_GREY = "0.8"
_COLOURS = [_BLUE, "#E69F00", "#009E73", "#CC79A7", "#56B4E9"]  # of the heaviest experts
_NAME_LENGTH = 30


def plot(combination: Combination, path: Path) -> None:
    """Of several groups, it draws the largest."""
    with mpl.rc_context(), warnings.catch_warnings(action="ignore"):  # on glyphs the font lacks
        mpl.rcParams["text.parse_math"] = mpl.rcParams["text.usetex"] = False  # names stay text
        mpl.rcParams["date.converter"] = "concise"
        mpl.rcParams["pdf.fonttype"] = 42  # TrueType
        _figure(combination).savefig(path, dpi=150)


def _figure(combination: Combination) -> Figure:
    groups = combination.groups
    arrays = combination.arrays
    when = combination.table.times
    largest = int(np.argmax([group.rows.size for group in groups]))
    every_row = groups[largest].rows
    rows = every_row[:: max(every_row.size // _POINTS, 1)]

    figure = Figure(figsize=(8, 7), layout="constrained")
    top, middle, bottom = figure.subplots(3, sharex=True)
    x: np.ndarray
    if when and when.calendar:
        x = when.due[rows].astype(np.int64).astype("datetime64[s]")
    else:
        x = np.linspace(1, every_row.size, rows.size)
        bottom.set_xlabel("row")
    if len(groups) > 1:
        name = printable(" ".join(combination.group_keys().iloc[largest]))
        top.set_title(f"{name} (one of {len(groups):,} groups)", loc="left")

    top.plot(x, arrays.outcomes[rows], ".", color="0.5", markersize=3, label="outcome")
    top.plot(x, arrays.predictions[rows], color=_BLUE, linewidth=1, label="combination")
    _finish(top, "value")
    _draw_weights(middle, x, combination, rows)
    bottom.plot(x, combination.regret[rows].max(axis=1), color=_BLUE, label="to the best expert")
    bottom.plot(x, arrays.bound[rows], "k--", label="guarantee")
    _finish(bottom, "regret")
    return figure


def _draw_weights(axes: Axes, x: np.ndarray, combination: Combination, rows: Positions) -> None:
    weights = combination.arrays.weights[rows]
    heaviest = np.argsort(-weights.sum(axis=0), kind="stable")[: len(_COLOURS)]
    names = [printable(name)[:_NAME_LENGTH] for name in combination.table.experts[heaviest]]
    layers = list(weights[:, heaviest].T)
    if weights.shape[1] > len(heaviest):
        names.append("all others")
        layers.append(np.delete(weights, heaviest, axis=1).sum(axis=1))
    areas = axes.stackplot(x, layers, colors=[*_COLOURS, _GREY])
    _finish(axes, "weight", areas, names)  # as labels, names that start with _ would be hidden


def _finish(axes: Axes, title: str, *entries: object) -> None:
    axes.set_ylabel(title)
    axes.legend(*entries, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
