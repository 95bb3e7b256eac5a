"""Our experiment: the 2 cannot be dropped from Section 4's potential. Against the herd, the
unhalved rule's regret over √t passes λ(n − 1), dashed on the left, and with many experts it keeps
climbing. The dotted limit on the right comes from a heuristic equation, and is not proved."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...special import lam
from ..results import Results
from ..style import BOUND, Page, colour, shades, size_label, styled
from ..tables.herd import harshest, rows

SECTION = "open"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (left, right) = page.panels(2, height=22)
    games, rule = list(harshest(results)), "hypergeometric-unhalved"
    for game, shade in zip(games, shades(rule, len(games)), strict=True):
        n = int(game["n"])
        left.plot(game["rounds"], game["peak"], ".-", color=shade, label=size_label(n))
        left.axhline(lam(n - 1), **BOUND | {"color": shade})
    left.set(
        xscale="log", xlabel="$T$", ylabel=r"largest regret / $\sqrt{t}$", title="Longer games"
    )
    left.set_ylim(bottom=0)
    left.legend(ncols=2, loc="lower right")

    table = pd.DataFrame(rows(results)).set_index("n")
    many = np.geomspace(table.index.min(), table.index.max())
    right.plot(table["limit"], ":", color=colour(rule), label=r"heuristic limit, no sprint")
    right.plot(
        many,
        2 * np.sqrt(np.log(many)),
        "--",
        color=colour("mwu-anytime"),
        label="anytime MWU's bound",
    )
    right.plot(table["regret / √t"], "o-", color=colour(rule), label="the longest game")
    right.plot(many, lam(many - 1), label=r"$\lambda(n - 1)$", **BOUND)
    right.set(xscale="log", xlabel="$n$", ylabel=r"regret / $\sqrt{t}$", title="More experts")
    right.legend()
    return figure
