"""The figures of a comparison. Each takes the curves by algorithm, adversary and n."""

from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..plotting import MARKERS, Page, experts_axis, lettered, name_of, palette, size_label
from .intervals import Curve

Curves = dict[tuple[str, str, int], Curve]
Panels = dict[str, dict[str, Curve]]
"""By title, and then by algorithm."""

_MARKS = 3  # on a curve
_LEGEND_ENTRY = 11  # lines of text, in width


def against_time(curves: Curves, measure: str, unit: str, page: Page) -> Figure:
    has_one_size = len({n for _, _, n in curves}) == 1
    panels: Panels = defaultdict(dict)
    for (name, adversary, n), curve in curves.items():
        title = name_of(adversary) if has_one_size else f"{name_of(adversary)}, {size_label(n)}"
        panels[title][name] = curve
    if has_one_size:
        measure += f", {size_label(next(iter(curves))[2])}"
    with page.style():
        figure, all_axes = _draw(panels, measure, page, marks_every_point=False)
        for axes in all_axes:
            axes.set(xlabel=unit, xlim=(0, None))
    return figure


def against_n(curves: Curves, measure: str, page: Page) -> Figure:
    finals = defaultdict(list)
    for (name, adversary, n), curve in curves.items():
        finals[name, adversary].append((n, curve.mean[-1], curve.margin[-1]))
    panels: Panels = defaultdict(dict)
    for (name, adversary), points in finals.items():
        panels[name_of(adversary)][name] = Curve(*np.transpose(sorted(points)))
    with page.style():
        figure, all_axes = _draw(panels, measure, page, marks_every_point=True)
        for axes in all_axes:
            experts_axis(axes, sorted({n for _, _, n in curves}))
    return figure


def _draw(
    panels: Panels, measure: str, page: Page, marks_every_point: bool
) -> tuple[Figure, list[Axes]]:
    names = list(dict.fromkeys(name for curves in panels.values() for name in curves))
    colours = palette(names)
    across = 2 if len(panels) in (2, 4) else 3
    legend_columns = max(int(page.lines_across / _LEGEND_ENTRY), 1)
    legend_rows = -(-len(names) // legend_columns)
    figure, all_axes = page.panels(
        len(panels),
        14 if len(panels) > 2 else 17,
        across,
        width=8 if len(panels) == 3 else 12,
        below=1.5 * legend_rows,
    )
    lines: dict[str, Line2D] = {}
    for axes, curves in zip(all_axes, panels.values(), strict=True):
        for name, (x, mean, margin) in curves.items():
            k = names.index(name)
            shares = (np.arange(_MARKS) + (k + 0.5) / len(names)) / _MARKS  # equal curves both show
            staggered = np.searchsorted(x, shares * x[-1]).tolist()
            (lines[name],) = axes.plot(
                x,
                mean,
                color=colours[k],
                marker=MARKERS[k % len(MARKERS)],
                markevery=None if marks_every_point else staggered,
                markersize=3,
            )
            if marks_every_point:
                axes.vlines(x, mean - margin, mean + margin, color=colours[k], lw=0.8)
            else:
                axes.fill_between(
                    x, mean - margin, mean + margin, color=colours[k], alpha=0.2, lw=0
                )
    lettered(all_axes, list(panels))
    figure.supylabel(measure, fontsize="medium")
    figure.legend(
        [lines[name] for name in names],
        [f" {name_of(name)}" for name in names],  # Matplotlib hides a label that begins with _
        loc="outside lower center",
        ncols=legend_columns,
    )
    return figure, all_axes
