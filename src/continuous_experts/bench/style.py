"""The one look of every figure."""

import io
import math
import zlib
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..storage.atomic import atomic

BOUND: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 0.9}
MARKERS = "os^Dv<>P"
GREY = "#777777"
_TALLEST = 72  # lines of text: 9 inches at 9 points

# Warm for the paper's rules and blue for MWU (Okabe and Ito); the rivals follow Paul Tol's schemes.
_COLOURS = {
    "hypergeometric": "#D55E00",
    "hypergeometric-unhalved": "#E69F00",
    "hypergeometric-derivative": "#EE3377",
    "hypergeometric-scale-free": "#882255",
    "mwu-anytime": "#0072B2",
    "mwu-fixed": "#56B4E9",
    "uniform": "#999999",
    "follow-the-leader": "#555555",
    "adahedge": "#332288",
    "normalhedge": "#44AA99",
    "normalhedge-dt": "#117733",
    "adanormalhedge": "#999933",
    "squint": "#AA4499",
    "coin-betting": "#CC6677",
    "erfi-betting": "#663333",
    "chernov-vovk": "#225555",
    "abnormal": "#666633",
    "ml-poly": "#222255",
    "two-expert-anytime": "#009E73",
    "plain-hedge": "#6699CC",
    "nested-hedge": "#000000",
    "nested-hedge-tuned": "#997700",
    "nested-hedge-sqrt2": "#009988",
    "cover": "#CC79A7",
}


def colour(algorithm: str) -> Any:
    """Any other algorithm gets a colour from its name, so that it too is the same everywhere."""
    hue = zlib.crc32(algorithm.encode()) / 2**32
    return _COLOURS.get(algorithm, tuple(mpl.colors.hsv_to_rgb((hue, 0.7, 0.6))))


def palette(names: Sequence[str]) -> list[Any]:
    """For a few that are shown together: each built-in has its own, and the others what is left."""
    taken = {_COLOURS.get(name) for name in names}
    spare = [c for c in ("#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9") if c not in taken]
    return [spare.pop(0) if spare and name not in _COLOURS else colour(name) for name in names]


def shades(algorithm: str, count: int) -> list[Any]:
    """From the algorithm's colour to dark, for its runs at growing n."""
    return [
        tuple(np.multiply(mpl.colors.to_rgb(colour(algorithm)), k))
        for k in np.linspace(1, 0.2, count)
    ]


def plain(text: str) -> str:
    """A name that must not be read as mathematics."""
    return text.replace("$", r"\$")


def size_label(n: int) -> str:
    power = math.log2(n)
    return f"$n = 2^{{{power:.0f}}}$" if n > 10**4 and power.is_integer() else f"$n = {n}$"


@dataclass(frozen=True)
class Page:
    column_width: float = 6.0
    font_size: float = 9

    def settings(self) -> Any:
        """Matplotlib's own defaults and then ours, so that no matplotlibrc has a say."""
        unstyled = ("backend", "interactive", "webagg", "toolbar")
        defaults = {k: v for k, v in mpl.rcParamsDefault.items() if not k.startswith(unstyled)}
        return defaults | {
            "font.size": self.font_size,
            "font.family": "STIXGeneral",
            "mathtext.fontset": "stix",
            "pdf.fonttype": 42,
            "text.hinting": "no_hinting",  # or text would be wider in the PNG than in the PDF
            "axes.titlesize": "medium",
            "axes.titlelocation": "left",
            "axes.spines.top": False,
            "axes.spines.right": False,
            "lines.linewidth": 1.2,
            "lines.markersize": 4,
            "legend.frameon": False,
            "legend.fontsize": "small",
        }

    def style(self) -> AbstractContextManager[None]:
        """Draw inside it. Afterwards the caller's rcParams are as they were."""
        return mpl.rc_context(self.settings())

    def panels(
        self, count: int = 1, height: float = 20, across: int = 2, width: float = 20
    ) -> tuple[Figure, list[Axes]]:
        """A panel's `height` and least `width` are in lines of text. Too wide, they stack."""
        line = self.font_size / 72
        columns = max(min(count, across, int(self.column_width / (width * line))), 1)
        rows = math.ceil(count / columns)
        size = self.column_width, min(rows * height, _TALLEST) * line
        with self.style():
            figure = _StyledFigure(size, layout="constrained")
            figure.page = self
            return figure, [figure.add_subplot(rows, columns, k + 1) for k in range(count)]


class _StyledFigure(Figure):
    """Ticks and fonts are settled only when a figure is rendered."""

    page: Page

    def draw(self, renderer: Any) -> None:
        with self.page.style():
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with self.page.style():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=120)
        return picture.getvalue()


def styled(draw: Callable[[Any, Page], Figure]) -> Callable[[Any, Page], Figure]:
    """Runs a figure's `draw` in its page's style, whoever calls it."""

    @wraps(draw)
    def in_style(results: Any, page: Page) -> Figure:
        with page.style():
            return draw(results, page)

    return in_style


def label_ends(
    axes: Axes,
    ends: Sequence[tuple[str, float, Any]],
    lines: float,
    markers: dict[str, str] | None = None,
) -> None:
    """Name curves in the right margin, moved apart as little as a height of `lines` allows."""
    from scipy.optimize import isotonic_regression

    ends = sorted(ends, key=lambda end: end[1])
    axes.autoscale_view()
    heights = (axes.transScale + axes.transLimits).transform([(1, y) for _, y, _ in ends])[:, 1]
    stairs = np.arange(len(ends)) / max(lines, len(ends))
    placed = np.clip(isotonic_regression(heights - stairs).x, 0, 1 - stairs[-1]) + stairs
    for (name, _, shade), height, y in zip(ends, heights, placed, strict=True):
        leader = {"arrowstyle": "-", "color": shade, "linewidth": 0.4, "relpos": (0, 0.5)}
        axes.annotate(
            "  " * bool(markers) + name, (1, height), (1.06, y), xycoords="axes fraction",
            color=shade, va="center", fontsize="small",
            arrowprops=leader | {"shrinkA": 0, "shrinkB": 0, "patchA": None},
        )  # fmt: skip
        if markers and name in markers:
            where: dict[str, Any] = {"transform": axes.transAxes, "clip_on": False}
            axes.plot(1.06, y, markers[name], color=shade, markersize=2.5, **where)


def dot_rows(axes: Axes, names: Sequence[str]) -> None:
    """Make the axes a list, from the top down, with row k at y = k."""
    axes.set_yticks(range(len(names)), [plain(name) for name in names], fontsize="small")
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="y", color="#e6e6e6", linewidth=0.5)
    axes.set_axisbelow(True)


def save(figure: Figure, path: str | Path) -> None:
    undated = {"CreationDate": None} if Path(path).suffix == ".pdf" else {}
    with atomic(path) as draft:
        figure.savefig(draft, dpi=200, metadata=undated)
    figure.set_layout_engine("none")  # so that every format has the same layout
