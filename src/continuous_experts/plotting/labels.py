"""Names on a figure: of curves, of rows, and of sizes."""

import math
import re
from collections.abc import Mapping, Sequence
from string import ascii_lowercase
from typing import Literal, NamedTuple

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, get_font
from matplotlib.ticker import NullLocator

from .._checks import Array
from ..typeset.names import printed
from .colours import Colour, ink
from .page import TIMES

_LARGEST_WRITTEN_OUT = 10**4  # a larger n is written as a power of 2, if it is one
_TICK_GAP = 0.18  # of an axis
_CHARACTERS_AN_EM = 2.05
_TICK_LABELS = 3.5  # ems
_UNPRINTED = str.maketrans("", "", "${}^_\\")
_MARGIN = 1.035  # where a curve's name begins, in widths of the axes
_ROOM_FOR_MARKER = "  "
_LINE_SPACING = 1.2
_NOTE_GAP = 3  # points
_LEADER = {
    "arrowstyle": "-",
    "color": "#bbbbbb",
    "linewidth": 0.4,
    "relpos": (0, 0.5),
    "shrinkA": 0,
    "shrinkB": 0,
    "patchA": None,
}

Side = Literal[
    "above", "below", "left", "right", "above left", "above right", "below left", "below right"
]


def plain(text: str) -> str:
    """A name that must not be read as mathematics.

    A character that the font lacks is given by its code, as in [U+4E2D].
    """
    font = get_font(findfont(TIMES))
    spelt = (c if c.isascii() or font.get_char_index(ord(c)) else f"[U+{ord(c):04X}]" for c in text)
    return "".join(spelt).replace("$", r"\$")


def name_of(name: str) -> str:
    """The field's name for a built-in rule or game, and any other as plain text."""
    return plain(printed(name))


def lettered(panels: Sequence[Axes], titles: Sequence[str]) -> None:
    """Gives each panel its title, after (a), (b) and so on. One alone gets no letter."""
    for k, (axes, title) in enumerate(zip(panels, titles, strict=True)):
        letter = ascii_lowercase[k % len(ascii_lowercase)] * (1 + k // len(ascii_lowercase))
        text = f"({letter}) {title}" if len(panels) > 1 else title
        grid = axes.get_gridspec()
        assert grid and isinstance(axes.figure, Figure)
        ems = _ems_across(axes.figure) / grid.ncols - _TICK_LABELS
        axes.set_title(_wrapped(text, ems), linespacing=_LINE_SPACING)


def headline(figure: Figure, text: str) -> None:
    """What the figure shows, above all its panels."""
    figure.suptitle(
        _wrapped(text, _ems_across(figure)), fontsize="medium", linespacing=_LINE_SPACING
    )


def _ems_across(figure: Figure) -> float:
    return float(72 * figure.get_figwidth() / rcParams["font.size"])


def _wrapped(title: str, ems: float) -> str:
    """A formula does not break, and counts for a few characters."""
    room = _CHARACTERS_AN_EM * ems
    lines, used = [""], 0
    for word in re.findall(r"(?:\\\$|\$[^$]*\$|\S)+", title):
        length = 1 + len(re.sub(r"\\[a-z]+", "x", word).translate(_UNPRINTED))
        if used and used + length > room + 1:
            lines.append("")
            used = 0
        lines[-1] += f" {word}"
        used += length
    return "\n".join(line.strip() for line in lines)


def experts_axis(axes: Axes, sizes: Sequence[int]) -> None:
    """Makes x the number of experts, on a log scale, with ticks at some of these."""
    least_ratio = (max(sizes) / min(sizes)) ** _TICK_GAP
    shown = [min(sizes)]
    for n in sorted(sizes):
        if shown[-1] * least_ratio < n < max(sizes) / least_ratio:
            shown.append(n)
    shown = sorted({*shown, max(sizes)})
    axes.set(xscale="log", xlabel="experts $n$")
    axes.set_xticks(shown, [f"${written(n)}$" for n in shown])
    axes.xaxis.set_minor_locator(NullLocator())


def written(n: int) -> str:
    """As mathematics. A large power of 2 or of 10 is written as one."""
    for base in (2, 10):
        power = round(math.log(n, base))
        if n > _LARGEST_WRITTEN_OUT and base**power == n:
            return f"{base}^{{{power}}}"
    return str(n)


def size_label(n: int) -> str:
    """The number of experts, as mathematics."""
    return f"$n = {written(n)}$"


def legend_beside(axes: Axes) -> None:
    """A legend to the right of the axes, where it can cover nothing."""
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def note(
    axes: Axes, text: str, at: tuple[float, float], side: Side, colour: Colour = "black"
) -> None:
    """Writes beside a point of the data."""
    right = ("right" in side) - ("left" in side)
    up = ("above" in side) - ("below" in side)
    axes.annotate(
        text,
        at,
        xytext=(_NOTE_GAP * right, _NOTE_GAP * up),
        textcoords="offset points",
        horizontalalignment=("right", "center", "left")[1 + right],
        verticalalignment=("top", "center", "bottom")[1 + up],
        color=ink(colour),
        linespacing=_LINE_SPACING,
        fontsize="small",
    )


class CurveEnd(NamedTuple):
    name: str
    y: float
    """The curve's value at the right edge of the axes."""
    colour: Colour


def label_ends(
    axes: Axes,
    ends: Sequence[tuple[str, float, Colour]],
    lines: float,
    markers: Mapping[str, str] | None = None,
) -> None:
    """Names curves in the right margin. A name that had to move has a faint line to its curve.

    `ends` has a `CurveEnd` for each curve. `lines` is how many lines of text fit in the height of
    the axes. `markers` gives, by name, a marker to show before it. Call this after all plotting.
    """
    upwards = sorted(map(CurveEnd._make, ends), key=lambda end: end.y)
    axes.autoscale_view()
    to_fractions = axes.transScale + axes.transLimits
    curve_heights = to_fractions.transform([(1, end.y) for end in upwards])[:, 1]
    sizes = np.array([1 + end.name.count("\n") for end in upwards])
    line = 1 / max(lines, sizes.sum())
    name_heights = _moved_apart(curve_heights, sizes * line)
    indent = _ROOM_FOR_MARKER if markers else ""

    for end, curve_height, name_height in zip(upwards, curve_heights, name_heights, strict=True):
        has_moved = abs(name_height - curve_height) > line / 2
        axes.annotate(
            indent + end.name,
            xy=(1, curve_height),
            xytext=(_MARGIN, name_height),
            xycoords="axes fraction",
            color=ink(end.colour),
            linespacing=_LINE_SPACING,
            va="center",
            fontsize="small",
            arrowprops=_LEADER if has_moved else None,
        )
        if markers and end.name in markers:
            axes.plot(
                _MARGIN,
                name_height,
                markers[end.name],
                color=end.colour,
                markersize=2.5,
                transform=axes.transAxes,
                clip_on=False,
            )


def _moved_apart(heights: Array, sizes: Array) -> Array:
    """The heights in [0, 1], nearest to these ascending ones, at which such sizes have room."""
    from scipy.optimize import isotonic_regression

    # Once the gaps are taken out, the heights need only ascend.
    gaps_below = np.cumsum(sizes) - sizes / 2 - sizes[0] / 2
    ascending = isotonic_regression(heights - gaps_below).x
    return np.asarray(np.clip(ascending, 0, 1 - gaps_below[-1]) + gaps_below)


def dot_rows(axes: Axes, names: Sequence[str]) -> None:
    """Makes the axes a list, from the top down, with row k at y = k."""
    axes.set_yticks(range(len(names)), [plain(name) for name in names], fontsize="small")
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="y", color="#e6e6e6", linewidth=0.5)
    axes.set_axisbelow(True)
