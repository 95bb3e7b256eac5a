"""With many experts, MWU tuned to n and T has the best worst case. Each dot is the most regret that
one search found, and each bar the guarantee. The true worst case lies between them: the dot is only
a lower bound. No rule can promise to stay in the grey. A triangle marks a value beyond the frame.
"""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...plotting import LIGHT_GREY, Page, colour, dot_rows, size_label, styled
from ..results import Results
from ..tables.worst_case import floors, ranking, searches

SECTION = "rivals"

_FRAME = 2.2  # its width, in units of the median guarantee


@styled
def draw(results: Results, page: Page) -> Figure:
    searched = searches(results)
    names = ranking(searched)
    floor_by_n = floors(searched)
    across = max(2, math.ceil(len(floor_by_n) / 2))  # two rows at most
    figure, panels = page.panels(len(floor_by_n), 6 + 1.05 * len(names), across, width=1)
    for k, (n, floor) in enumerate(floor_by_n.items()):
        axes = panels[k]
        axes.axvspan(0, floor, color=LIGHT_GREY, linewidth=0)
        _found_and_guaranteed(axes, searched[searched["n"] == n], names)
        axes.set_title(size_label(n))
        axes.tick_params(labelleft=k % across == 0)  # a row of panels shares the names
    figure.suptitle(f"$T = {searched['T'].iloc[0]}$", fontsize="medium")
    return figure


def _found_and_guaranteed(axes: Axes, at_one_n: pd.DataFrame, names: list[str]) -> None:
    edge = _FRAME * at_one_n["guarantee"].median()
    for name, found, guarantee in at_one_n[["algorithm", "found", "guarantee"]].values:
        y = names.index(name)
        shade = colour(name)
        axes.plot(np.minimum([found, guarantee], edge), [y, y], color=shade, linewidth=0.6)
        for x, marker, size in ((found, "o", 3.5), (guarantee, "|", 7)):
            if x > edge:
                axes.plot(edge, y, ">", color=shade, markersize=3.5, clip_on=False)
            else:
                axes.plot(x, y, marker, color=shade, markersize=size, clip_on=False)
    dot_rows(axes, names)
    axes.set(xlim=(0, edge), xlabel=r"regret / $\sqrt{T}$")
