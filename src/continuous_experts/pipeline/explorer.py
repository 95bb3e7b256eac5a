"""The grid on one page that works offline: explorer.html, with its data and plotly.js inside."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.colors import to_hex
from plotly.offline import get_plotlyjs

from ..bench.intervals import means_and_margins
from ..paper.results import Results
from ..plotting import colour

TEMPLATE = Path(__file__).with_suffix(".html")
BEST = "best expert"


class _Pool:
    """Each distinct series once, to four digits. Most bounds are the same in many games."""

    def __init__(self) -> None:
        self.places: dict[str, int] = {}

    def add(self, values: Any) -> int:
        text = ",".join([f"{value:.4g}" for value in values.tolist()])
        text = text.replace("-inf", "null").replace("inf", "null").replace("nan", "null")
        return self.places.setdefault(f"[{text}]", len(self.places))


def _cells(run: xr.Dataset, pool: _Pool) -> dict[str, Any]:
    """By n; a cell's curves are the places of the mean, its margin and the bound, by eps."""
    names, cells = [BEST, *(f"{eps:g}" for eps in run["eps"].values)], {}
    regret, bound = (
        np.concatenate([run[name].values[..., None], run[f"quantile_{name}"].values], axis=-1)
        for name in ("regret", "bound")
    )
    for k, n in enumerate(run["n"].values):
        played = ~np.isnan(regret[k, :, 0, 0])
        parts = *means_and_margins(regret[k, played]), bound[k, played].mean(axis=0)
        cells[str(n)] = {
            "t": pool.add(run["t"].values),
            "paths": int(played.sum()),
            "guaranteed": bool(run["guaranteed"][k]),
            "curves": {name: [pool.add(p[:, j]) for p in parts] for j, name in enumerate(names)},
        }
    return cells


def page(results: Results) -> str:
    pool, colours, described = _Pool(), {}, {}
    games: dict[str, dict[str, dict[str, Any]]] = {"discrete": {}, "continuous": {}}
    for time, runs in (
        ("discrete", results.all("discrete/*/*")),
        ("continuous", results.all("continuous/*/*")),
    ):
        for run in runs:
            colours[run.algorithm] = to_hex(colour(run.algorithm))
            described[f"{time} {run.adversary}"] = run.attrs.get("about", "")
            for n, cell in _cells(run, pool).items():
                games[time].setdefault(run.adversary, {}).setdefault(n, {})[run.algorithm] = cell
    about = json.dumps(
        {"colours": colours, "games": games, "described": described}, separators=(",", ":")
    )
    data = f'{about[:-1]},"series":[{",".join(pool.places)}]}}'.replace("<", r"\u003c")
    head, middle, tail = TEMPLATE.read_text(encoding="utf-8").split("/* filled in */")
    return head + get_plotlyjs() + middle + data + tail  # type: ignore[no-any-return]
