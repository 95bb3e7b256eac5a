"""The paper's rule is neither the best nor the worst in play. Each cell is an algorithm's simulated
quantile regret, less that of the paper's rule on the same noise, over √T. Blue is a win for the
rival, and orange for the paper's rule. In a white cell, the difference rounds to 0, or its paired
95% interval includes 0."""

import numpy as np
import pandas as pd
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from ...plotting import GREY, Page, dot_rows, plain, styled
from ..results import Results
from ..tables.measured import PAPER, rows

SECTION = "rivals"

# The key has three steps to each side of 0. All are pale, so that black figures stay legible.
_EDGES = (-1, -0.1, 0, 0.1, 1)
_BLUES = ("#6baed6", "#a6cde4", "#deebf7")
_ORANGES = ("#fee6ce", "#fdbf86", "#fd8d3c")
_ROWS_FOR_KEY = 7  # a figure of fewer rows is as tall as this, or its key would not fit


@styled
def draw(results: Results, page: Page) -> Figure:
    table = pd.DataFrame(rows(results))
    table = table[table["algorithm"] != PAPER]
    names = sorted(table["algorithm"].unique())
    adversaries = list(table["gains"].unique())
    figure, (axes,) = page.panels(height=10 + 1.35 * max(len(names), _ROWS_FOR_KEY))

    coloured = np.full((len(names), len(adversaries)), np.nan)  # NaN is left white
    for cell in table.to_dict("records"):
        x = adversaries.index(cell["gains"])
        y = names.index(cell["algorithm"])
        text = _two_figures(cell["difference"])
        ink = GREY
        if cell["winner"] and text != "0":
            coloured[y, x] = cell["difference"]
            ink = "black"
        axes.text(x, y, text, ha="center", va="center", fontsize="small", color=ink)

    colours = ListedColormap([*_BLUES, *_ORANGES])
    cells = axes.pcolormesh(
        np.arange(len(adversaries) + 1) - 0.5,
        np.arange(len(names) + 1) - 0.5,
        coloured,
        cmap=colours,
        norm=BoundaryNorm(_EDGES, colours.N, extend="both"),
        edgecolors="white",
    )
    key = figure.colorbar(cells, extendfrac="auto", aspect=30, shrink=0.8, pad=0.02)
    key.set_ticks(_EDGES, labels=[f"{edge:g}".replace("-", "−") for edge in _EDGES])
    key.set_label(r"(its regret − the paper's) / $\sqrt{T}$")

    dot_rows(axes, names)
    axes.grid(False)
    axes.set_xticks(range(len(adversaries)), map(plain, adversaries), fontsize="small", rotation=90)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    sizes = ", ".join(map(str, table["n"].unique()))
    axes.set_title(rf"$n = {sizes}$, $\varepsilon = {table['ε'].max():g}$")
    axes.set_xlabel("adversary")
    return figure


def _two_figures(value: float) -> str:
    """Such as 12, 1.2 or .12, so that a cell of a narrow figure can hold it."""
    size = abs(value)
    if size >= 9.95:
        text = f"{size:.0f}"
    elif size >= 0.995:
        text = f"{size:.1f}"
    else:
        text = f"{size:.2f}".removeprefix("0")
    if float(text) == 0:
        return "0"
    return f"−{text}" if value < 0 else text
