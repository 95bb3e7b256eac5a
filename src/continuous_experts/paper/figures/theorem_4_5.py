"""Theorem 4.5, simulated: Section 4's rule in continuous time. (a) A Brownian path that is steered
to stall, and then to let one expert sprint, nearly attains the bound at ε = 1/n. (b) to (d) Random
paths under every covariance process. In (c), regret is to the top εn experts, at the end."""

from matplotlib.figure import Figure

from ...plotting import Page, styled
from ..results import Results
from . import _theorem
from ._rules import PAPER

SECTION = "4"


@styled
def draw(results: Results, page: Page) -> Figure:
    steering = results.one("experiments/steering")
    path = _theorem.steered_path(steering, PAPER, int(steering["n"].max()))
    runs = results.all("continuous/hypergeometric/*")
    return _theorem.quantile_theorem("Theorem 4.5", path, runs, page)
