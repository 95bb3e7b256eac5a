"""`compare`: rules against adversaries, on the same noise."""

import html
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar, cast

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from .._checks import KindOfTime, count, fractions, is_continuous
from .._registry import Named, Registry
from ..adversaries import ADVERSARIES, COVARIANCES
from ..adversaries.base import Adversary, Covariance, Opponent
from ..adversaries.matrix import Correlations
from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm
from ..diffusion import continuous_match, is_independent, process_of, warn_of_step_error
from ..engine.checkpoints import even_steps, spaced_steps
from ..engine.match import Match
from ..engine.play import play_to_dataset, refuse_if_too_large
from ..engine.tracking import DEFAULT_CHECKPOINTS, DEFAULT_EPS
from ..game import discrete_match
from ..storage import stack
from .comparison_table import to_latex
from .intervals import Curve, mean_and_margin, means_and_margins

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Key = tuple[str, str, int]  # algorithm, adversary, n
_AXES = ("algorithm", "adversary", "n")

# Of a curve. A printed panel is narrower than the most, in dots.
_MOST_POINTS = 2000
_LEAST_POINTS = 300
_CURVE_CELLS = 2**18  # points times paths

Player = TypeVar("Player", bound=Named)
Choices: TypeAlias = str | Player | Iterable[str | Player] | Mapping[str, str | Player]
"""A name or an instance, or several, or a dict whose keys label them."""

_four_digits = "{:.4g}".format


@dataclass(repr=False)
class Comparison:
    """Simulated games, by algorithm, adversary and n. Intervals are Student's, at 95%."""

    runs: dict[Key, xr.Dataset]
    eps: float | None = None
    baseline: str | None = None
    """Differences are from it, or else from the first algorithm that played the game."""
    skipped: dict[Key, str] = field(default_factory=dict)
    time: KindOfTime = "discrete"
    curves: dict[Key, Curve] = field(default_factory=dict)
    """The mean regret at many more times than the runs keep."""

    def regret(self, key: Key) -> xr.DataArray:
        """The measure that is compared, by path and round."""
        return _measure(self.runs[key], self.eps)

    @cached_property
    def data(self) -> xr.Dataset:
        """The results of `simulate`, stacked. NaN marks what was not played."""
        order = {axis: _distinct(key[k] for key in self.runs) for k, axis in enumerate(_AXES)}
        return self._stacked(self.runs, depth=0).sel(order).drop_attrs(deep=False)

    def _stacked(self, keys: Iterable[Key], depth: int) -> xr.Dataset:
        """These runs, which agree on the axes before `depth`, stacked along the others."""
        keys = list(keys)
        if depth == len(_AXES):
            run = self.runs[keys[0]]
            return run.assign(guaranteed=run["guaranteed"].astype(float))  # so it can be NaN
        parts = {
            label: self._stacked((key for key in keys if key[depth] == label), depth + 1)
            for label in _distinct(key[depth] for key in keys)
        }
        return stack(parts, _AXES[depth], _AXES[depth])

    @cached_property
    def table(self) -> pd.DataFrame:
        """Final regret, and its difference from the baseline's, paired by path."""
        games = _distinct(key[1:] for key in self.runs)
        return pd.DataFrame(row for adversary, n in games for row in self._rows(adversary, n))

    def _rows(self, adversary: str, n: int) -> Iterator[dict[str, object]]:
        keys = [key for key in self.runs if key[1:] == (adversary, n)]
        final = {key[0]: self.regret(key).values[:, -1] for key in keys}
        baseline = self.baseline or next(iter(final))
        for name, regrets in final.items():
            mean, margin = mean_and_margin(regrets)
            difference = difference_margin = np.nan
            if baseline in final:
                difference, difference_margin = mean_and_margin(regrets - final[baseline])
            yield {
                "adversary": adversary,
                "n": n,
                "algorithm": name,
                "regret": mean,
                "regret ±": margin,
                "difference": difference,
                "difference ±": difference_margin,
                "from": baseline,
                "largest regret / bound": float(self.runs[name, adversary, n]["worst_ratio"].max()),
                "paths": regrets.size,
            }

    def plot(
        self, column_width: float = 6.0, font_size: float = 9, *, x: Literal["t", "n"] = "t"
    ) -> "Figure":
        """Mean regret, with its interval: a Matplotlib figure.

        Against the time `t`, it has a panel for each adversary and n. Against `n`, it shows the
        final regret, with a panel for each adversary.
        """
        from ..plotting import Page
        from .comparison_plot import against_n, against_time

        if x not in ("t", "n"):
            raise ValueError(f'x must be "t" or "n"; got {x!r}')
        curves = {key: self.curves.get(key) or _curve(self.regret(key)) for key in self.runs}
        page = Page(column_width, font_size)
        if x == "n":
            return against_n(curves, f"final {self._measure_name}", page)
        unit = "time $t$" if self.time == "continuous" else "round $t$"
        return against_time(curves, self._measure_name, unit, page)

    def to_latex(self, caption: str | None = None, label: str = "comparison") -> str:
        """The final regrets, as a LaTeX table with a row for each algorithm.

        Its first line names the packages that it needs. A `caption` is LaTeX.
        """
        end = float(next(iter(self.runs.values()))["t"][-1])
        when = "after a time of 1" if self.time == "continuous" else f"after {end:,.0f} rounds"
        return to_latex(self.table, f"{self._measure_name} {when}", caption, label)

    @property
    def _measure_name(self) -> str:
        return "regret" if self.eps is None else f"{self.eps:g}-quantile regret"

    def __repr__(self) -> str:
        table = self.table.to_string(index=False, float_format=_four_digits)
        return "\n".join([table, *_reasons(self.skipped)])

    def _repr_html_(self) -> str:
        table = self.table.to_html(index=False, float_format=_four_digits, na_rep="")
        return table + "".join(f"<p>{html.escape(line)}</p>" for line in _reasons(self.skipped))


Item = TypeVar("Item")


def _distinct(items: Iterable[Item]) -> list[Item]:
    return list(dict.fromkeys(items))


def _reasons(skipped: dict[Key, str]) -> list[str]:
    return [
        f"Skipped {algorithm} against {adversary}, n = {n}: {why}"
        for (algorithm, adversary, n), why in skipped.items()
    ]


def _labelled(given: Choices[Player], registry: Registry[Player]) -> dict[str, Player]:
    """Two of one class are told apart by their parameters."""
    if isinstance(given, Mapping):
        labels = [str(label) for label in given]
        players = [registry.resolve(one) for one in given.values()]
    else:
        several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        players = [registry.resolve(one) for one in several]
        uses = Counter(player.label for player in players)
        labels = [_with_parameters(one) if uses[one.label] > 1 else one.label for one in players]
    if not players or len(set(labels)) < len(labels):
        raise ValueError(
            f"give one or more, each with a label of its own, as in a dict; got {labels}"
        )
    return dict(zip(labels, players, strict=True))


def _with_parameters(player: Named) -> str:
    settings = ", ".join(f"{name}={value}" for name, value in player.parameters.items())
    return f"{player.label}({settings})"


def _adversaries(given: object) -> Mapping[str, Opponent]:
    try:
        return _labelled(cast(Choices[Adversary], given), ADVERSARIES)
    except ValueError as error:
        raise ValueError(f'{error}. A covariance process needs time="continuous"') from None


def _processes(given: object) -> Mapping[str, Opponent]:
    """A correlation matrix may stand for one."""
    if isinstance(given, Mapping):
        return _labelled({key: process_of(one) for key, one in given.items()}, COVARIANCES)
    several: list[Any] = list(given) if isinstance(given, list | tuple | set) else [given]
    is_one_matrix = bool(several) and np.asarray(several[0], dtype=object).ndim == 1
    processes = [process_of(one) for one in ([several] if is_one_matrix else several)]
    matrices = [one for one in processes if isinstance(one, Correlations)]
    for k, matrix in enumerate(matrices if len(matrices) > 1 else [], 1):
        matrix.name = f"matrix {k}"
    return _labelled(processes, COVARIANCES)


def _played(match: Match, eps: float | None, workers: int) -> tuple[xr.Dataset, Curve]:
    """The result of `simulate` or `diffuse`, and a curve that is faithful on a linear axis."""
    kept = spaced_steps(match.clock, DEFAULT_CHECKPOINTS)
    points = min(max(_CURVE_CELLS // match.paths, _LEAST_POINTS), _MOST_POINTS)
    steps = np.union1d(kept, even_steps(match.clock, points))
    stored_eps = DEFAULT_EPS if eps is None else [eps]
    run = play_to_dataset(match, stored_eps, steps, None, is_independent(match), workers)
    if match.game.continuous:
        warn_of_step_error(match, run)
    return run.isel(t=np.searchsorted(steps, kept)).copy(), _curve(_measure(run, eps))


def _measure(run: xr.Dataset, eps: float | None) -> xr.DataArray:
    chosen = run["regret"] if eps is None else run["quantile_regret"].sel(eps=eps)
    return chosen.dropna("path", how="all")


def _curve(regret: xr.DataArray) -> Curve:
    return Curve(regret["t"].values, *means_and_margins(regret.values))


def compare(
    rules: Choices[Algorithm],
    adversaries: Choices[Adversary] | Choices[Covariance] | ArrayLike,
    n: int | Sequence[int] = 16,
    rounds: int = 1000,
    paths: int = 32,
    seed: int = 0,
    *,
    eps: float | None = None,
    baseline: str | None = None,
    workers: int = 1,
    time: KindOfTime = "discrete",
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
    time : {"discrete", "continuous"}, default "discrete"
        In continuous time, the adversaries are covariance processes or correlation matrices, and
        `rounds` is the number of steps in a time of 1, as in `diffuse`.

    Returns
    -------
    Comparison
        With ``data`` (xarray), ``table`` (pandas), ``plot()``, ``to_latex()``, and the pairings
        that were ``skipped``, each with its reason.

    Examples
    --------
    >>> result = compare(["hypergeometric", "cover"], ["coin-flips"], n=[2, 4], rounds=50)
    >>> list(result.table.algorithm), list(result.skipped)
    (['hypergeometric', 'cover', 'hypergeometric'], [('cover', 'coin-flips', 4)])
    """
    players = _labelled(rules, ALGORITHMS)
    continuous = is_continuous(time)
    opponents = _processes(adversaries) if continuous else _adversaries(adversaries)
    sizes = _distinct(count("n", size) for size in np.atleast_1d(np.array(n, dtype=object)))
    if baseline is not None and baseline not in players:
        raise ValueError(f"baseline must be one of {', '.join(players)}; got {baseline!r}")
    if eps is not None and np.ndim(eps):
        raise ValueError(f"eps must be one number; got {eps!r}")
    result = Comparison({}, None if eps is None else float(fractions(eps)), baseline, time=time)

    for title, opponent in opponents.items():
        played = count("paths", paths) if opponent.random else 1
        if opponent.random and played == 1:
            raise ValueError("paths must be at least 2, or there would be no interval")
        for size, (name, rule) in product(sizes, players.items()):
            game = rule, opponent, size, rounds, played, seed
            refuse_if_too_large(size, played, DEFAULT_CHECKPOINTS, DEFAULT_EPS, workers)
            match = continuous_match(*game) if continuous else discrete_match(*game)  # type: ignore[arg-type]
            key = name, title, size
            if match.objection:
                result.skipped[key] = match.objection
            else:
                result.runs[key], result.curves[key] = _played(match, result.eps, int(workers))
    if not result.runs:
        raise ValueError("\n".join(["no pairing can be played", *_reasons(result.skipped)]))
    return result
