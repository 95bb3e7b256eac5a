"""The paper's Figure 1, redrawn. The potential φ(1, x) is flat for x ≤ 0, crosses 0 at λ(0), and
then falls faster than any exponential. Lemma A.3 bounds it from above."""

import numpy as np
from matplotlib.figure import Figure

from ...plotting import BOUND, GREY, Page, colour, headline, note, styled
from ...special import lam, phi
from ..results import Results
from ._rules import PAPER

SECTION = "4"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=17)
    x = np.linspace(-1.5, 3, 451)
    u = x[x >= 0]
    upper_bound = 1 - u**2 * np.exp(u**2 / 2) / (u**4 + u**2 + 2)  # in a form that is finite at 0
    shade = colour(PAPER)
    axes.axhline(0, color=GREY, linewidth=0.5)
    axes.plot(x, phi(1, x), color=shade)
    axes.plot(u, upper_bound, **BOUND)
    axes.plot(lam(0), 0, "o", color=shade)
    note(axes, rf"$\lambda(0) = {lam(0):.2f}$", (lam(0), 0), "below left", shade)
    note(axes, r"$\phi(1, x)$", (2.3, phi(1, 2.3)), "below left", shade)
    note(axes, "Lemma A.3's bound", (1.3, np.interp(1.3, u, upper_bound)), "above right")
    axes.set(xlabel="$x$", ylabel="potential", ylim=(-8, 2.5), yticks=[-8, -4, 0, 1])
    headline(figure, "The potential ignores negative regret, and then falls steeply")
    return figure
