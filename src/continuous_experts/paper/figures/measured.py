"""Section 4's rule is neither the best nor the worst in play. Each cell is a rival's simulated
ε-quantile regret, less that rule's on the same noise, over √T. In a white cell, the difference
rounds to 0, or its paired 95% interval includes 0. Games that tell few rules apart are left out."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from ...plotting import GREY, Page, dot_rows, headline, plain, styled
from ...typeset.names import printed
from ..results import Results
from ..tables.measured import rows
from ._rules import PAPER, label

SECTION = "rivals"

# The key has three steps to each side of 0. All are pale, so that black figures stay legible.
_EDGES = (-1, -0.1, 0, 0.1, 1)
_BLUES = ("#6baed6", "#a6cde4", "#deebf7")
_ORANGES = ("#fee6ce", "#fdbf86", "#fd8d3c")
_HEADING = 11  # characters in a line
_LEAST_DECIDED = 0.5  # the share of rivals that must win or lose, for a game to be shown


@styled
def draw(results: Results, page: Page) -> Figure:
    table = pd.DataFrame(rows(results))
    table = table[table["algorithm"] != PAPER]
    decided = (table["winner"] != "").groupby(table["gains"]).transform("mean")
    table = table[decided >= min(_LEAST_DECIDED, decided.max())]
    medians = table.groupby("algorithm")["difference"].median().round(6)
    names = sorted(table["algorithm"].unique(), key=lambda name: (medians[name], name))
    adversaries = list(table["gains"].unique())
    figure, (axes,) = page.panels(height=13 + 1.25 * len(names))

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
    key = figure.colorbar(cells, location="bottom", extendfrac="auto", aspect=35, pad=0.02)
    key.set_ticks(_EDGES, labels=[f"${edge:g}$" for edge in _EDGES])
    key.set_label(
        r"$\leftarrow$ rival better,  rival worse $\rightarrow$" + "\nwhite: no clear difference"
    )

    dot_rows(axes, [label(name) for name in names])
    axes.grid(False)
    headings = [plain(textwrap.fill(printed(name), _HEADING)) for name in adversaries]
    slant = 0 if page.lines_across > _HEADING * len(adversaries) * 0.7 else 90
    axes.set_xticks(range(len(adversaries)), headings, fontsize="small", rotation=slant)
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
    sizes = ", ".join(map(str, table["n"].unique()))
    setting = rf"$n = {sizes}$, $\varepsilon = {table['ε'].max():g}$"
    title = rf"Quantile regret minus that of Section 4's rule, over $\sqrt{{T}}$; {setting}"
    headline(figure, title)
    return figure


def _two_figures(value: float) -> str:
    """Such as 12, 1.2 or 0.12, so that a cell of a narrow figure can hold it."""
    decimals = 0 if abs(value) >= 9.95 else 1 if abs(value) >= 0.995 else 2
    return f"${value:.{decimals}f}$" if round(value, decimals) else "0"
