"""Theorem 4.6, simulated: Section 4's rule in rounds. (a) Two halves of the experts win in turn,
and then one expert wins every round. This nearly attains the bound at ε = 1/n. (b) The random
adversaries. (c) and (d) All the adversaries. In (c), regret is to the top εn experts, at the end.
"""

from matplotlib.figure import Figure

from ...plotting import Page, styled
from ..results import Results
from . import _theorem

SECTION = "4"


@styled
def draw(results: Results, page: Page) -> Figure:
    sprints = results.one("experiments/sprint")
    nearest = sprints.isel(sprints["worst_ratio"].argmax(...))
    runs = results.all("discrete/hypergeometric/*")
    return _theorem.quantile_theorem("Theorem 4.6", nearest, runs, page)
