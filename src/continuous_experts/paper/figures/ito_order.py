"""Itô's formula, simulated: as the same Brownian paths are refined, its residual falls at
order 1/2 for every potential. The tolerances of the continuous claims follow from this.
Lines are geometric means over covariance processes and n."""

import pandas as pd
from matplotlib.figure import Figure

from ...plotting import BOUND, MARKERS, Page, colour, legend_beside, styled
from ..results import Results
from ..tables.ito_order import rows

SECTION = "3"

_CLEARANCE = 1.6  # how far above the highest point the line of order 1/2 starts


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels()
    table = pd.DataFrame(rows(results))
    for marker, (name, own) in zip(MARKERS, table.groupby("algorithm"), strict=False):
        axes.loglog(
            own["steps"], own["residual"], marker=marker, color=colour(str(name)), label=name
        )
    steps = table["steps"].unique()
    start = _CLEARANCE * table["residual"].max()
    axes.plot(steps, start * (steps[0] / steps) ** 0.5, label="order 1/2", **BOUND)
    axes.set(xlabel="steps", ylabel="RMS residual")
    legend_beside(axes)
    return figure
