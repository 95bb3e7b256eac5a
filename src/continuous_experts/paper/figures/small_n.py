"""With few experts, Theorem 4.6's bound is more than three times the minimax value. MWU, and the
rules made for two experts, promise less regret. The rows in colour are worst-case guarantees."""

import pandas as pd
from matplotlib.figure import Figure

from ...plotting import MARKERS, Page, colour, dot_rows, legend_beside, styled
from ..results import Results
from ..tables.small_n import VALUE_ROWS, rows

SECTION = "rivals"

_STAGGER = 0.2  # of a row, between the markers of one n and the next


@styled
def draw(results: Results, page: Page) -> Figure:
    table = pd.DataFrame(rows(results)).set_index("value or algorithm")
    figure, (axes,) = page.panels(height=5 + 1.15 * len(table))
    colours = [colour(name) for name in table.index]
    colours[:VALUE_ROWS] = ["black"] * VALUE_ROWS
    for k, (label, values) in enumerate(table.items()):
        y = [row + _STAGGER * (k - 1) for row in range(len(table))]
        axes.scatter(values, y, s=12, c=colours, marker=MARKERS[k], label=f"${label}$")
    dot_rows(axes, list(table.index))
    axes.set(xscale="log", xlabel=r"regret / $\sqrt{T}$")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    legend_beside(axes)
    return figure
