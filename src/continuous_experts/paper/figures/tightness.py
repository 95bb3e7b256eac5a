"""The paper's bounds are nearly attained. Each point is the largest ratio of regret to bound
that a simulated game reached. The constant 2√2 of Theorems 4.5 and 4.6 looks tight for
their algorithm as n grows."""

import pandas as pd
from matplotlib.figure import Figure

from ...plotting import BOUND, MARKERS, Page, colour, styled
from ..results import Results
from ..tables.tightness import rows

SECTION = "verdicts"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=22)
    table = pd.DataFrame(rows(results))
    groups = table.groupby(["theorem", "algorithm", "gains"], sort=False)
    for marker, ((theorem, algorithm, gains), group) in zip(MARKERS, groups, strict=False):
        points = group.groupby("n")["ratio"].max()
        label = f"{theorem}: {algorithm}, {gains}"
        shade = colour(str(algorithm))
        face = "white" if gains == "sprint" else shade  # Theorems 4.5 and 4.6 share a colour
        axes.plot(points, marker=marker, color=shade, markerfacecolor=face, label=label)
    axes.axhline(1, **BOUND)
    axes.set(
        xscale="log",
        xlabel="number of experts $n$",
        ylabel="largest regret / bound",
        ylim=(0, 1.04),
    )
    axes.legend(loc="lower right", title="Theorem: algorithm, gains", title_fontsize="small")
    return figure
