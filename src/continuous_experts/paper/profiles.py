"""What the comparisons need to know of one algorithm, beyond the grid."""

import numpy as np
import xarray as xr

from .._checks import Array
from .._jit import Matrix
from ..adversaries.hadamard import DISTINCT, Hadamard
from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm
from ..bench.games.layouts import Layout
from ..bench.listing import must_know
from ..engine.bounds import bounds_at
from ..forecast.combination import combine
from ..learner import replay
from ..state import Game, ask
from ..storage import Variables, labelled
from .polling import polls
from .worst_cases import honours_prior

MANY = 2**20  # experts, for the guarantee at each eps
_FEW = [2, 3, 4]
_EPS = np.unique(np.r_[2.0 ** np.arange(-20, 0), 0.1, 0.01, 0.001, 1e-6])
_MOST_CELLS = 2e7  # in a table of gains with a column for each copy


def run(algorithm: str | Algorithm, rounds: int, length: int, copies: list[int]) -> xr.Dataset:
    """Guarantees at `rounds`; Hadamard games of that `length`, with so many `copies`; the polls."""
    rule = ALGORITHMS.resolve(algorithm)
    by_prior = honours_prior(rule)
    many = Game(Layout.of_sizes([1, MANY - 1], by_prior).prior, rounds)
    by_eps = _guarantee(rule, many, _EPS)
    few = [_guarantee(rule, Game(np.full(n, 1 / n), rounds), np.array([1 / n]))[0] for n in _FEW]

    columns = Game(np.full(DISTINCT + 1, 1 / (DISTINCT + 1)))
    gains = Hadamard().draw(np.random.default_rng(0), np.arange(1.0, length + 1), columns)
    replicate = _replicated_by_prior if by_prior else _replicated_by_columns
    hadamard = [replicate(rule, gains, count) for count in copies]

    variables: Variables = {
        "guarantee": ("eps", by_eps, "worst-case bound / sqrt T, many experts"),
        "few_guarantee": ("n", few, "worst-case bound on regret / sqrt T"),
        "hadamard": ("copies", hadamard, "final regret"),
        "polling_rmse": ((), _polling_rmse(rule), "RMSE on the polling data"),
    }
    coordinates = {"eps": _EPS, "n": _FEW, "copies": copies}
    attributes = {
        "algorithm": rule.label,
        "source": rule.source,
        "rounds": rounds,
        "many": MANY,
        "needs": must_know(rule),
    }
    return xr.Dataset(labelled(variables), coordinates, attributes)


def _guarantee(rule: Algorithm, game: Game, eps: Array) -> Array:
    """At the game's horizon T, over sqrt T. NaN where the rule has none."""
    if ask(rule.objection, game) or not ask(rule.guarantees, game):
        return np.full(eps.size, np.nan)
    assert game.horizon
    bound = bounds_at(rule, ask(rule.worst_case, game, game.horizon), eps)
    return np.asarray(np.broadcast_to(bound, (1, eps.size))[0] / np.sqrt(game.horizon))


def _replicated_by_prior(rule: Algorithm, gains: Matrix, copies: int) -> float:
    """The last column repeats the first: one copy, split off, tells the rule their number."""
    counts = np.r_[1, np.full(DISTINCT - 1, copies), copies - 1]
    prior = counts[counts > 0] / counts.sum()
    if ask(rule.objection, Game(prior, len(gains))):
        return np.nan
    return float(replay(rule, gains[:, : prior.size], prior=prior)["regret"][-1].max())


def _replicated_by_columns(rule: Algorithm, gains: Matrix, copies: int) -> float:
    if copies * gains.size > _MOST_CELLS:
        return np.nan
    if not Layout.of_sizes([copies * DISTINCT]).suits(rule, len(gains)):
        return np.nan
    return float(replay(rule, np.tile(gains[:, :DISTINCT], copies))["regret"][-1].max())


def _polling_rmse(rule: Algorithm) -> float:
    forecasts, target = polls()
    n = forecasts.shape[1]
    if not rule.has_plain_memory or ask(rule.objection, Game(np.full(n, 1 / n), len(target))):
        return np.nan
    values = np.column_stack([forecasts, target])  # the tightest range, known only in hindsight
    result = combine(forecasts, target, rule, value_range=(values.min(), values.max()))
    return float(np.sqrt(result["loss"].mean()))
