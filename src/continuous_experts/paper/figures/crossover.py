"""Theorem 5.2's bound, which needs independent experts, passes anytime MWU's only from the
marked n on. On regret to the best expert, Theorem 4.6's bound is above both."""

import numpy as np
from matplotlib.figure import Figure

from ..results import Results
from ..style import Page, colour, styled
from ..tables.crossover import MWU, bounds, crossings

SECTION = "rivals"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels()
    n = np.geomspace(2, 1e6, 200)
    curves = bounds(n)
    theorem_5_2, _, theorem_4_6 = list(curves)[1:]
    for key, name, line, label in (
        (theorem_4_6, "hypergeometric", "--", r"Theorem 4.6: $2\lambda(n - 1)$"),
        (MWU, "mwu-anytime", ":", r"anytime MWU: $2\sqrt{\ln n}$"),
        (theorem_5_2, "hypergeometric-unhalved", "-.", r"Theorem 5.2: $\lambda(3n - 1)$"),
    ):
        axes.plot(n, curves[key], line, color=colour(name), label=label)
    first = crossings()[theorem_5_2]
    point = (first, 2 * np.sqrt(np.log(first)))
    axes.plot(*point, "o", color="black")
    axes.annotate(f"$n = {first}$", point, (4, -4), textcoords="offset points", va="top")
    axes.set(xscale="log", xlabel="$n$", ylabel=r"bound on regret / $\sqrt{t}$", ylim=(0, None))
    axes.legend()
    return figure
