"""Theorem 5.2's bound, which needs independent experts, is below anytime MWU's only from the
marked n on. On regret to the best expert, Theorem 4.6's bound is above both."""

import numpy as np
from matplotlib.figure import Figure

from ...plotting import CurveEnd, Page, colour, headline, label_ends, note, styled
from ..maths import bounds
from ..results import Results
from ..tables.crossover import MWU, THEOREM_4_6, THEOREM_5_2, bounds_at, crossings
from ._rules import PAPER, UNHALVED

SECTION = "rivals"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=19)
    n = np.geomspace(2, 1e4, 200)
    curves = bounds_at(n)
    ends = []
    for title, rule, name in (
        (THEOREM_4_6, PAPER, "Theorem 4.6"),
        (MWU, "mwu-anytime", "Anytime MWU"),
        (THEOREM_5_2, UNHALVED, "Theorem 5.2"),
    ):
        axes.plot(n, curves[title], "--", color=colour(rule))
        ends.append(CurveEnd(name, curves[title][-1], colour(rule)))
    first = crossings()[THEOREM_5_2]
    point = (first, float(bounds.anytime_mwu(first)))
    axes.plot(*point, "o", color="black")
    note(axes, f"$n = {first}$", point, "below right")
    axes.set(xscale="log", xlim=n[[0, -1]], ylim=(0, None))
    axes.set(xlabel="experts $n$", ylabel=r"bound on regret / $\sqrt{t}$")
    label_ends(axes, ends, lines=15)
    headline(figure, f"With {first} or more independent experts, Theorem 5.2 improves on MWU")
    return figure
