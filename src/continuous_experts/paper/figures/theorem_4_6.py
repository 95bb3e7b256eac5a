"""Theorem 4.6, simulated: in discrete time, quantile regret stays under its bound, and only
stall-then-sprint comes near it. Bands span all paths, and lines are the means against each
adversary."""

from matplotlib.figure import Figure

from ..results import Results
from ..style import Page, styled
from . import _panels

SECTION = "4"


@styled
def draw(results: Results, page: Page) -> Figure:
    runs = results.all("discrete/hypergeometric/*")
    at_every_n = [run for run in runs if run.sizes["n"] == runs[0].sizes["n"]]
    return _panels.quantile_theorem(at_every_n, page)
