"""`compare`: rules against adversaries, on the same noise."""

import html
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._checks import count, fractions
from .._registry import Registry
from ..adversaries import ADVERSARIES
from ..algorithms import ALGORITHMS
from ..game import discrete_match, simulate
from ..storage import stack
from .intervals import mean_and_margin, means_and_margins

Key = tuple[str, str, int]  # algorithm, adversary, n


@dataclass(repr=False)
class Comparison:
    """Simulated games, by algorithm, adversary and n. Intervals are Student's, at 95%."""

    runs: dict[Key, xr.Dataset]
    eps: float | None = None
    baseline: str | None = None
    """Differences are from it, or else from the first algorithm that played the game."""
    skipped: dict[Key, str] = field(default_factory=dict)

    def regret(self, key: Key) -> xr.DataArray:
        """The measure that is compared, by path and round."""
        run = self.runs[key]
        chosen = run["regret"] if self.eps is None else run["quantile_regret"].sel(eps=self.eps)
        return chosen.dropna("path", how="all")

    @cached_property
    def data(self) -> xr.Dataset:
        """The results of `simulate`, stacked. NaN marks what was not played."""

        def stacked(chosen: tuple[Any, ...]) -> xr.Dataset:
            if len(chosen) == 3:
                run = self.runs[chosen]
                return run.assign(guaranteed=run["guaranteed"].astype(float))
            depth, name = len(chosen), ("algorithm", "adversary", "n")[len(chosen)]
            labels = dict.fromkeys(key[depth] for key in self.runs if key[:depth] == chosen)
            return stack({label: stacked((*chosen, label)) for label in labels}, name, name)

        order = {name: list(dict.fromkeys(key[k] for key in self.runs)) for k, name in _AXES}
        return stacked(()).sel(order).drop_attrs(deep=False)

    @cached_property
    def table(self) -> pd.DataFrame:
        """Final regret, and its difference from the baseline's, paired by path."""
        return pd.DataFrame(self._rows())

    def _rows(self) -> Iterator[dict[str, Any]]:
        for game in dict.fromkeys(key[1:] for key in self.runs):
            final = {k[0]: self.regret(k).values[:, -1] for k in self.runs if k[1:] == game}
            baseline = self.baseline or next(iter(final))
            for name, regrets in final.items():
                run, (mean, margin) = self.runs[name, *game], mean_and_margin(regrets)
                paired = mean_and_margin(regrets - final[baseline]) if baseline in final else _NAN
                yield {
                    "adversary": game[0],
                    "n": game[1],
                    "algorithm": name,
                    "regret": mean,
                    "regret ±": margin,
                    "difference": paired[0],
                    "difference ±": paired[1],
                    "from": baseline,
                    "largest regret / bound": float(run["worst_ratio"].max()),
                    "paths": regrets.size,
                }

    def plot(self, column_width: float = 6.0, font_size: float = 9) -> Any:
        """Mean regret over time, with its interval: a Matplotlib figure, with a panel a game."""
        from ..plotting import MARKERS, Page, palette, plain, size_label

        games = list(dict.fromkeys(key[1:] for key in self.runs))
        names = list(dict.fromkeys(key[0] for key in self.runs))
        page, shades, lines = Page(column_width, font_size), palette(names), {}
        with page.style():
            across, height = (2, 17) if len(games) <= 8 else (4, 12)
            figure, panels = page.panels(len(games), height + len(names) / 3, across, 40 / across)
            for key in self.runs:
                axes, regret, k = (
                    panels[games.index(key[1:])],
                    self.regret(key),
                    names.index(key[0]),
                )
                mean, margin = means_and_margins(regret.values)
                marks: Any = {
                    "marker": MARKERS[k % len(MARKERS)],
                    "markevery": (0.05 * k, 0.3),
                    "ms": 3,
                }
                (lines[key[0]],) = axes.plot(regret["t"], mean, color=shades[k], **marks)
                band = {"color": shades[k], "alpha": 0.2, "linewidth": 0}
                axes.fill_between(regret["t"], mean - margin, mean + margin, **band)
                axes.set(title=f"{plain(key[1])}, {size_label(key[2])}", xlabel="round")
            measure = "regret" if self.eps is None else f"{self.eps:g}-quantile regret"
            figure.supylabel(measure, fontsize="medium")
            figure.legend(
                [lines[name] for name in names], [f" {plain(name)}" for name in names],
                loc="outside lower center", ncols=max(int(column_width / 1.7), 1),
            )  # fmt: skip
        return figure

    def _skips(self) -> list[str]:
        return [
            f"Skipped {a} against {b}, n = {n}: {why}" for (a, b, n), why in self.skipped.items()
        ]

    def __repr__(self) -> str:
        return "\n".join([self.table.to_string(index=False, float_format=_short), *self._skips()])

    def _repr_html_(self) -> str:
        skips = "".join(f"<p>{html.escape(line)}</p>" for line in self._skips())
        return self.table.to_html(index=False, float_format=_short, na_rep="") + skips


_NAN, _AXES = (np.nan, np.nan), list(enumerate(("algorithm", "adversary", "n")))
_short = "{:.4g}".format


def _labelled(given: Any, registry: Registry[Any]) -> dict[str, Any]:
    """Two of one class are told apart by their parameters."""
    if isinstance(given, Mapping):
        sides, labels = list(map(registry.resolve, given.values())), list(map(str, given))
    else:
        single = isinstance(given, str) or not np.iterable(given)
        sides = [registry.resolve(one) for one in ([given] if single else given)]
        labels = [side.label for side in sides]
        for k, side in enumerate(sides):
            if sum(other.label == side.label for other in sides) > 1:
                labels[k] += f"({', '.join(f'{p}={v}' for p, v in side.parameters.items())})"
    if not sides or len(set(labels)) < len(labels):
        raise ValueError(
            f"give one or more, each with a label of its own, as in a dict; got {labels}"
        )
    return dict(zip(labels, sides, strict=True))


def compare(
    rules: Any,
    adversaries: Any,
    n: Any = 16,
    rounds: int = 1000,
    paths: int = 32,
    seed: int = 0,
    *,
    eps: float | None = None,
    baseline: str | None = None,
    workers: int = 1,
) -> Comparison:
    """Play each rule against each adversary. All rules meet the same noise.

    Parameters
    ----------
    rules, adversaries : list or dict
        Names or instances. A dict's keys label them.
    n : int or sequence of int, default 16
        The number of experts.
    rounds : int, default 1000
    paths : int, default 32
        The number of games of each pairing. An adversary with no randomness plays one.
    seed : int, default 0
    eps : float, optional
        Compare the eps-quantile regret, and not the regret to the best expert.
    baseline : str, optional
        The label of the rule that differences are taken from. By default it is the first.
    workers : int, default 1
        Threads.

    Returns
    -------
    Comparison
        With ``data`` (xarray), ``table`` (pandas), ``plot()``, and the pairings that were
        ``skipped``, each with its reason.

    Examples
    --------
    >>> result = compare(["hypergeometric", "cover"], ["coin-flips"], n=[2, 4], rounds=50)
    >>> list(result.table.algorithm), list(result.skipped)
    (['hypergeometric', 'cover', 'hypergeometric'], [('cover', 'coin-flips', 4)])
    """
    players, opponents = _labelled(rules, ALGORITHMS), _labelled(adversaries, ADVERSARIES)
    sizes = dict.fromkeys(count("n", size) for size in (n if np.ndim(n) else [n]))
    if baseline is not None and baseline not in players:
        raise ValueError(f"baseline must be one of {', '.join(players)}; got {baseline!r}")
    if eps is not None and np.ndim(eps):
        raise ValueError(f"eps must be one number; got {eps!r}")
    result = Comparison({}, None if eps is None else float(fractions(eps)), baseline)
    options: dict[str, Any] = {"workers": workers} | ({} if eps is None else {"eps": [result.eps]})
    for title, opponent in opponents.items():
        played = count("paths", paths) if opponent.random else 1
        if opponent.random and played == 1:
            raise ValueError("paths must be at least 2, or there would be no interval")
        for size in sizes:
            for name, rule in players.items():
                game = rule, opponent, size, rounds, played, seed
                if objection := discrete_match(*game).objection:
                    result.skipped[name, title, size] = objection
                else:
                    result.runs[name, title, size] = simulate(*game, **options)
    if not result.runs:
        raise ValueError("\n".join(["no pairing can be played", *result._skips()]))  # noqa: SLF001
    return result
