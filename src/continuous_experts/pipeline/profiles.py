"""What the comparisons need to know of one algorithm, beyond the grid."""

import numpy as np
import xarray as xr

from .._checks import Array
from ..adversaries.hadamard import DISTINCT, Hadamard
from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm
from ..bench.fields import Field, honours_prior
from ..bench.listing import must_know
from ..bench.worst import COLUMNS, worst_case
from ..combination import combine
from ..engine.bounds import bounds_at
from ..learner import replay
from ..paper.polling import polls
from ..state import Game, ask
from ..storage import Variables, labelled, stack

MANY = 2**20
_FEW = [2, 3, 4]
_EPS = np.unique(np.r_[2.0 ** np.arange(-20, 0), 0.1, 0.01, 0.001, 1e-6])


def _guarantee(rule: Algorithm, game: Game, rounds: int, eps: Array) -> Array:
    if ask(rule.objection, game) or not ask(rule.guarantees, game):
        return np.full(eps.size, np.nan)
    bound = bounds_at(rule, ask(rule.worst_case, game, rounds), eps)
    return np.asarray(np.broadcast_to(bound, (1, eps.size))[0] / np.sqrt(rounds))


def _replicated(rule: Algorithm, copies: int, gains: Array, grouped: bool) -> float:
    """The last column repeats the first: one copy, split off, tells the rule their number."""
    if not grouped:  # then each copy needs a column, which is affordable only for a few
        if copies * gains.size > 2e7 or not Field.apart(copies * DISTINCT).plays(rule, len(gains)):
            return np.nan
        return float(replay(rule, np.tile(gains[:, :DISTINCT], copies))["regret"][-1].max())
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


def run(algorithm: str | Algorithm, rounds: int, length: int, copies: list[int]) -> xr.Dataset:
    rule = ALGORITHMS.resolve(algorithm)
    grouped = honours_prior(rule)
    many = Game(Field.of([1, MANY - 1], grouped).prior, rounds)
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
        "hadamard": (
            "copies",
            [_replicated(rule, m, gains, grouped) for m in copies],
            "final regret",
        ),
        "polling_rmse": ((), _polling_rmse(rule), "RMSE on the polling data"),
    }
    coordinates = {"eps": _EPS, "n": _FEW, "copies": copies}
    attributes = {"algorithm": rule.label, "source": rule.source, "rounds": rounds, "many": MANY}
    return xr.Dataset(labelled(variables), coordinates, attributes | {"needs": must_know(rule)})


def worst_cases(
    rule: Algorithm, sizes: list[int], rounds: int, adversaries: list[str]
) -> xr.Dataset:
    """A rule that ignores the prior needs a column for each expert, so it skips the largest n."""
    grouped, found = honours_prior(rule), {}
    for n in sizes:
        if (grouped or n <= COLUMNS) and Field.leaders(1, n, grouped).plays(rule, rounds):
            found[n] = worst_case(rule, n, rounds, adversaries=adversaries).drop_vars(
                ["eps", "horizon"]
            )
    dataset = stack(found, "n", "number of experts") if found else xr.Dataset()
    return dataset.assign_attrs(algorithm=rule.label, rounds=rounds)
