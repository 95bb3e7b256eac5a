"""The figure of a report."""

from string import ascii_uppercase

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter

from ...plotting import BOUND, MARKERS, Page, palette, plain, size_label

_MOST_GROUPS = 8  # whose totals are drawn
_FEW_ROUNDS = 40  # up to here, each round has a marker
_LINES = ("-", "-.", ":")


def draw(
    rule: str,
    games: dict[str, xr.Dataset],
    growth: pd.DataFrame | None,
    exponent: float,
    page: Page,
) -> Figure:
    """A column for each game, by title: its regret and bound, and below, its experts' totals."""
    with page.style():
        if games:
            figure, panels = page.panels(2 * len(games), height=15, across=len(games), width=1)
            for k, (title, game) in enumerate(games.items()):
                _regret_and_bound(panels[k], game, title)
                _totals(panels[len(games) + k], game)
        elif growth is not None:
            figure, (axes,) = page.panels(1)
            _growth(axes, growth, exponent)
        else:
            raise ValueError("there is nothing to plot, since the search played no game")
        figure.suptitle(plain(rule), fontsize="medium")
    return figure


def _regret_and_bound(axes: Axes, game: xr.Dataset, title: str) -> None:
    t = game["t"].values
    marker = "o" if t.size <= _FEW_ROUNDS else ""
    (colour,) = palette([game.attrs["algorithm"]])
    axes.plot(t, game["regret_by_round"], color=colour, marker=marker, ms=3, label="regret")
    axes.plot(t, game["bound_by_round"], marker=marker and "_", label="bound", **BOUND)
    axes.set(title=f"{title}; {size_label(game['n'].item())}", ylabel="regret")
    _time_axis(axes, game)
    _legend_above(axes)


def _legend_above(axes: Axes) -> None:
    """Inside the axes, in room that is made for it."""
    rows = -(-len(axes.get_legend_handles_labels()[1]) // 3)
    low, high = axes.get_ylim()
    axes.set_ylim(top=high + 0.2 * rows * (high - low))
    axes.legend(loc="upper left", ncols=3, borderaxespad=0, columnspacing=1)


def _time_axis(axes: Axes, game: xr.Dataset) -> None:
    is_steered = "parts" in game.dims
    axes.set(xlabel="time $t$" if is_steered else "round", xlim=(0, 1.04 * float(game["t"][-1])))
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=not is_steered))


def _totals(axes: Axes, game: xr.Dataset) -> None:
    """Less the mean over the groups, since a gain that all share changes no regret."""
    noun = "loss" if game.attrs["units"] == "loss" else "gain"
    values = game["losses" if noun == "loss" else "gains"].values
    by_group = values[:, game.attrs["first_columns"][:_MOST_GROUPS]].astype(float)
    totals = np.cumsum(by_group - by_group.mean(axis=1, keepdims=True), axis=0)
    totals = np.vstack([np.zeros(totals.shape[1]), totals])

    names = list(ascii_uppercase[: totals.shape[1]])
    for k, (name, colour) in enumerate(zip(names, palette(names), strict=True)):
        axes.plot(
            np.r_[0, game["t"]], totals[:, k], _LINES[k % len(_LINES)], color=colour, label=name
        )
    axes.set_ylabel(f"total {noun}, less the mean")
    _time_axis(axes, game)
    _legend_above(axes)


def _growth(axes: Axes, growth: pd.DataFrame, exponent: float) -> None:
    labels = [size_label(int(n)) for n in growth.columns]
    for k, (label, colour) in enumerate(zip(labels, palette(labels), strict=True)):
        regret = growth.iloc[:, k].dropna()
        axes.loglog(regret.index, regret, color=colour, marker=MARKERS[k], label=label)
    rounds = growth.index.to_numpy()
    axes.loglog(rounds, np.sqrt(rounds), label=r"$\sqrt{T}$", **BOUND)
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.set(xlabel="rounds $T$", ylabel="most regret found")
    axes.set_title(f"at the end it grows like $T^{{{exponent:.2f}}}$")
    axes.legend()
