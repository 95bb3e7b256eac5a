"""What the comparisons need to know of one algorithm, beyond the grid."""

import numpy as np
import xarray as xr

from .._checks import Array
from ..adversaries.hadamard import DISTINCT, Hadamard
from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm
from ..combination import combine
from ..engine.bounds import bounds_at
from ..learner import replay
from ..paper.polling import polls
from ..state import Game, ask
from ..storage import Variables, labelled

MANY = 2**20
_FEW = [2, 3, 4]
_EPS = np.unique(np.r_[2.0 ** np.arange(-20, 0), 0.1, 0.01, 0.001, 1e-6])


def _guarantee(rule: Algorithm, game: Game, rounds: int, eps: Array) -> Array:
    if ask(rule.objection, game) or not ask(rule.guarantees, game):
        return np.full(eps.size, np.nan)
    bound = bounds_at(rule, ask(rule.worst_case, game, rounds), eps)
    return np.asarray(np.broadcast_to(bound, (1, eps.size))[0] / np.sqrt(rounds))


def _replicated(rule: Algorithm, copies: int, gains: Array) -> float:
    """The last column repeats the first: one copy, split off, tells the rule their number."""
    counts = np.r_[1, np.full(DISTINCT - 1, copies), copies - 1]
    prior = counts[counts > 0] / counts.sum()
    if rule.objection(Game(prior, len(gains))):
        return np.nan
    return float(replay(rule, gains[:, : prior.size], prior=prior)["regret"][-1].max())


def _polling_rmse(rule: Algorithm) -> float:
    forecasts, target = polls()
    n = forecasts.shape[1]
    if rule.objection(Game(np.full(n, 1 / n), len(target))):
        return np.nan
    values = np.column_stack([forecasts, target])  # the tightest range, known only in hindsight
    result = combine(forecasts, target, rule, value_range=(values.min(), values.max()))
    return float(np.sqrt(result["loss"].mean()))


def _needs(rule: Algorithm) -> str:
    """What it must know in advance."""
    only_two = bool(rule.objection(Game(np.full(3, 1 / 3), 10)))
    needs = {"T": rule.needs_horizon, "range": rule.needs_range, "n = 2": only_two}
    return ", ".join(name for name, needed in needs.items() if needed) or "nothing"


def run(algorithm: str | Algorithm, rounds: int, length: int, copies: list[int]) -> xr.Dataset:
    rule = ALGORITHMS.resolve(algorithm)
    many = Game(np.array([1 / MANY, 1 - 1 / MANY]), rounds)
    few = [
        _guarantee(rule, Game(np.full(n, 1 / n), rounds), rounds, np.array([1 / n]))[0]
        for n in _FEW
    ]
    columns = Game(np.full(DISTINCT + 1, 1 / (DISTINCT + 1)))
    gains = Hadamard().draw(np.random.default_rng(0), np.arange(1.0, length + 1), columns)
    variables: Variables = {
        "guarantee": (
            "eps",
            _guarantee(rule, many, rounds, _EPS),
            "worst-case bound / sqrt T, many experts",
        ),
        "few_guarantee": ("n", few, "worst-case bound on regret / sqrt T"),
        "hadamard": ("copies", [_replicated(rule, m, gains) for m in copies], "final regret"),
        "polling_rmse": ((), _polling_rmse(rule), "RMSE on the polling data"),
    }
    coordinates = {"eps": _EPS, "n": _FEW, "copies": copies}
    attributes = {"algorithm": rule.label, "source": rule.source, "rounds": rounds, "many": MANY}
    return xr.Dataset(labelled(variables), coordinates, attributes | {"needs": _needs(rule)})
