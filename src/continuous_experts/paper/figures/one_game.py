"""What Section 4's rule does in one simulated game. All 64 experts gain ±1 at random. One has an
edge at first, and another later. The rule gives no weight to those well behind it, so it follows
each leader in turn. Its regret to a leader then stops growing, well below Theorem 4.6's bound."""

from matplotlib.figure import Figure

from ...plotting import BOUND, GREY, LIGHT_GREY, Page, colour, headline, lettered, note, styled
from ..results import Results
from ._rules import FAINT, PAPER

SECTION = "4"

_LEADERS = ("#4477AA", "#228833")  # no rule's colours


@styled
def draw(results: Results, page: Page) -> Figure:
    game = results.one("experiments/one_game")
    is_wide = page.lines_across > 40
    figure, (gains, regrets, weights) = page.panels(
        3, 19 if is_wide else 13, across=3 if is_wide else 1, width=1
    )
    t = game["t"].values
    totals = game["gains"].cumsum("t").values
    player = totals[:, 0] - game["regret"].values[:, 0]

    for axes, curves in ((gains, totals), (regrets, game["regret"].values)):
        axes.plot(t, curves[:, 2:], color=FAINT, linewidth=0.3)
        for expert, shade in enumerate(_LEADERS):
            axes.plot(t, curves[:, expert], color=shade, linewidth=1)
    gains.plot(t, player, color=colour(PAPER), linewidth=1.6)
    key = {"early leader": _LEADERS[0], "late leader": _LEADERS[1], "player": colour(PAPER)}
    for name in key:
        gains.plot([], " ", color=key[name], label=name)
    gains.plot([], " ", color=GREY, label="other experts")
    gains.legend(
        loc="upper left", labelcolor="linecolor", handlelength=0, borderaxespad=0, labelspacing=0.15
    )
    gains.set_ylim(top=1.7 * totals.max())  # room for the names

    regrets.plot(t, game["bound"], **BOUND)
    note(regrets, "Theorem 4.6", (t[-1], float(game["bound"][-1])), "above left")
    regrets.set_ylim(top=1.35 * float(game["bound"][-1]))

    shares = game["weights"].values
    stacked = shares[:, 0], shares[:, 1], shares[:, 2:].sum(axis=1)
    weights.stackplot(t, stacked, colors=[*_LEADERS, LIGHT_GREY], linewidth=0)
    weights.set_ylim(0, 1)

    for axes in figure.axes:
        axes.set(xlabel="round $t$", xlim=(0, t[-1]))
    lettered(figure.axes, ["Total gain", "Regret, by expert", "Player's weights"])
    headline(
        figure, f"Among {totals.shape[1]} experts, Section 4's rule follows each leader in turn"
    )
    return figure
