"""Theorem 3.4, simulated: continuous MWU stays under its bound at both rates. Left: the range
of all paths, and the mean under each covariance process. Right: the nearest that any path
comes at any step."""

from matplotlib.figure import Figure

from ...plotting import Page, styled
from ..results import Results
from . import _panels

SECTION = "3"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, panels = page.panels(4, height=18)
    fixed = results.all("continuous/mwu-fixed/*")
    _panels.regret_over_time(panels[0], fixed, "Fixed time")
    _panels.ratios_by_adversary(panels[1], fixed)
    anytime = results.all("continuous/mwu-anytime/*")
    _panels.regret_over_time(panels[2], anytime, "Anytime")
    _panels.ratios_by_adversary(panels[3], anytime)
    return figure
