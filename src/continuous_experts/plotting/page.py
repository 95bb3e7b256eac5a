"""The page that a figure is drawn for. A figure looks the same whatever matplotlibrc says."""

import io
import math
import re
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any, Literal, TypeVar

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.text import Text

from ..storage.atomic import atomic

Data = TypeVar("Data")

_POINTS_PER_INCH = 72
_TALLEST = 72  # lines of text: 9 inches at 9 points
_FILE_DPI = 200
_NOTEBOOK_DPI = 120
_NOT_STYLE = ("backend", "interactive", "webagg", "toolbar")  # these rcParams stay the caller's

TIMES = "STIXGeneral"
# Matplotlib ships both, so a figure is the same on every machine.
_TYPEFACES: dict[str, dict[str, str | bool]] = {
    "Times": {"font.family": TIMES, "mathtext.fontset": "stix"},
    "Computer Modern": {
        "font.family": "cmr10",
        "mathtext.fontset": "cm",
        "axes.formatter.use_mathtext": True,  # cmr10 has no minus sign
    },
}
_FORMULA = re.compile(r"(?<!\\)\$.*?(?<!\\)\$")
_NOT_IN_CMR10 = re.compile(r'[^\n -~]|["<>_{}|]|\\(?!\$)')  # it lacks these, or draws others


@dataclass(frozen=True)
class Page:
    column_width: float = 6.0
    """In inches. The default is JMLR's text width."""
    font_size: float = 9
    """In points."""
    typeface: Literal["Times", "Computer Modern"] = "Times"

    @property
    def lines_across(self) -> float:
        """Its width, in lines of text."""
        return self.column_width * _POINTS_PER_INCH / self.font_size

    def settings(self) -> Any:  # Matplotlib's releases disagree on the type of an rcParams key
        """A full set of rcParams: Matplotlib's own defaults, and then ours."""
        defaults = {
            key: value
            for key, value in mpl.rcParamsDefault.items()
            if not key.startswith(_NOT_STYLE)
        }
        ours = {
            "font.size": self.font_size,
            "pdf.fonttype": 42,  # embedded TrueType, which journals ask for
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
        return defaults | _TYPEFACES[self.typeface] | ours

    def style(self) -> AbstractContextManager[None]:
        """Draw inside it. Afterwards the caller's rcParams are as they were."""
        return mpl.rc_context(self.settings())

    def panels(
        self,
        count: int = 1,
        height: float = 20,
        across: int = 2,
        width: float = 20,
        below: float = 0,
    ) -> tuple[Figure, list[Axes]]:
        """A figure as wide as the column, and its `count` panels, at most `across` to a row.

        A panel's `height` and least `width` are in lines of text, so that they follow the font.
        If the column is too narrow for `across` panels, a row has fewer.
        `below` is room for a legend.
        """
        inches_per_line = self.font_size / _POINTS_PER_INCH
        fit = int(self.lines_across / width)
        columns = max(min(count, across, fit), 1)
        rows = math.ceil(count / columns)
        inches_high = min(rows * height + below, _TALLEST) * inches_per_line
        with self.style():
            figure = _StyledFigure((self.column_width, inches_high), layout="constrained")
            figure.page = self
            return figure, [figure.add_subplot(rows, columns, k + 1) for k in range(count)]


VENUES = {
    "jmlr": Page(6.0, 9, "Computer Modern"),
    "neurips": Page(5.5, 9, "Times"),
    "icml": Page(3.25, 8, "Times"),  # one of its two columns
}


class _StyledFigure(Figure):
    """Renders itself in its page's style, since ticks and fonts are settled only then."""

    page: Page

    def draw(self, renderer: RendererBase) -> None:
        self._spare_the_typeface()
        with self.page.style():
            super().draw(renderer)

    def _spare_the_typeface(self) -> None:
        """Sets in Times any text that Computer Modern cannot print."""
        if self.page.typeface == "Computer Modern":
            for text in self.findobj(Text):
                if _NOT_IN_CMR10.search(_FORMULA.sub("", text.get_text())):
                    text.set_fontfamily(TIMES)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with self.page.style():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=_NOTEBOOK_DPI)
        return picture.getvalue()


def styled(draw: Callable[[Data, Page], Figure]) -> Callable[[Data, Page], Figure]:
    """Runs a figure's `draw` in its page's style, whoever calls it."""

    @wraps(draw)
    def in_style(results: Data, page: Page) -> Figure:
        with page.style():
            return draw(results, page)

    return in_style


def save(figure: Figure, path: str | Path) -> None:
    """Atomically, and without a date, so that the same figure gives the same bytes."""
    undated = {"CreationDate": None} if Path(path).suffix == ".pdf" else {}
    with atomic(path) as draft:
        figure.savefig(draft, dpi=_FILE_DPI, metadata=undated)
    figure.set_layout_engine("none")  # so that every format has the same layout
