"""`worst_case`: the game with the most final regret that can be found against a rule."""

import random
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from .._checks import Array, count, fits_in_memory, fractions
from .._jit import Matrix, mode
from ..adversaries import ADVERSARIES
from ..adversaries.base import Adversary
from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm
from ..engine.bounds import bounds_at
from ..engine.progress import progress_bar
from ..special import quantile_under_prior, rank
from ..state import Game, ask
from ..storage import Variables
from .games.checker import Checker, Finding, Setup
from .games.layouts import Layout
from .games.phases import Phases
from .games.playing import Played, Run, play
from .games.ratios import BOUND, RATIO
from .games.script import Script
from .report.datasets import as_dataset, played_alone
from .search import beam, built_in
from .search.attack import SEARCH
from .search.budget import Budget
from .search.climbing import Search
from .search.contract import prior_stands_for_copies
from .search.starts import starts

MOST_ROUNDS = 10**6
MOST_EXPERTS = 9 * 10**18  # about the largest whole number that NumPy holds
COLUMNS = 1024  # the library's adversaries meet more experts than this as so many groups

_MOST_BUILT_IN_COLUMNS = 16 * COLUMNS  # for a rule that needs a column for each expert
_MOST_BUILT_IN_CELLS = 2**27  # rounds times columns
_MOST_BEAM_ROUNDS = 20_000
_GENERATIONS = 12
_GAMES = 24  # in a generation
_CLIMBING_SECONDS = 20  # by the budget's model; a long or a wide game gets fewer generations
_BETTER = 1e-6  # a later game must beat an earlier one by this much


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
        A built-in name, an instance, or what `adapt` returns.
    n : int
        The number of experts, from 2 to 9e18.
    rounds : int
        At most a million.
    eps : float, optional
        Attack the eps-quantile regret, and not the regret to the best expert.
    adversaries : sequence of str or Adversary, optional
        These compete with the search. By default, all the built-in ones do.

    Returns
    -------
    xarray.Dataset
        ``gains`` and ``prior``, which `replay` takes; the final ``regret`` and its ``bound``, for
        gains in [-1, 1]; what the game was ``found_by``, and its ``story``. ``worst_ratio`` is the
        largest ratio of regret to bound in that game, and ``largest_ratio`` in any that was played.

    Examples
    --------
    >>> worst = worst_case("mwu-fixed", n=1024, rounds=100)
    >>> bool(0.9 < worst.regret / worst.bound < 1)
    True
    """
    rule = ALGORITHMS.resolve(rule)
    n = _at_most("n", count("n", n, least=2), MOST_EXPERTS)
    rounds = _at_most("rounds", count("rounds", rounds), MOST_ROUNDS)
    if eps is not None and np.ndim(eps):
        raise ValueError(f"eps must be one number; got {eps!r}")
    eps = 1 / n if eps is None else float(fractions(eps))
    named = ADVERSARIES.classes if adversaries is None else adversaries
    opponents = [ADVERSARIES.resolve(adversary) for adversary in named]

    with mode.job(small=False):
        attack = _Attack(Checker(rule), n, rounds, leaders=max(int(rank(eps, n)), 1))
        return attack.described(attack.worst_game(opponents), eps)


def _at_most(name: str, value: int, most: int) -> int:
    if value > most:
        raise ValueError(f"{name} must be at most {most:,}; got {value:,}")
    return value


class _Candidate(NamedTuple):
    setup: Setup
    gains: Matrix
    phases: Phases | None
    regret: float
    """After the last round."""


class _Attack:
    """On the final regret to the last of so many leaders."""

    def __init__(self, checker: Checker, n: int, rounds: int, leaders: int) -> None:
        self._checker = checker
        self._rule = rule = checker.rule
        self._rounds = rounds
        self._eps = leaders / n
        self._built_in_ratios: list[float] = []

        self._by_prior = prior_stands_for_copies(checker)
        if not self._by_prior:
            fits_in_memory(2 * n * rounds, f"A game with {n:,} columns")
        # Even the least regret of all needs one expert that is not a leader.
        self._layout = Layout.with_leaders(min(leaders, n - 1), n, self._by_prior)
        if objection := ask(rule.objection, Game(self._layout.prior, rounds)):
            raise ValueError(f"{rule.label} {objection}")

    def worst_game(self, opponents: list[Adversary]) -> _Candidate:
        """A game of phases wins a tie, as it is the easiest to tell."""
        setup = Setup(SEARCH, self._layout, self._rounds)
        with progress_bar(f"Attacking {self._rule.label}", len(opponents) + 2) as bar:
            worst = self._searched(setup)
            bar.update()
            if beam.can_search(self._checker, setup, _MOST_BEAM_ROUNDS):
                worst = self._after_the_beam(worst, setup._replace(by=beam.NAME))
            bar.update()
            if layout := self._built_in_layout():
                for opponent in opponents:
                    worst = self._after_meeting(worst, opponent, layout)
                    bar.update()
        return worst

    def _final_regret(self, played: Played, layout: Layout) -> Array:
        eps = np.array([self._eps])
        return quantile_under_prior(played.final_regret, layout.shares, eps)[:, 0]

    def _searched(self, setup: Setup) -> _Candidate:
        layout, rounds = setup.layout, setup.horizon
        budget = Budget(self._checker, effort=1)
        search = Search(
            self._checker,
            setup,
            lambda played: self._final_regret(played, layout),
            random.Random(0),
        )
        most = budget.fit_in_memory(layout, rounds)
        search.start(min(len(starts(rounds)), most))
        games = min(_GAMES, most)
        affordable = int(_CLIMBING_SECONDS / budget.seconds(layout, rounds, games))
        for _ in range(min(_GENERATIONS, affordable)):
            search.climb(games)
        return _Candidate(setup, search.best_gains, search.best[0], search.best_score)

    def _after_the_beam(self, worst: _Candidate, setup: Setup) -> _Candidate:
        played = beam.search(self._checker, setup)
        regret = self._final_regret(played, setup.layout)[0]
        if regret > worst.regret + _BETTER:
            return _Candidate(setup, played.gains[0], None, regret)
        return worst

    def _built_in_layout(self) -> Layout | None:
        """For the library's adversaries. None if it would be too large."""
        n = self._layout.n
        columns = min(n, COLUMNS) if self._by_prior else n
        if columns > _MOST_BUILT_IN_COLUMNS or columns * self._rounds > _MOST_BUILT_IN_CELLS:
            return None
        others = columns - 1  # which share all the experts but one, as evenly as they can
        return Layout.of_sizes([1, *((n - 1 + k) // others for k in range(others))], by_prior=True)

    def _after_meeting(self, worst: _Candidate, opponent: Adversary, layout: Layout) -> _Candidate:
        setup = Setup(opponent.label, layout, self._rounds)
        match = built_in.match_of(self._rule, opponent, setup)
        if match is None:
            return worst
        regret, ratio = built_in.regret_and_ratio(match, self._eps)
        if ratio > 1:  # the checker leaves more room for rounding than the engine does
            self._checker.play_tables(setup, built_in.gains_of(match)[None])
        elif not np.isnan(ratio):
            self._built_in_ratios.append(ratio)
        if regret > worst.regret + _BETTER:
            return _Candidate(setup, built_in.gains_of(match), None, regret)
        return worst

    def described(self, game: _Candidate, eps: float) -> xr.Dataset:
        """Every number comes from playing the gains again, alone."""
        rule, layout = self._rule, game.setup.layout
        played = played_alone(self._checker, game.setup, game.gains)
        ratio = played.standings[0, :, RATIO].max()
        run = Run(rule, layout, self._rounds, only_eps=[eps])
        bound = play(run, Script.fixed(layout, game.gains[None])).standings[0, -1, BOUND]

        rules = Game(layout.prior, self._rounds)
        covering = ask(rule.worst_case, rules, self._rounds)
        guarantee = bounds_at(rule, covering, np.array([eps])).item()
        guaranteed = ask(rule.guarantees, rules)
        largest = self._largest_ratio(ratio)
        if guaranteed and largest > 1 >= ratio:
            warnings.warn(
                f"another game of the search took {rule.label} to {largest:.4g} times its bound. "
                "Run check for a counterexample.",
                stacklevel=3,
            )

        numbers: Variables = {
            "eps": ((), eps, "the quantile that was attacked"),
            "regret": ((), self._final_regret(played, layout)[0], "final regret"),
            "bound": ((), bound, "declared bound on that regret"),
            "worst_ratio": ((), _or_nan(ratio), "largest regret / bound"),
            "largest_ratio": ((), _or_nan(largest), "the same, over all the games of the search"),
            "guarantee": ((), guarantee, "the bound that covers every game"),
            "guaranteed": ((), guaranteed, "whether the bound is a theorem"),
        }
        finding = Finding(game.setup, game.gains, game.phases, played.standings[0])
        return as_dataset(self._checker, finding, numbers)

    def _largest_ratio(self, of_the_worst_game: float) -> float:
        nearest = self._checker.uniform.largest
        return max(of_the_worst_game, nearest.ratio if nearest else -np.inf, *self._built_in_ratios)


def _or_nan(ratio: float) -> float:
    return ratio if ratio > -np.inf else np.nan
