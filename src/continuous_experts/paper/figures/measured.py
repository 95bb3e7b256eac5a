"""The paper's rule is neither the best nor the worst in play. Each point is an algorithm's
simulated quantile regret, less that of the paper's rule on the same noise, with a paired 95%
interval. Left of the line, the rival wins. A triangle marks a value beyond the frame."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..results import Results
from ..style import Page, colour, dot_rows, plain
from ..tables.measured import PAPER, rows

SECTION = "rivals"


def draw(results: Results, page: Page) -> Figure:
    table = pd.DataFrame(rows(results))
    names = [name for name in table["algorithm"].unique() if name != PAPER]
    names.sort()
    games = table[table["algorithm"] != PAPER].groupby("gains", sort=False)
    figure, panels = page.panels(len(games), height=6 + 0.95 * len(names))
    for axes, (gains, game) in zip(panels, games, strict=True):
        reach = game["difference"].abs() + game["± 95%"]
        limit = 1.15 * min(reach.max(), 4 * reach.quantile(0.7)) or 1
        for name, difference, margin in game[["algorithm", "difference", "± 95%"]].values:
            y, shade = names.index(name), colour(name)
            if abs(difference) > limit:
                marker = ">" if difference > 0 else "<"
                axes.plot(np.sign(difference) * limit, y, marker, color=shade, clip_on=False)
            else:
                axes.errorbar(difference, y, xerr=margin, fmt="o", color=shade, markersize=3)
        axes.axvline(0, color=colour(PAPER))
        dot_rows(axes, names)
        size = rf"$n = {game['n'].iloc[0]}$, $\varepsilon = {game['ε'].iloc[0]:g}$"
        axes.set(xlim=(-limit, limit), xlabel=r"difference / $\sqrt{T}$")
        axes.set_title(f"{plain(str(gains))}, {size}", loc="right")
    return figure
