"""The grid on one page that works offline: explorer.html, with its data and plotly.js inside."""

import json
from pathlib import Path
from typing import TypedDict

import numpy as np
import xarray as xr
from matplotlib.colors import to_hex
from plotly.offline import get_plotlyjs

from ..._checks import Array
from ...bench.intervals import means_and_margins
from ...plotting import colour
from ...typeset.names import printed
from ..results import Results

TEMPLATE = Path(__file__).with_suffix(".html")
BEST = "best expert"


class _Cell(TypedDict):
    """One algorithm against one adversary, at one n. A series is given by its place in the pool."""

    t: int
    paths: int
    guaranteed: bool
    curves: dict[str, list[int]]
    """By eps: the mean regret, its margin, and the bound."""


class _Pool:
    """Each distinct series once, to four digits. Most bounds are the same in many games."""

    def __init__(self) -> None:
        self._places: dict[str, int] = {}  # by the series as JSON

    def add(self, values: Array) -> int:
        """Returns its place."""
        text = ",".join([f"{value:.4g}" for value in values.tolist()])
        text = text.replace("-inf", "null").replace("inf", "null").replace("nan", "null")
        return self._places.setdefault(f"[{text}]", len(self._places))

    def as_json(self) -> str:
        return f"[{','.join(self._places)}]"


def _with_quantiles(run: xr.Dataset, name: str) -> Array:
    """The regret or the bound, as (n, path, t, 1 + eps): for the best expert, and then each eps."""
    return np.concatenate([run[name].values[..., None], run[f"quantile_{name}"].values], axis=-1)


def _cells(run: xr.Dataset, pool: _Pool) -> dict[str, _Cell]:
    """By n."""
    names = [BEST, *(f"{eps:g}" for eps in run["eps"].values)]
    regret = _with_quantiles(run, "regret")
    bound = _with_quantiles(run, "bound")
    times = run["t"].values
    guaranteed = run["guaranteed"].values
    cells: dict[str, _Cell] = {}
    for k, n in enumerate(run["n"].values):
        was_played = ~np.isnan(regret[k, :, 0, 0])  # a larger n has fewer paths
        mean, margin = means_and_margins(regret[k, was_played])
        curves = mean, margin, bound[k, was_played].mean(axis=0)  # each (t, 1 + eps)
        cells[str(n)] = {
            "t": pool.add(times),
            "paths": int(was_played.sum()),
            "guaranteed": bool(guaranteed[k]),
            "curves": {
                name: [pool.add(curve[:, j]) for curve in curves] for j, name in enumerate(names)
            },
        }
    return cells


def page(results: Results) -> str:
    runs = {"discrete": results.all("discrete/*/*"), "continuous": results.all("continuous/*/*")}
    pool = _Pool()
    colours = {}
    described = {}
    names = {}
    # By time, adversary, n and algorithm.
    games: dict[str, dict[str, dict[str, dict[str, _Cell]]]] = {time: {} for time in runs}
    for time in runs:
        for run in runs[time]:
            colours[run.algorithm] = to_hex(colour(run.algorithm))
            described[f"{time} {run.adversary}"] = run.attrs.get("about", "")
            names[run.algorithm] = printed(run.algorithm)
            names[run.adversary] = printed(run.adversary)
            by_n = games[time].setdefault(run.adversary, {})
            for n, cell in _cells(run, pool).items():
                by_n.setdefault(n, {})[run.algorithm] = cell

    about = {"colours": colours, "games": games, "described": described, "printed": names}
    unclosed = json.dumps(about, separators=(",", ":")).removesuffix("}")
    data = f'{unclosed},"series":{pool.as_json()}}}'
    data = data.replace("<", r"\u003c")  # so that no name can end the script
    plotly: str = get_plotlyjs()
    head, middle, tail = TEMPLATE.read_text(encoding="utf-8").split("/* filled in */")
    return head + plotly + middle + data + tail


def linked_to_site(page: str) -> str:
    """The page with its link to the site's front page, which is hidden where there is no site."""
    return page.replace("<nav hidden>", "<nav>", 1)
