"""With many experts, MWU that is tuned to n and T has the best worst case. Each dot is the most
regret that one search found, and each bar the proved bound: the true worst case lies between them.
An arrow marks a value beyond the frame. The table has more values of n."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...plotting import LIGHT_GREY, Page, colour, dot_rows, headline, lettered, size_label, styled
from ..results import Results
from ..tables.worst_case import floors, ranking, searches
from ._rules import PAPER, is_users, label

SECTION = "rivals"

_FRAME = 1.5  # its width, in units of the paper's guarantee
_INK = "#444444"


@styled
def draw(results: Results, page: Page) -> Figure:
    searched = searches(results)
    floor_by_n = floors(searched)
    sizes = sorted({min(floor_by_n), max(floor_by_n)})
    height = 5 + 1.05 * searched["algorithm"].nunique()
    figure, panels = page.panels(len(sizes), height, below=4)
    for axes, n in zip(panels, sizes, strict=True):
        axes.axvspan(0, floor_by_n[n], color=LIGHT_GREY, linewidth=0)
        _found_and_guaranteed(axes, searched[searched["n"] == n])
    lettered(panels, [size_label(n) for n in sizes])
    headline(
        figure, f"Each rule's worst game of {searched['T'].iloc[0]} rounds, from best to worst"
    )
    keys = {
        "worst game found": Line2D([], [], color=_INK, marker="o", linestyle="", markersize=3.5),
        "proved bound, if any": Line2D([], [], color=_INK, marker="|", linestyle="", markersize=7),
        "beyond the frame": Line2D([], [], color=_INK, marker=">", linestyle="", markersize=3),
        "no player does better": Patch(color=LIGHT_GREY),
    }
    columns = 4 if page.lines_across > 36 else 2
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=columns, columnspacing=1)
    return figure


def _found_and_guaranteed(axes: Axes, at_one_n: pd.DataFrame) -> None:
    rules = ranking(at_one_n)
    by_rule = at_one_n.set_index("algorithm")
    edge = _FRAME * by_rule["guarantee"][PAPER]
    dot_rows(axes, [label(rule) for rule in rules])
    for y, (rule, name) in enumerate(zip(rules, axes.get_yticklabels(), strict=True)):
        found, guarantee = by_rule["found"][rule], by_rule["guarantee"][rule]
        shade = colour(rule) if rule == PAPER or is_users(rule) else _INK
        name.set_color(shade)
        axes.plot(np.minimum([found, guarantee], edge), [y, y], color=shade, linewidth=0.6)
        for x, marker, size in ((found, "o", 3.5), (guarantee, "|", 7)):
            if x > edge:
                axes.plot(edge, y, ">", color=shade, markersize=3, clip_on=False)
            else:
                axes.plot(x, y, marker, color=shade, markersize=size, clip_on=False)
    axes.set(xlim=(0, edge), xlabel=r"regret / $\sqrt{T}$")
