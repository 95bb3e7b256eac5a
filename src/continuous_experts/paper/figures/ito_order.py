"""Itô's formula, simulated. As the same Brownian paths are cut into more steps, the difference
between the formula's two sides falls at order 1/2, for each rule's potential. The tolerances of the
claims in continuous time follow from this. Lines are geometric means over covariances and n."""

import pandas as pd
from matplotlib.figure import Figure

from ...plotting import BOUND, CurveEnd, Page, colour, headline, label_ends, styled
from ..results import Results
from ..tables.ito_order import rows
from ._rules import end_of

SECTION = "3"

_CLEARANCE = 1.6  # how far above the highest point the line of order 1/2 starts


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=19)
    table = pd.DataFrame(rows(results)).pivot(index="steps", columns="algorithm", values="residual")
    steps = table.index.to_numpy()
    ends = []
    for rule in table.columns:
        axes.loglog(table[rule], "o-", color=colour(rule), markersize=3)
        ends.append(end_of(rule, table[rule].iloc[-1]))
    slope = _CLEARANCE * table.to_numpy().max() * (steps[0] / steps) ** 0.5
    axes.plot(steps, slope, **BOUND)
    ends.append(CurveEnd("order 1/2", slope[-1], "black"))
    axes.set(xlabel="time steps", ylabel="error, root mean square")
    axes.set_xticks(steps, map(str, steps))
    axes.minorticks_off()
    axes.margins(x=0.01)
    label_ends(axes, ends, lines=15)
    headline(figure, r"The simulation's error in It$\hat{\mathrm{o}}$'s formula falls at order 1/2")
    return figure
