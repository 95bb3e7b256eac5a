"""Itô's formula, simulated: as the same Brownian paths are refined, its residual falls at
order 1/2 for every potential. The tolerances of the continuous claims follow from this.
Lines are geometric means over covariance processes and n."""

import pandas as pd
from matplotlib.figure import Figure

from ..results import Results
from ..style import BOUND, MARKERS, Page, colour, styled
from ..tables.ito_order import rows

SECTION = "3"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels()
    table = pd.DataFrame(rows(results))
    for marker, (name, group) in zip(MARKERS, table.groupby("algorithm"), strict=False):
        axes.loglog(
            group["steps"], group["residual"], marker=marker, color=colour(str(name)), label=name
        )
    steps = table["steps"].unique()
    axes.plot(
        steps, 1.6 * table["residual"].max() * (steps[0] / steps) ** 0.5, label="order 1/2", **BOUND
    )
    axes.set(xlabel="steps", ylabel="RMS residual")
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure
