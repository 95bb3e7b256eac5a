"""The worst game that can be found against a rule."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import xarray as xr

from .._checks import Array, count, fits_in_memory, fractions
from ..adversaries import ADVERSARIES
from ..adversaries.base import Adversary
from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm
from ..engine.bounds import bounds_at
from ..engine.progress import progress_bar
from ..special import rank
from ..state import Game, ask
from ..storage import Variables, labelled
from .arena import Finding, contest
from .fields import Field, honours_prior
from .search import WIDEST, beam, tactics
from .stock import against

COLUMNS = 1024  # the library's adversaries meet more experts than this as so many groups
_CELLS = 2**20  # games times columns, played at once


def worst_case(
    rule: str | Algorithm,
    n: int,
    rounds: int,
    eps: float | None = None,
    *,
    adversaries: Sequence[str | Adversary] | None = None,
) -> xr.Dataset:
    """Search for the gains that leave a rule with the most regret after the last round.

    What it finds is a lower bound on the true worst case. If the rule honours a prior, a few
    columns stand for all n experts; otherwise there is a column for each.

    Parameters
    ----------
    rule : str or Algorithm
    n : int
        The number of experts.
    rounds : int
    eps : float, optional
        Attack the eps-quantile regret, and not the regret to the best expert.
    adversaries : sequence of str or Adversary, optional
        These compete with the search. By default, all the built-in ones do.

    Returns
    -------
    xarray.Dataset
        ``gains`` and ``prior``, which `replay` takes; the final ``regret`` and its ``bound``; what
        the game was ``found_by``; and its ``worst_ratio`` of regret to bound, in any round.

    Examples
    --------
    >>> worst = worst_case("mwu-fixed", n=1024, rounds=100)
    >>> bool(0.9 < worst.regret / worst.bound < 1)
    True
    """
    rule, n, rounds = ALGORITHMS.resolve(rule), count("n", n, least=2), count("rounds", rounds)
    if eps is not None and np.ndim(eps):
        raise ValueError(f"eps must be one number; got {eps!r}")
    k, grouped = 1 if eps is None else int(rank(eps, n)), honours_prior(rule)
    fits_in_memory(0 if grouped else 2 * n * rounds, f"A game with {n:,} columns")
    if objection := ask(rule.objection, Game(Field.leaders(k, n, grouped).prior, rounds)):
        raise ValueError(f"{rule.label} {objection}")
    named = list(ADVERSARIES.classes) if adversaries is None else adversaries
    opponents = [ADVERSARIES.resolve(adversary) for adversary in named]
    most, worst = -np.inf, None
    with progress_bar(f"Attacking {rule.label}", len(opponents) + 3) as bar:
        for candidate, regret in _candidates(rule, n, rounds, k, grouped, opponents):
            if regret > most + 1e-6:
                most, worst = regret, candidate
            bar.update()
    assert worst
    return _described(rule, worst, k / n, 1 / n if eps is None else float(fractions(eps)))


def _quantile(regret: Array, prior: Array, eps: float) -> Any:
    order = np.argsort(-regret)
    place = (np.cumsum(prior[order], axis=-1)[..., :-1] < eps * (1 - 1e-12)).sum(axis=-1)
    return np.take_along_axis(np.take_along_axis(regret, order, -1), place[..., None], -1)[..., 0]


def _candidates(
    rule: Algorithm, n: int, rounds: int, k: int, grouped: bool, opponents: list[Adversary]
) -> Iterator[tuple[Finding, float]]:
    """Each with its final regret."""
    k_herded = min(k, n - 1)  # the least regret of all is attacked with one expert left to herd
    field = Field.leaders(k_herded, n, grouped)
    if field.prior.size <= WIDEST:
        found = Finding(field, rounds, beam(rule, field, rounds), "the beam")
        yield found, _quantile(_again(rule, found).last.regret[0], field.prior, k / n)
    if grouped or n <= 16 * COLUMNS:
        others = min(n, COLUMNS if grouped else n) - 1
        prior = np.array([1, *((n - 1 + j) // others for j in range(others))]) / n
        for opponent in opponents:
            if played := against(rule, opponent, prior, rounds):
                gains, tracker = played
                found = Finding(
                    Field(n, prior, np.arange(prior.size)), rounds, gains, opponent.label
                )
                yield found, tracker.best.item() if k == 1 else _final(rule, found, k / n)
    for herds in (1, 2)[: 1 + (field.captains.size == 3)]:
        field = Field.leaders(k_herded, n, grouped, herds)
        strategy, games = tactics(rounds, max(_CELLS // field.prior.size, 1))
        blank = Finding(field, rounds, np.empty(0), "stalling or herding")
        bout = contest(rule, blank, strategy, games, rounds, stop=False)
        regrets = _quantile(bout.last.regret, field.prior, k / n)
        yield bout.finding(int(regrets.round(7).argmax())), regrets.max()


def _again(rule: Algorithm, game: Finding) -> Any:
    return contest(rule, game, lambda t, _: game.gains[None, t - 1], 1, len(game.gains), False)


def _final(rule: Algorithm, game: Finding, eps: float) -> float:
    return float(_quantile(_again(rule, game).last.regret[0], game.field.prior, eps))


def as_dataset(rule: Algorithm, game: Finding, numbers: Variables) -> xr.Dataset:
    field, gains = game.field, game.gains
    if field.prior.size > COLUMNS and (gains == gains.astype(np.int8)).all():
        gains = gains.astype(np.int8)
    variables: Variables = {
        "gains": (("t", "group"), gains[:, field.team], "gains"),
        "prior": ("group", field.prior, "each group's share of the experts"),
        "found_by": ((), np.array(game.by, dtype=object), "the search or the adversary"),
        "horizon": ((), game.horizon, "the number of rounds that the rule was told"),
        **numbers,
    }
    coordinates = {"t": np.arange(1, len(gains) + 1), "group": np.arange(field.prior.size)}
    return xr.Dataset(labelled(variables), coordinates | {"n": field.n}, {"algorithm": rule.label})


def _described(rule: Algorithm, game: Finding, mass: float, eps: float) -> xr.Dataset:
    """Every number comes from playing the gains again, alone."""
    bout, at = _again(rule, game), np.array([eps])
    state, ratio = bout.last, bout.finding().ratio
    covering = ask(rule.worst_case, state.game, game.horizon)
    numbers: Variables = {
        "eps": ((), eps, "the quantile that was attacked"),
        "regret": ((), _quantile(state.regret[0], game.field.prior, mass), "final regret"),
        "bound": ((), bounds_at(rule, state, at).item(), "declared bound on that regret"),
        "worst_ratio": ((), ratio if ratio > -np.inf else np.nan, "largest regret / bound"),
        "guarantee": ((), bounds_at(rule, covering, at).item(), "the bound that covers every game"),
        "guaranteed": ((), ask(rule.guarantees, state.game), "whether the bound is a theorem"),
    }
    return as_dataset(rule, game, numbers)
