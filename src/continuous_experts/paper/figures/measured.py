"""The paper's rule is neither the best nor the worst in play. Each cell is an algorithm's simulated
quantile regret, less that of the paper's rule on the same noise, over √T. Blue is a win for the
rival, and orange for the paper's rule. In a white cell, the paired 95% interval includes 0."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

from ..results import Results
from ..style import GREY, Page, dot_rows, plain, styled
from ..tables.measured import PAPER, rows

SECTION = "rivals"


def _short(value: float) -> str:
    """Two figures, in the width of three."""
    digits = 0 if abs(value) >= 9.95 else 1 if abs(value) >= 0.995 else 2
    text = f"{abs(value):.{digits}f}".lstrip("0")
    return "0" if not float(text) else "−" * (value < 0) + text


@styled
def draw(results: Results, page: Page) -> Figure:
    table = pd.DataFrame(rows(results))
    table = table[table["algorithm"] != PAPER]
    names, games = sorted(table["algorithm"].unique()), list(table["gains"].unique())
    figure, (axes,) = page.panels(height=10 + 1.35 * len(names))
    cells = table[["algorithm", "gains", "difference", "winner"]].values
    for name, gains, difference, winner in cells:
        x, y = games.index(gains), names.index(name)
        if winner:
            depth = 0.12 + 0.4 * np.tanh(abs(difference))
            shade = colormaps["Blues" if winner == "rival" else "Oranges"](depth)
            axes.fill_between([x - 0.48, x + 0.48], y - 0.46, y + 0.46, color=shade, linewidth=0)
        ink = "black" if winner else GREY
        axes.text(x, y, _short(difference), ha="center", va="center", fontsize="small", color=ink)
    dot_rows(axes, names)
    axes.grid(False)
    axes.set_xticks(range(len(games)), map(plain, games), fontsize="small", rotation=90)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    sizes = ", ".join(map(str, table["n"].unique()))
    title = rf"$n = {sizes}$, $\varepsilon = {table['ε'].max():g}$"
    axes.set(xlim=(-0.5, len(games) - 0.5), xlabel="adversary", title=title)
    return figure
