"""The paper's Figure 1, redrawn. The potential φ(1, x) is flat for x ≤ 0, crosses 0 at λ(0), and
then falls faster than any exponential. Lemma A.3 bounds it from above."""

import numpy as np
from matplotlib.figure import Figure

from ...plotting import BOUND, GREY, Page, colour, styled
from ...special import lam, phi
from ..results import Results

SECTION = "4"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=19)
    x = np.linspace(-1.5, 3, 451)
    u = x[x >= 0]
    upper_bound = 1 - u**2 * np.exp(u**2 / 2) / (u**4 + u**2 + 2)  # in a form that is finite at 0
    axes.axhline(0, color=GREY, linewidth=0.5)
    axes.plot(x, phi(1, x), color=colour("hypergeometric"), label=r"$\phi(1, x)$")
    label = r"Lemma A.3: $1 - e^{x^2/2} / (x^2 + 1 + 2/x^2)$"
    axes.plot(u, upper_bound, label=label, **BOUND)
    axes.plot(lam(0), 0, "o", color=colour("hypergeometric"))
    axes.annotate(
        r"$\lambda(0)$", (lam(0), 0), (-4, -4), textcoords="offset points", ha="right", va="top"
    )
    axes.set(xlabel="$x$", ylabel="potential")
    axes.legend(loc="lower left")
    return figure
