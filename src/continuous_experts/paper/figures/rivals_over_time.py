"""No rule wins every game. Each line is a rule's simulated regret to the best expert, on the same
gains, with a 95% band where the game is random, and a
dot at the last round. (a) One expert in 16 has an edge. (b) In each
round, the half of the experts with least weight wins. (c) Two halves win in turn, and at the very
end one expert wins every round."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...bench.intervals import means_and_margins
from ...plotting import Page, colour, headline, lettered, name_of, plain, size_label, styled
from ..results import Results
from ._rules import PAPER, is_users, label
from ._theorem import at_one_size

SECTION = "rivals"

_RULES = (PAPER, "mwu-anytime", "adanormalhedge", "squint", "ladder")
_GAMES = ("few-good", "least-trusted", "stall-then-sprint")
_FIRST_ROUND = 10
_LEGEND_ENTRY = 9  # lines of text, in width


@styled
def draw(results: Results, page: Page) -> Figure:
    every_run = results.all("discrete/*/*")
    runs = [run for run in every_run if run.algorithm in _RULES or is_users(run.algorithm)]
    games = at_one_size(runs)
    played = list(dict.fromkeys(game.adversary for game in games))
    adversaries = [name for name in _GAMES if name in played] or played[: len(_GAMES)]
    rules = sorted({game.algorithm for game in games}, key=lambda rule: (rule != PAPER, rule))

    columns = max(int(page.lines_across / _LEGEND_ENTRY), 1)
    below = 1.5 * np.ceil(len(rules) / columns)
    figure, panels = page.panels(len(adversaries), 16, across=3, width=14, below=below + 1)
    for axes, adversary in zip(panels, adversaries, strict=True):
        for game in games:
            if game.adversary == adversary:
                _regret(axes, game)
        axes.set(xscale="log", xlabel="round $t$", ylabel=r"regret / $\sqrt{t}$")
        axes.set_ylim(bottom=min(axes.get_ylim()[0], 0))
    lettered(panels, [name_of(adversary) for adversary in adversaries])
    size = size_label(int(games[0]["n"]))
    headline(figure, f"No rule has the least regret in every game ({size})")
    keys = [panels[0].plot([], color=colour(rule))[0] for rule in rules]
    names = [f" {plain(label(rule))}" for rule in rules]  # a label that begins with _ is hidden
    figure.legend(keys, names, loc="outside lower center", ncols=columns, columnspacing=1)
    return figure


def _regret(axes: Axes, game: xr.Dataset) -> None:
    last = int(game["t"][-1])
    # Where halves win in turn, odd and even rounds differ, and a mix of them would zigzag.
    is_shown = (game["t"] % 2 == last % 2) & (game["t"] >= min(_FIRST_ROUND, last))
    late = game["regret"].dropna("path").isel(t=is_shown)
    t = late["t"].values
    mean, margin = means_and_margins(late.values / np.sqrt(t))
    shade = colour(game.algorithm)
    axes.plot(t[:-1], mean[:-1], color=shade, linewidth=2 if game.algorithm == PAPER else 1)
    axes.plot(t[-2:], mean[-2:], ":", color=shade, linewidth=0.7)  # a sprint falls between these
    axes.plot(t[-1], mean[-1], "o", color=shade, markersize=3.5, zorder=3)
    axes.fill_between(t, mean - margin, mean + margin, color=shade, alpha=0.15, linewidth=0)
