"""Ours: with correlated experts, Section 5's rule can pass Theorem 5.2's bound (N.14). One of
10,000 experts gains a Brownian motion W, and the rest gain −W. The path is steered so that the
potential falls slowly, and a last sprint by the lone expert turns that into regret."""

from matplotlib.figure import Figure

from ...plotting import BOUND, Page, colour, headline, note, styled
from ...special import lam
from ..maths.one_against_all import EXPERTS
from ..results import Results
from ._rules import UNHALVED

SECTION = "open"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=18)
    finest = results.one("experiments/one_against_all").sortby("step_size").isel(step_size=0)
    log_t, regret = finest["log_t"].values, finest["regret"].values
    bound = lam(3 * EXPERTS - 1)
    shade = colour(UNHALVED)
    axes.plot(log_t, regret, color=shade)
    axes.plot(log_t[-1], regret[-1], "o", color=shade)
    axes.axhline(bound, **BOUND)
    note(axes, f"Theorem 5.2's bound: {bound:.2f}", (0, bound), "above right")
    note(axes, f"a last sprint: {regret[-1]:.2f}", (log_t[-1], regret[-1]), "above left", shade)
    third = log_t.size // 3
    text = "Section 5's rule,\non a path that we chose"
    note(axes, text, (log_t[third], regret[third]), "below right", shade)
    axes.set(xlabel=r"$\ln t$", ylabel=r"regret / $\sqrt{t}$", xlim=(0, None))
    axes.set_ylim(0.6 * bound, 1.06 * max(bound, regret.max()))
    headline(figure, f"{EXPERTS:,} correlated experts can break the bound for independent ones")
    return figure
