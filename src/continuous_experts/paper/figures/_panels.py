"""Panels that several figures share."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..style import BOUND, MARKERS, Page, colour, dot_rows, label_ends, plain, shades, size_label

_SHOWN_N = 256


def _shown(runs: Sequence[xr.Dataset]) -> tuple[list[xr.Dataset], str]:
    n = min(runs[0]["n"].values, key=lambda n: abs(np.log(n / _SHOWN_N)))
    return [run.sel(n=n) for run in runs if n in run["n"]], size_label(int(n))


def _spread(
    axes: Axes, x: xr.DataArray, values: list[xr.DataArray], runs: Sequence[xr.Dataset]
) -> None:
    """The range over all paths, and each source's mean. Call it last: it places their names."""
    low, high = (
        np.min([v.min("path") for v in values], 0),
        np.max([v.max("path") for v in values], 0),
    )
    axes.fill_between(x, low, high, color=colour(runs[0].algorithm), alpha=0.15, linewidth=0)
    ends, markers = [], {}
    for k, shade in enumerate(shades(runs[0].algorithm, len(runs))):
        mean, name = values[k].mean("path"), plain(runs[k].adversary)
        markers[name], every = MARKERS[k % len(MARKERS)], 2 * len(runs) if x.size > 20 else 1
        axes.plot(
            x, mean, color=shade, linewidth=0.7, marker=markers[name], markersize=2.5,
            markevery=(2 * k % every, every),
        )  # fmt: skip
        ends.append((name, float(mean[-1]), shade))
    ends.append(("bound", np.asarray(axes.lines[0].get_ydata())[-1], "black"))
    axes.margins(x=0)
    label_ends(axes, ends, 12, markers)


def over_time(axes: Axes, runs: Sequence[xr.Dataset], title: str) -> None:
    games, size = _shown(runs)
    t, bound = games[0]["t"], games[0]["bound"].max("path")
    flat = bool(bound[0] == bound[-1])  # a fixed-time bound
    scale = 1 if flat else np.sqrt(t)
    axes.plot(t, bound / scale, **BOUND)
    axes.set(xscale="linear" if flat else "log", xlabel="$t$", title=f"{title}, {size}")
    axes.set_ylabel("regret" if flat else r"regret / $\sqrt{t}$")
    _spread(axes, t, [game["regret"] / scale for game in games], games)


def over_eps(axes: Axes, runs: Sequence[xr.Dataset]) -> None:
    games, size = _shown(runs)
    last = [game.isel(t=-1).sortby("eps", ascending=False) for game in games]
    eps, root = last[0]["eps"], np.sqrt(last[0]["t"])
    axes.plot(eps, last[0]["quantile_bound"].max("path") / root, **BOUND)
    axes.set(xscale="log", xlabel=r"$\varepsilon$", ylabel=r"quantile regret / $\sqrt{T}$")
    axes.set_title(f"At the end, {size}")
    axes.invert_xaxis()  # the lines are furthest apart at the least eps, where their names go
    _spread(axes, eps, [game["quantile_regret"] / root for game in last], games)


def potential(axes: Axes, runs: Sequence[xr.Dataset]) -> None:
    games, size = _shown(runs)
    t = games[0]["t"]
    axes.plot(t, 0 * t, **BOUND)
    axes.set(
        xscale="log", xlabel="$t$", ylabel=r"$\Phi\,/\,n\sqrt{t}$", title=f"The potential, {size}"
    )
    _spread(axes, t, [g["potential"] / (g["n"] * np.sqrt(t)) for g in games], games)


def by_source(axes: Axes, runs: Sequence[xr.Dataset], values: Sequence[xr.DataArray]) -> None:
    """A row for each source of gains, and a marker for each n."""
    sizes = runs[0]["n"].values
    for k, (n, shade) in enumerate(zip(sizes, shades(runs[0].algorithm, len(sizes)), strict=True)):
        rows = np.arange(len(runs)) + 0.5 * ((k + 0.5) / len(sizes) - 0.5)
        points = [float(value.reindex(n=sizes).sel(n=n)) for value in values]
        axes.plot(points, rows, MARKERS[k % len(MARKERS)], color=shade, label=f"{n}", markersize=3)
    dot_rows(axes, [run.adversary for run in runs])
    axes.legend(
        title="$n$", loc="center left", bbox_to_anchor=(1, 0.5), handletextpad=0, borderpad=0
    )


def worst_ratios(axes: Axes, runs: Sequence[xr.Dataset], title: str = "Over every step") -> None:
    by_source(axes, runs, [run["worst_ratio"].max("path") for run in runs])
    axes.axvline(1, **BOUND)
    axes.set(xlabel="largest regret / bound", title=title)
    axes.set_xlim(left=0)


def quantile_theorem(runs: Sequence[xr.Dataset], page: Page) -> Figure:
    figure, axes = page.panels(4, height=18)
    over_time(axes[0], runs, "To the best expert")
    worst_ratios(axes[1], runs, r"Over every step and $\varepsilon$")
    potential(axes[2], runs)
    over_eps(axes[3], runs)
    return figure
