"""Theorem 4.5, simulated: in continuous time, quantile regret stays well under its bound, and
the potential well above 0. Bands span all paths, and lines are the means under each
covariance process."""

from matplotlib.figure import Figure

from ...plotting import Page, styled
from ..results import Results
from . import _panels

SECTION = "4"


@styled
def draw(results: Results, page: Page) -> Figure:
    return _panels.quantile_theorem(results.all("continuous/hypergeometric/*"), page)
