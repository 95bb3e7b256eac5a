"""Theorem 4.6, simulated: in discrete time, quantile regret stays under its bound, and only
stall-then-sprint comes near it. Bands span all paths, and lines are the means against each
adversary."""

from matplotlib.figure import Figure

from ...plotting import Page, styled
from ..results import Results
from . import _panels

SECTION = "4"


@styled
def draw(results: Results, page: Page) -> Figure:
    runs = results.all("discrete/hypergeometric/*")
    fullest_first = sorted(runs, key=lambda run: -run.sizes["n"])  # the first sets the sizes shown
    return _panels.quantile_theorem(fullest_first, page)
