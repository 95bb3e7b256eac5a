"""The search: play the classic games, keep the best few, and go on changing one thing at a time."""

import random
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, zip_longest

import numpy as np

from ..._checks import Array
from ..games.checker import Checker, Setup
from ..games.phases import Phases, fitted, full_size
from ..games.playing import Played
from ..games.ratios import RATIO, REGRET
from .mutations import Mutations
from .starts import starts

_KEPT = 8  # games, from which the next ones are made
_KEPT_OF_A_KIND = 2

Score = Callable[[Played], Array]
"""A number for each game, which the search drives up."""


def late_ratio(played: Played) -> Array:
    return _largest_late(played, RATIO)


def late_regret(played: Played) -> Array:
    return _largest_late(played, REGRET)


def _largest_late(played: Played, entry: int) -> Array:
    later = played.standings[:, first_late_round(played.standings.shape[1]) :]
    return np.asarray(np.fmax.reduce(later[:, :, entry], axis=1))


def first_late_round(rounds: int) -> int:
    """Scores leave out the first rounds: shorter games had them, and they would hide a rise."""
    return rounds // 8


class Search:
    """For one layout and one length, with gains up to `largest_gain` in size."""

    def __init__(
        self,
        checker: Checker,
        setup: Setup,
        score: Score,
        rng: random.Random,
        largest_gain: float = 1.0,
    ) -> None:
        self.setup = setup
        self._checker = checker
        self._score = score
        self._rng = rng
        self._mutations = Mutations(rng, setup.horizon, setup.layout.groups, largest_gain)
        self.best: list[Phases] = []
        """From the highest score down."""
        self.best_scores: list[float] = []
        self.best_gains = np.empty((0, setup.layout.groups))
        """Of the best game, as it was played."""

    @property
    def best_score(self) -> float:
        return self.best_scores[0] if self.best else -np.inf

    def start(self, games: int, inherited: Sequence[Phases] = ()) -> None:
        """Plays the classic games, and those that did well elsewhere, and then random ones."""
        rounds, groups = self.setup.horizon, self.setup.layout.groups
        chosen = first_few(mixed(starts(rounds), inherited), games, rounds, groups)
        chosen += [self._mutations.random_game() for _ in range(games - len(chosen))]
        self._play(chosen)

    def climb(self, games: int) -> None:
        """Plays so many changes of the best games. The better a game, the more of them it gets."""
        chances = [1 / rank for rank in range(1, len(self.best) + 1)]
        children = []
        for parent in self._rng.choices(self.best, chances, k=games):
            child = self._mutations.changed(parent)
            while self._rng.random() < 0.3:
                child = self._mutations.changed(child)
            children.append(child)
        self._play(list(dict.fromkeys(children)))

    def _play(self, games: list[Phases]) -> None:
        if self._checker.continuous:
            games = list(dict.fromkeys(map(full_size, games)))
        played = self._checker.play_phases(self.setup, games, self.setup.horizon)
        scores = np.nan_to_num(self._score(played), nan=-np.inf, neginf=-np.inf)
        winner = int(scores.argmax())
        if _rounded(scores[winner]) > self.best_score:
            self.best_gains = played.gains[winner].copy()

        # Games of one score are most likely one game, so only the first is kept.
        by_score = dict(zip(self.best_scores, self.best, strict=True))
        for score, game in zip(scores, games, strict=True):
            if score > -np.inf:
                by_score.setdefault(_rounded(score), game)
        self.best_scores = _best_of_several_kinds(by_score)
        self.best = [by_score[score] for score in self.best_scores]


def _best_of_several_kinds(by_score: dict[float, Phases]) -> list[float]:
    """Or a bound that is tight in one kind of game would hide that it is false in another."""
    kept: list[float] = []
    seen: Counter[tuple[tuple[str, bool], ...]] = Counter()
    for score in sorted(by_score, reverse=True):
        kind = tuple((phase.move, phase.row[0] > phase.row[-1]) for phase in by_score[score])
        seen[kind] += 1
        if seen[kind] <= _KEPT_OF_A_KIND:
            kept.append(score)
    return kept[:_KEPT]


def _rounded(score: float) -> float:
    """So that rounding errors, which differ between processors, decide nothing."""
    return float(f"{score:.9g}")


def mixed(classic: Sequence[Phases], inherited: Sequence[Phases]) -> Iterator[Phases]:
    """Two of the first, one of the second, and so on."""
    for three in zip_longest(classic[::2], classic[1::2], inherited):
        yield from filter(None, three)


def first_few(games: Iterator[Phases], count: int, rounds: int, groups: int) -> list[Phases]:
    """The first so many that differ, once they are fitted to the rounds and the groups."""

    def distinct() -> Iterator[Phases]:
        seen = set()
        for game in games:
            fit = fitted(game, rounds, groups)
            if fit not in seen:
                seen.add(fit)
                yield fit

    return list(islice(distinct(), count))
