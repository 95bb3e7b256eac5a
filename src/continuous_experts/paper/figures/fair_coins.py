"""Ours: played in rounds against fair coins, Section 5's rule nears λ(3n)√t as n grows. Each dot
is one simulated path's nearest approach to that bound. The weights are (a) finite differences of
the potential, or (b) its derivative, which N.7 and N.8 are about. The table has the frequency of a
crossing, with its interval."""

from matplotlib.figure import Figure

from ...plotting import Page, headline, lettered, styled
from ..results import Results
from ..tables.fair_coins import VARIABLES, ratios_by_n
from ._theorem import ratios_by_size

SECTION = "open"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, panels = page.panels(len(VARIABLES), height=19)
    for axes, rule in zip(panels, VARIABLES, strict=True):
        by_n = ratios_by_n(results, rule)
        crossings = sum(int((ratios > 1).sum()) for ratios in by_n.values())
        paths = sum(ratios.size for ratios in by_n.values())
        ratios_by_size(
            axes, by_n, rule, rf"$\lambda(3n)\sqrt{{t}}$: {crossings} of {paths} paths cross"
        )
    lettered(panels, ["With finite differences", "With the derivative"])
    headline(figure, "In discrete time, fair coins keep Section 5's rule below its bound")
    return figure
