"""No rule wins every game. Each line is a rule's simulated regret to the best expert, on the same
noise. (a) One expert in 16 has an edge; lines are means, with 95% bands. (b) In each round, the
half of the experts with least weight wins. (c) Two halves win in turn, and near the end one expert
wins every round."""

import math

from matplotlib.figure import Figure

from ...bench.intervals import means_and_margins
from ...plotting import Page, colour, headline, lettered, size_label, styled
from ..results import Results
from ._rules import PAPER, label

SECTION = "rivals"

_TITLES = {
    "few-good": "A few are better",
    "least-trusted": "The trusted lose",
    "stall-then-sprint": "One sprints late",
}
_LEGEND_ENTRY = 9  # lines of text, in width


@styled
def draw(results: Results, page: Page) -> Figure:
    games = results.one("experiments/rivals_over_time")
    rules = games["algorithm"].values
    t = games["t"].values
    columns = max(int(page.lines_across / _LEGEND_ENTRY), 1)
    below = 1 + 1.5 * math.ceil(len(rules) / columns)
    across = len(_TITLES) if page.lines_across > 40 else 1
    figure, panels = page.panels(len(_TITLES), 16, across, width=1, below=below)

    for axes, adversary in zip(panels, _TITLES, strict=True):
        for rule in rules:
            regret = games["regret"].sel(algorithm=rule, adversary=adversary)
            mean, margin = means_and_margins(regret.values)
            shade = colour(rule)
            axes.plot(t, mean, color=shade, lw=2 if rule == PAPER else 1, label=label(rule))
            axes.fill_between(t, mean - margin, mean + margin, color=shade, alpha=0.15, lw=0)
        axes.set(xlabel="round $t$", xlim=(0, None), ylim=(0, None))

    figure.supylabel("regret to the best expert", fontsize="medium")
    lettered(panels, list(_TITLES.values()))
    size = size_label(int(games.attrs["experts"]))
    headline(figure, f"No rule has the least regret in every game ({size} experts)")
    keys, names = panels[0].get_legend_handles_labels()
    figure.legend(keys, names, loc="outside lower center", ncols=columns, columnspacing=1)
    return figure
