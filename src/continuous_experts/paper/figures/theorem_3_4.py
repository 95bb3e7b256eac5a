"""Theorem 3.4, simulated: continuous MWU stays under its bound at both rates. Left: the range
of all paths, and the mean under each covariance process. Right: the nearest that any path
comes at any step."""

from matplotlib.figure import Figure

from ..results import Results
from ..style import Page, styled
from . import _panels

SECTION = "3"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, axes = page.panels(4, height=18)
    fixed, anytime = results.all("continuous/mwu-fixed/*"), results.all("continuous/mwu-anytime/*")
    for k, (runs, title) in enumerate(((fixed, "Fixed time"), (anytime, "Anytime"))):
        _panels.over_time(axes[2 * k], runs, title)
        _panels.worst_ratios(axes[2 * k + 1], runs)
    return figure
