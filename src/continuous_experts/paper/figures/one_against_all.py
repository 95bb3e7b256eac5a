"""Ours: in continuous time, the unhalved rule can pass Theorem 5.2's bound. One of 10,000 experts
gains W and the rest gain −W, along a steered path. The regret that the potential has stored rises,
and a last sprint releases it."""

from matplotlib.figure import Figure

from ...plotting import BOUND, GREY, Page, colour, styled
from ...special import lam
from ..maths.one_against_all import EXPERTS
from ..results import Results

SECTION = "open"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=20)
    runs = results.one("experiments/one_against_all")
    finest = runs.sel(step_size=runs["step_size"].min())
    axes.plot(finest["log_t"], finest["regret"], color=colour("hypergeometric-unhalved"))
    axes.plot(finest["log_t"], finest["level"], color=GREY)
    axes.axhline(lam(3 * EXPERTS - 1), **BOUND)
    axes.set(xlabel=r"$\ln t$", ylabel=r"regret / $\sqrt{t}$")
    return figure
