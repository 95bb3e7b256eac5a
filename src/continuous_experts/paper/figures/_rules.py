"""How a figure shows many rules: a few in colour and by name, and the others in grey."""

from collections.abc import Collection

import pandas as pd
from matplotlib.axes import Axes

from ..._checks import Array
from ...plotting import GREY, LIGHT_GREY, CurveEnd, colour, note, plain
from ...typeset.names import printed

PAPER = "hypergeometric"
UNHALVED = "hypergeometric-unhalved"
FAINT = "#c4c4c4"

_OF_THE_PAPER = {PAPER: "Section 4's rule", UNHALVED: "Section 5's rule"}
_OURS = (
    "ladder",
    "nested-hedge",
    "nested-hedge-tuned",
    "nested-hedge-sqrt2",
    "hypergeometric-scale-free",
)


def label(rule: str) -> str:
    """The paper does not name its own rules, so they go by their sections."""
    if rule in _OF_THE_PAPER:
        return _OF_THE_PAPER[rule]
    return printed(rule) + " (ours)" * (rule in _OURS)


def is_users(rule: str) -> bool:
    """Every built-in rule has a printed name that differs from its key."""
    return printed(rule) == rule


def curves(
    axes: Axes, by_rule: pd.DataFrame, chosen: Collection[str], linestyle: str = "-"
) -> list[CurveEnd]:
    """A line for each column. The chosen rules and the user's own get a colour, and a name."""
    ends = []
    named = [rule for rule in by_rule.columns if rule in chosen or is_users(rule)]
    for rule in by_rule.columns:
        curve = by_rule[rule].dropna()
        if rule in named:
            width = 2 if rule == PAPER else 1.2
            axes.plot(curve, linestyle, color=colour(rule), linewidth=width, zorder=3)
            end = end_of(rule, curve.iloc[-1])
            if curve.index[-1] == by_rule.index[-1]:
                ends.append(end)
            else:  # it did not play the largest games
                axes.plot(curve, "o", color=end.colour, markersize=3, clip_on=False, zorder=3)
                note(axes, end.name, (curve.index[-1], end.y), "above right", end.colour)
        else:
            axes.plot(curve, linestyle, color=FAINT, linewidth=0.6)
    if len(named) < len(by_rule.columns):
        axes.plot([], linestyle, color=FAINT, linewidth=0.6, label="other rules")
        axes.legend(loc="upper left", labelcolor=GREY, borderaxespad=0.2)
    return ends


def floor(axes: Axes, x: Array, regret: Array, text: str = "No player does better") -> None:
    """Shades the regrets that no rule can promise."""
    axes.fill_between(x, 0, regret, color=LIGHT_GREY, linewidth=0)
    axes.text(0.98, 0.03, text, transform=axes.transAxes, ha="right", fontsize="small")


def end_of(rule: str, y: float) -> CurveEnd:
    return CurveEnd(plain(label(rule)), y, colour(rule))
