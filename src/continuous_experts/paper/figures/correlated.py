"""Ours: under correlated experts, random paths do not take Section 5's rule past Theorem 5.2's
bound, but a steered path does (N.14). Each stroke is one simulated path's largest regret over
λ(3n − 1)√t, at any n of the grid. The steered path has 10,000 experts."""

import numpy as np
from matplotlib.figure import Figure

from ...plotting import BOUND, GREY, Page, colour, dot_rows, headline, note, styled
from ...special import lam
from ...typeset.names import printed
from ..maths.one_against_all import EXPERTS
from ..results import Results
from ._rules import UNHALVED

SECTION = "open"


@styled
def draw(results: Results, page: Page) -> Figure:
    runs = results.all("continuous/hypergeometric-unhalved/*")
    figure, (axes,) = page.panels(height=11 + 1.4 * len(runs))
    for y, run in enumerate(runs):
        ratios = run["worst_ratio"].values.ravel()
        axes.plot(ratios, np.full(ratios.size, y), "|", color=GREY, markeredgewidth=0.3, ms=6)
    steered = results.one("experiments/one_against_all").sortby("step_size").isel(step_size=0)
    ratio = float(steered["regret"].max() / lam(3 * EXPERTS - 1))
    axes.plot(ratio, len(runs), "o", color=colour(UNHALVED))
    axes.axvline(1, **BOUND)
    note(axes, "bound", (1, 1.5), "left")
    dot_rows(axes, [*(printed(run.adversary) for run in runs), "A path that we chose"])
    axes.set(xlabel="largest regret / bound", xlim=(0, None))
    headline(
        figure,
        "With correlations, Section 5's rule can exceed its bound; random paths miss it",
    )
    return figure
