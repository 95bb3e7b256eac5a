"""With many experts, MWU tuned to n and T has the best worst case. Each dot is the most regret that
one search found, and each bar the guarantee. The true worst case lies between them: the dot is only
a lower bound. No rule can promise to stay in the grey. A triangle marks a value beyond the frame.
"""

import numpy as np
from matplotlib.figure import Figure

from ..results import Results
from ..style import Page, colour, dot_rows, size_label, styled
from ..tables.worst_case import floors, games, ranking

SECTION = "rivals"


@styled
def draw(results: Results, page: Page) -> Figure:
    table = games(results)
    names, lowest = ranking(table), floors(table)
    across = max(2, -(-len(lowest) // 2))  # two rows at most, which share the names
    figure, panels = page.panels(len(lowest), 6 + 1.05 * len(names), across, width=1)
    for axes, (n, floor) in zip(panels, lowest.items(), strict=True):
        own = table[table["n"] == n]
        limit = 2.2 * own["guarantee"].median()
        axes.axvspan(0, floor, color="#dddddd", linewidth=0)
        for name, found, promised in own[["algorithm", "found", "guarantee"]].values:
            y, shade = names.index(name), colour(name)
            axes.plot(np.minimum([found, promised], limit), [y, y], color=shade, linewidth=0.6)
            for value, marker, size in ((found, "o", 3.5), (promised, "|", 7)):
                style = (
                    {"marker": ">", "ms": 3.5} if value > limit else {"marker": marker, "ms": size}
                )
                axes.plot(np.minimum(value, limit), y, color=shade, clip_on=False, **style)
        dot_rows(axes, names)
        axes.set(xlim=(0, limit), xlabel=r"regret / $\sqrt{T}$")
        axes.set_title(size_label(n))
        axes.tick_params(labelleft=panels.index(axes) % across == 0)
    figure.suptitle(f"$T = {table['T'].iloc[0]}$", fontsize="medium")
    return figure
