"""Panels that several figures share. `runs` are one algorithm's, against several adversaries."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...plotting import (
    BOUND,
    MARKERS,
    CurveEnd,
    Page,
    colour,
    dot_rows,
    label_ends,
    plain,
    shades,
    size_label,
)
from ..tables._nearest import nearest_size

_SHOWN_N = 256  # in a panel that has room for only one n
_MOST_MARKED = 20  # points of a line; a longer line has a marker only now and then
_LINES_OF_TEXT = 12  # that fit beside a panel
_ROW_SPREAD = 0.5  # of a row's height, over which its markers are staggered


def quantile_theorem(runs: Sequence[xr.Dataset], page: Page) -> Figure:
    """The four panels of Theorem 4.5 or 4.6."""
    figure, panels = page.panels(4, height=18)
    regret_over_time(panels[0], runs, "To the best expert")
    ratios_by_adversary(panels[1], runs, r"Over every step and $\varepsilon$")
    potential_over_time(panels[2], runs)
    regret_over_eps(panels[3], runs)
    return figure


def regret_over_time(axes: Axes, runs: Sequence[xr.Dataset], title: str) -> None:
    games = _at_shown_n(runs)
    t = games[0]["t"]
    bound = games[0]["bound"].max("path")
    regrets = [game["regret"] for game in games]
    if bound[0] == bound[-1]:  # a fixed-time bound
        axes.set_ylabel("regret")
    else:
        bound = bound / np.sqrt(t)
        regrets = [regret / np.sqrt(t) for regret in regrets]
        axes.set(xscale="log", ylabel=r"regret / $\sqrt{t}$")
    axes.set(xlabel="$t$", title=f"{title}, {_size(games)}")
    _band_and_means(axes, games, t, regrets, bound)


def regret_over_eps(axes: Axes, runs: Sequence[xr.Dataset]) -> None:
    ends = [game.isel(t=-1).sortby("eps", ascending=False) for game in _at_shown_n(runs)]
    root_t = np.sqrt(ends[0]["t"])
    bound = ends[0]["quantile_bound"].max("path") / root_t
    regrets = [end["quantile_regret"] / root_t for end in ends]
    axes.set(xscale="log", xlabel=r"$\varepsilon$", ylabel=r"quantile regret / $\sqrt{T}$")
    axes.xaxis.set_minor_formatter("")  # over less than a decade, those labels would overlap
    axes.set_title(f"At the end, {_size(ends)}")
    axes.xaxis.set_inverted(True)  # the lines are furthest apart at the least eps: name them there
    _band_and_means(axes, ends, ends[0]["eps"], regrets, bound)


def potential_over_time(axes: Axes, runs: Sequence[xr.Dataset]) -> None:
    games = _at_shown_n(runs)
    t = games[0]["t"]
    potentials = [game["potential"] / (game["n"] * np.sqrt(t)) for game in games]
    axes.set(xscale="log", xlabel="$t$", ylabel=r"$\Phi\,/\,n\sqrt{t}$")
    axes.set_title(f"The potential, {_size(games)}")
    _band_and_means(axes, games, t, potentials, bound=xr.zeros_like(t))


def ratios_by_adversary(
    axes: Axes, runs: Sequence[xr.Dataset], title: str = "Over every step"
) -> None:
    by_adversary(axes, runs, [run["worst_ratio"].max("path") for run in runs])
    axes.axvline(1, **BOUND)
    axes.set(xlabel="largest regret / bound", title=title)
    axes.set_xlim(left=0)


def by_adversary(axes: Axes, runs: Sequence[xr.Dataset], values: Sequence[xr.DataArray]) -> None:
    """A row for each run, with a marker for each n. `values` has an array over n for each run."""
    sizes = runs[0]["n"].values
    for k, shade in enumerate(shades(runs[0].algorithm, len(sizes))):
        n = sizes[k]
        stagger = _ROW_SPREAD * ((k + 0.5) / len(sizes) - 0.5)
        x = [float(by_n.reindex(n=sizes).sel(n=n)) for by_n in values]  # NaN if it was skipped
        y = np.arange(len(runs)) + stagger
        axes.plot(x, y, MARKERS[k % len(MARKERS)], color=shade, label=f"{n}", markersize=3)
    dot_rows(axes, [run.adversary for run in runs])
    axes.legend(
        title="$n$", loc="center left", bbox_to_anchor=(1, 0.5), handletextpad=0, borderpad=0
    )


def _at_shown_n(runs: Sequence[xr.Dataset]) -> list[xr.Dataset]:
    n = nearest_size(runs[0]["n"].values, _SHOWN_N)
    return [run.sel(n=n) for run in runs if n in run["n"]]


def _size(games: Sequence[xr.Dataset]) -> str:
    return size_label(int(games[0]["n"]))


def _band_and_means(
    axes: Axes,
    games: Sequence[xr.Dataset],
    x: xr.DataArray,
    values: Sequence[xr.DataArray],
    bound: xr.DataArray,
) -> None:
    """The bound, a band that spans all paths, and the mean against each adversary.

    `values` has an array over path and x for each game. Call it last, since it places the names.
    """
    algorithm = games[0].algorithm
    axes.plot(x, bound, **BOUND)
    low = np.min([paths.min("path") for paths in values], axis=0)
    high = np.max([paths.max("path") for paths in values], axis=0)
    axes.fill_between(x, low, high, color=colour(algorithm), alpha=0.15, linewidth=0)

    ends = []
    markers = {}
    spacing = 2 * len(games) if x.size > _MOST_MARKED else 1
    for k, shade in enumerate(shades(algorithm, len(games))):
        name = plain(games[k].adversary)
        mean = values[k].mean("path")
        markers[name] = MARKERS[k % len(MARKERS)]
        axes.plot(
            x,
            mean,
            color=shade,
            linewidth=0.7,
            marker=markers[name],
            markersize=2.5,
            markevery=(2 * k % spacing, spacing),  # lines that coincide take turns
        )
        ends.append(CurveEnd(name, float(mean[-1]), shade))
    ends.append(CurveEnd("bound", float(bound[-1]), BOUND["color"]))
    axes.margins(x=0)
    label_ends(axes, ends, _LINES_OF_TEXT, markers)
