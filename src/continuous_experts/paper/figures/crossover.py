"""Theorem 5.2's bound, which needs independent experts, passes anytime MWU's only from the
marked n on. On regret to the best expert, Theorem 4.6's bound is above both."""

import numpy as np
from matplotlib.figure import Figure

from ...plotting import Page, colour, styled
from ..maths import bounds
from ..results import Results
from ..tables.crossover import MWU, THEOREM_4_6, THEOREM_5_2, bounds_at, crossings

SECTION = "rivals"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels()
    n = np.geomspace(2, 1e6, 200)
    curves = bounds_at(n)
    for title, name, line, label in (
        (THEOREM_4_6, "hypergeometric", "--", r"Theorem 4.6: $2\lambda(n - 1)$"),
        (MWU, "mwu-anytime", ":", r"anytime MWU: $2\sqrt{\ln n}$"),
        (THEOREM_5_2, "hypergeometric-unhalved", "-.", r"Theorem 5.2: $\lambda(3n - 1)$"),
    ):
        axes.plot(n, curves[title], line, color=colour(name), label=label)
    first = crossings()[THEOREM_5_2]
    point = (first, float(bounds.anytime_mwu(first)))
    axes.plot(*point, "o", color="black")
    axes.annotate(f"$n = {first}$", point, (4, -4), textcoords="offset points", va="top")
    axes.set(xscale="log", xlabel="$n$", ylabel=r"bound on regret / $\sqrt{t}$", ylim=(0, None))
    axes.legend()
    return figure
