"""The figure of a comparison."""

import xarray as xr
from matplotlib.figure import Figure

from ..plotting import MARKERS, Page, palette, plain, size_label
from .intervals import means_and_margins

_FEW_GAMES = 8  # up to here, two panels go in a row
_ROW_WIDTH = 40  # in lines of text, the least that a row of panels needs
_LEGEND_ENTRY = 1.7  # inches


def draw(
    regrets: dict[tuple[str, str, int], xr.DataArray],
    measure: str,
    column_width: float,
    font_size: float,
) -> Figure:
    """`regrets` are by algorithm, adversary and n. Each adversary and n has a panel."""
    games = list(dict.fromkeys((adversary, n) for _, adversary, n in regrets))
    names = list(dict.fromkeys(name for name, _, _ in regrets))
    colours = palette(names)
    across, height = (2, 17) if len(games) <= _FEW_GAMES else (4, 12)
    page = Page(column_width, font_size)
    lines = {}

    with page.style():
        with_legend = height + len(names) / 3
        figure, panels = page.panels(len(games), with_legend, across, _ROW_WIDTH / across)
        for (name, adversary, n), regret in regrets.items():
            axes = panels[games.index((adversary, n))]
            k = names.index(name)
            t = regret["t"]
            mean, margin = means_and_margins(regret.values)
            (lines[name],) = axes.plot(
                t,
                mean,
                color=colours[k],
                marker=MARKERS[k % len(MARKERS)],
                markevery=(0.05 * k, 0.3),  # staggered, so that equal curves both show
                markersize=3,
            )
            axes.fill_between(t, mean - margin, mean + margin, color=colours[k], alpha=0.2, lw=0)
            axes.set(title=f"{plain(adversary)}, {size_label(n)}", xlabel="round")

        figure.supylabel(measure, fontsize="medium")
        figure.legend(
            [lines[name] for name in names],
            [f" {plain(name)}" for name in names],  # Matplotlib hides a label that begins with _
            loc="outside lower center",
            ncols=max(int(column_width / _LEGEND_ENTRY), 1),
        )
    return figure
