"""The paper's bounds are nearly attained. Each point is the largest ratio of regret to bound that a
simulated game reached: a steered path in (a) and (b), a late sprint in (c), and independent
Brownian experts in (d). The constant 2√2 of Theorems 4.5 and 4.6 looks tight as n grows."""

import pandas as pd
from matplotlib.figure import Figure

from ...plotting import (
    BOUND,
    Page,
    colour,
    experts_axis,
    headline,
    ink,
    lettered,
    note,
    plain,
    styled,
)
from ..results import Results
from ..tables.tightness import rows
from ._rules import label

SECTION = "verdicts"


@styled
def draw(results: Results, page: Page) -> Figure:
    table = pd.DataFrame(rows(results))
    theorems = table["theorem"].unique()
    figure, panels = page.panels(len(theorems), height=14)
    for axes, theorem in zip(panels, theorems, strict=True):
        own = table[table["theorem"] == theorem]
        rules = own["algorithm"].unique()
        for rule in rules:
            ratios = own[own["algorithm"] == rule].groupby("n")["ratio"].max()
            text = f"{plain(label(rule))}: up to {ratios.max():.3f}"
            axes.plot(ratios, "o-", color=colour(rule), markersize=3, label=text)
        axes.axhline(1, **BOUND)
        note(axes, "the bound", (own["n"].min(), 1), "above right")
        experts_axis(axes, sorted(own["n"].unique()))
        axes.set(ylabel="regret / bound", ylim=(0, 1.2), yticks=[0, 0.5, 1])
        axes.legend(
            loc="lower right",
            labelcolor=[ink(colour(rule)) for rule in rules],
            handlelength=0,
            markerscale=0,
        )
    lettered(panels, [f"Theorem {theorem}" for theorem in theorems])
    headline(figure, "With many experts, the worst games found come near each bound")
    return figure
