"""The panels that the theorems' figures share. `runs` are one rule's, against several opponents."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._checks import Array
from ...bench.intervals import mean_and_margin
from ...plotting import (
    BOUND,
    GREY,
    LIGHT_GREY,
    Page,
    colour,
    experts_axis,
    headline,
    lettered,
    note,
    size_label,
)
from ..tables._nearest import nearest_size
from ._rules import PAPER

SHOWN_N = 256

HEADROOM = 1.2  # above a bound, for its name
_SCATTER = 0.25  # of ln n, over which the paths at one n are spread


def quantile_theorem(
    name: str, nearest: xr.Dataset, runs: Sequence[xr.Dataset], page: Page
) -> Figure:
    """Theorem 4.5 or 4.6. `nearest` is the game that came nearest to its bound."""
    figure, panels = page.panels(4, height=15)
    games = at_one_size(runs)
    size = size_label(int(games[0]["n"]))
    against_bound(panels[0], nearest, PAPER, name)
    random_games(panels[1], games, PAPER, name)
    _over_eps(panels[2], games, name)
    _potential(panels[3], games)
    titles = [
        f"The worst game found, {size_label(int(nearest['n']))}",
        f"Random games, {size}",
        rf"Regret to the top $\varepsilon n$, {size}",
        f"The potential stays positive, {size}",
    ]
    lettered(panels, titles)
    time = "rounds" if nearest["t"].dtype.kind == "i" else "continuous time"
    headline(figure, f"Section 4's rule in {time} keeps its bound, which is nearly tight")
    return figure


def at_one_size(runs: Sequence[xr.Dataset]) -> list[xr.Dataset]:
    sizes = max((run["n"].values for run in runs), key=len)
    n = nearest_size(sizes, SHOWN_N)
    return [run.sel(n=n) for run in runs if n in run["n"]]


def steered_path(steering: xr.Dataset, rule: str, wanted_n: int) -> xr.Dataset:
    """The one that came nearest the bound."""
    paths = steering.sel(algorithm=rule, n=nearest_size(steering["n"].values, wanted_n))
    return paths.isel(path=paths["worst_ratio"].values.argmax()).rename(time="t")


def against_bound(axes: Axes, game: xr.Dataset, rule: str, theorem: str) -> None:
    """One game's regret over time."""
    t, regret = game["t"].values, game["regret"].values
    axes.plot(t, regret, color=colour(rule))
    _bound(axes, t, game["bound"].values, theorem)
    text = f"{float(game['worst_ratio']):.1%} of the bound"
    note(axes, text, (0, float(game["bound"].max())), "above right", colour(rule))


def random_games(axes: Axes, games: Sequence[xr.Dataset], rule: str, theorem: str) -> None:
    """The range of all random paths, and the mean against each opponent."""
    has_many_paths = [game for game in games if game["regret"].count("path").max() > 1]
    random = has_many_paths or games  # a game with no chance in it is played once
    t = random[0]["t"].values
    _range_and_means(axes, t, [game["regret"] for game in random], rule)
    _bound(axes, t, random[0]["bound"].max("path").values, theorem)
    axes.legend(loc="lower left", ncols=2, borderaxespad=0.1, columnspacing=1, handlelength=1.2)
    low, high = axes.get_ylim()
    axes.set_ylim(bottom=low - 0.16 * (high - low))  # room for the legend


def ratios_by_size(axes: Axes, ratios: Mapping[int, Array], rule: str, bound: str) -> None:
    """A dot for each path's largest regret over the bound, and their mean with its interval."""
    sizes = sorted(ratios)
    for n in sizes:
        spread = np.exp(np.linspace(-_SCATTER, _SCATTER, ratios[n].size))
        axes.plot(n * spread, ratios[n], ".", color=colour(rule), markersize=2.5, markeredgewidth=0)
    mean, margin = np.transpose([mean_and_margin(ratios[n]) for n in sizes])
    axes.errorbar(sizes, mean, margin, color="black", linewidth=0.7, capsize=2, zorder=3)
    axes.axhline(1, **BOUND)
    note(axes, bound, (sizes[0], 1), "above right")
    note(axes, "dots: paths\nline: mean, 95% interval", (sizes[-1], 0), "above left", GREY)
    experts_axis(axes, sizes)
    axes.set(ylabel="largest regret / bound", ylim=(0, max(HEADROOM, axes.get_ylim()[1])))


def _bound(axes: Axes, t: Array, bound: Array, theorem: str) -> None:
    axes.plot(t, bound, **BOUND)
    note(axes, theorem, (t[-1], bound[-1]), "above left")
    axes.set(xlabel=_time_label(t), ylabel="regret", xlim=(0, None))
    axes.set_ylim(top=max(HEADROOM * bound[-1], axes.get_ylim()[1]))
    axes.locator_params(axis="x", nbins=4)


def _time_label(t: Array) -> str:
    return "round $t$" if t.dtype.kind == "i" else "time $t$"


def _range_and_means(axes: Axes, t: Array, values: Sequence[xr.DataArray], rule: str) -> None:
    """`values` has an array over path and time for each opponent."""
    low = np.min([paths.min("path") for paths in values], axis=0)
    high = np.max([paths.max("path") for paths in values], axis=0)
    axes.fill_between(t, low, high, color=LIGHT_GREY, linewidth=0, label="all paths")
    means = np.transpose([paths.mean("path") for paths in values])
    lines = axes.plot(t, means, color=colour(rule), linewidth=0.7)
    lines[0].set_label("mean, by opponent")


def _over_eps(axes: Axes, games: Sequence[xr.Dataset], theorem: str) -> None:
    ends = [game.isel(t=-1).sortby("eps") for game in games]
    eps = ends[0]["eps"].values
    root_t = np.sqrt(float(ends[0]["t"]))
    bound = ends[0]["quantile_bound"].max("path").values / root_t
    most = np.max([end["quantile_regret"].max("path") for end in ends], axis=0) / root_t
    axes.plot(eps, bound, **BOUND)
    axes.plot(eps, most, "o-", color=colour(PAPER), markersize=3)
    note(axes, theorem, (eps[0], bound[0]), "above right")
    note(axes, "the most in these games", (eps[0], most[0]), "above right", colour(PAPER))
    axes.set(xscale="log", ylim=(min(most.min(), 0), HEADROOM * bound[0]))
    axes.set(xlabel=r"top fraction $\varepsilon$", ylabel=r"quantile regret / $\sqrt{T}$")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")


def _potential(axes: Axes, games: Sequence[xr.Dataset]) -> None:
    t = games[0]["t"].values
    scaled = [game["potential"] / (game["n"] * np.sqrt(game["t"])) for game in games]
    _range_and_means(axes, t, scaled, PAPER)
    axes.axhline(0, **BOUND)
    note(axes, r"$\Phi \geq 0$ gives the bound", (t[-1], 0), "above left")
    axes.set(xscale="log", xlabel=_time_label(t), ylabel=r"$\Phi\,/\,(n\sqrt{t})$")
