"""The order in which `check` searches: from short games to long, each starting from the last."""

import math
import random
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from ...adversaries import ADVERSARIES
from ..games.checker import Checker, Setup
from ..games.layouts import Layout
from ..games.phases import Phases, stretched
from . import beam, built_in
from .budget import Budget
from .climbing import Score, Search, first_few, late_ratio, late_regret, mixed
from .starts import phase_of, starts
from .steering import Refined, can_refine, refined

SEARCH = "the search"
LONG_GAMES = "long one-sided games"


class Stage(NamedTuple):
    """The games of one length."""

    rounds: int
    layouts: int
    """How many are tried. They are those that did best in the stage before."""
    climbed: int
    """How many of those are searched further."""
    generations: int
    share: float
    """Of the budget."""


class Long(NamedTuple):
    """One batch of the longest games. Its rounds are for an effort of 1."""

    n: int
    rounds: int
    share: float


_ALL = 99
_STAGES = (
    Stage(rounds=8, layouts=_ALL, climbed=4, generations=4, share=0.05),
    Stage(rounds=32, layouts=_ALL, climbed=4, generations=8, share=0.09),
    Stage(rounds=200, layouts=_ALL, climbed=4, generations=8, share=0.15),
    Stage(rounds=1500, layouts=8, climbed=3, generations=4, share=0.17),
    Stage(rounds=8000, layouts=3, climbed=1, generations=1, share=0.09),
)
_SHORT = 32  # rounds, up to which every layout is tried at any effort
_ALWAYS_REFINED = 200  # rounds, up to which the best games are refined at every scale of time
_TIME_SCALES = (1.0, 2.0**-16, 2.0**8)  # the length of a step; a bound need not scale as sqrt t
_SHORT_HORIZONS = (1, 2, 4)  # for a rule that is told the horizon, these are other games
_SMALL_GAMES_SHARE = 0.04
_LONG = (Long(n=256, rounds=30_000, share=0.07), Long(n=2, rounds=110_000, share=0.34))
_LEAST_LONG_ROUNDS = 320
_FIRST_BATCH = 3  # a stage's first is this many times as large as the others
_LEAST_GAMES = 5  # in a batch, unless it is wide
_NARROW = 256  # columns

_SMALL_GAMES = {2: ((-1, 0, 1), (-1, 1), (-1, -0.5, 0, 0.5, 1)), 3: ((-1, 1),), 4: ((-1, 1),)}
_MOST_SMALL_GAMES = 2**16
_MOST_BEAM_ROUNDS = 200
_BUILT_IN_SIZES = (2, 16, 256)
_BUILT_IN_ROUNDS = 250

_LARGEST_GAIN = 1000.0  # for a rule that takes gains of any size
_MOST_CELLS = 2**25  # rounds times columns, in one game
_MOST_FORMULA_CELLS = 2**23  # a user's formula is shown them all


def layouts_for(by_prior: bool) -> list[Layout]:
    """All that a bound meets. If the prior can stand for copies, n costs nothing."""
    sizes = [2, 3, 16, 256, 2**20, 2**40] if by_prior else [2, 3, 16, 256, 2**12, 2**16, 2**20]
    layouts = [Layout.with_leaders(1, n, by_prior) for n in sizes]
    for n in (16, 256, 2**20) if by_prior else (16, 256):
        leaders = sorted({n // 100, n // 8, n // 2, n - 1} - {0})
        layouts += [Layout.with_leaders(k, n, by_prior) for k in leaders]
    layouts += [Layout.separate(n) for n in (4, 5, 8)]
    return layouts + SKEWED


# The first group has too little of the prior, or too much, for its number of experts.
SKEWED = [
    Layout.with_prior([1, 99], [1, 1]),
    Layout.with_prior([99, 1], [1, 1]),
    Layout.with_prior([1, 10**12], [1, 1]),
    Layout.with_prior([1, 3_000, 6_999], [1, 1, 1]),
    Layout.with_prior([1, 10**6, 10**6], [1, 7, 8]),
    Layout.with_prior([18, 1, 1], [1, 127, 128]),
    Layout.with_prior([2, 1, 1], [1, 2047, 2048]),
]


def effort_for(rounds: int) -> float:
    """At which no game is longer. It has one digit."""
    effort = rounds / _LONG[-1].rounds
    unit = 10.0 ** math.floor(math.log10(effort))
    return effort // unit * unit


def longest_game(effort: float) -> int:
    return max(int(_LONG[-1].rounds * effort), _LEAST_LONG_ROUNDS)


@dataclass
class Attack:
    """With no bound to break, it looks for the most regret."""

    checker: Checker
    layouts: list[Layout]
    effort: float
    seed: int
    attempt: Callable[[str], AbstractContextManager[object]]
    """Runs a block under a heading, and turns the rule's errors into findings."""
    most_rounds: int
    """That a user's formula can take."""
    most_regret: dict[tuple[int, int], float] = field(default_factory=dict)
    """By n and rounds. It is kept only if there is no bound."""
    refined: list[Refined] = field(default_factory=list)
    """In continuous time, the games that were played again in smaller steps."""

    def __post_init__(self) -> None:
        self.budget = Budget(self.checker, self.effort)
        self._rng = random.Random(self.seed)
        self._searches: list[Search] = []  # of the last stage, from the best down

    def run(self) -> Iterator[float]:
        """Yields each share of the work as it is done."""
        return self._in_continuous_time() if self.checker.continuous else self._in_rounds()

    def _in_continuous_time(self) -> Iterator[float]:
        longest = longest_game(self.effort) / 10
        stages = [stage for stage in _STAGES if _SHORT <= stage.rounds <= longest]
        for stage in stages:
            if not self.checker.uniform.shortest:
                self._search(stage)
                self._refine_the_best(stage)
            yield stage.share / sum(stage.share for stage in stages)

    def _refine_the_best(self, stage: Stage) -> None:
        """The best game of all, and the best under a uniform prior."""
        searches = [one for one in self._searches if one.best and one.setup.horizon == stage.rounds]
        uniform = [one for one in searches if not one.setup.layout.skewed]
        for search in dict.fromkeys([*uniform[:1], *searches[:1]]):
            is_short = stage.rounds <= _ALWAYS_REFINED
            is_affordable = is_short or stage.rounds <= longest_game(self.effort) / 50
            if not (is_affordable or search.best_score > 1):
                continue
            for dt in _TIME_SCALES if is_short else _TIME_SCALES[:1]:
                with self.attempt(SEARCH):
                    self._keep(refined(self.checker, search, dt))

    def _keep(self, path: Refined) -> None:
        self.refined.append(path)
        if path.refutes:
            self.checker.records_of(path.game.setup.layout).shortest = path.game

    def _in_rounds(self) -> Iterator[float]:
        if self.checker.has_bound:
            self._every_small_game()
            self._built_in_adversaries()
            yield _SMALL_GAMES_SHARE
        if self.checker.rule.needs_horizon and self.checker.has_bound:
            for rounds in _SHORT_HORIZONS:
                self._search(Stage(rounds, _ALL, climbed=0, generations=0, share=0.01))

        for stage in _STAGES:
            is_needless = self.checker.uniform.shortest and stage is _STAGES[-1]
            if stage.rounds <= longest_game(self.effort) / 10 and not is_needless:
                self._search(stage)
            yield stage.share
        for long in _LONG:
            rounds = longest_game(self.effort) * long.rounds // _LONG[-1].rounds
            if not self.checker.uniform.shortest:
                self._long_games(long.n, min(rounds, self.most_rounds), long.share)
            yield long.share

    def _can_play(self, layout: Layout, rounds: int) -> bool:
        most_cells = _MOST_FORMULA_CELLS if self.checker.claim else _MOST_CELLS
        if layout.columns * rounds > most_cells * self.budget.breadth or rounds > self.most_rounds:
            return False
        if self.checker.continuous and not can_refine(layout, rounds):
            return False
        return self.checker.can_play(layout, rounds)

    def _every_small_game(self) -> None:
        """Each sequence of a few values, for as many rounds as can be afforded."""
        share = _SMALL_GAMES_SHARE / sum(map(len, _SMALL_GAMES.values()))
        for n, choices in _SMALL_GAMES.items():
            layout = Layout.separate(n)
            for values in choices:
                affordable = min(self.budget.tables(layout, 5, share), _MOST_SMALL_GAMES)
                longest = max(int(math.log(affordable + 1, len(values)) / n), 1)
                shortest = 1 if self.checker.rule.needs_horizon else longest
                for rounds in range(shortest, longest + 1):
                    if layout.suits(self.checker.rule, rounds):
                        self._every_sequence(layout, rounds, values)

    def _every_sequence(self, layout: Layout, rounds: int, values: tuple[float, ...]) -> None:
        cells = rounds * layout.n
        digits = np.indices((len(values),) * cells, dtype=np.int8).reshape(cells, -1).T
        gains = np.array(values, dtype=float)[digits].reshape(-1, rounds, layout.n)
        with self.attempt("every small game"):
            self.checker.play_tables(Setup("every small game", layout, rounds), gains)

    def _built_in_adversaries(self) -> None:
        rounds = max(int(_BUILT_IN_ROUNDS * min(self.effort, 4)), 10)
        sizes = _BUILT_IN_SIZES[: math.ceil(len(_BUILT_IN_SIZES) * self.budget.breadth)]
        for n, name in product(sizes, ADVERSARIES.classes):
            setup = Setup("the built-in adversaries", Layout.separate(n), rounds)
            with self.attempt(setup.by):
                if match := built_in.match_of(self.checker.rule, name, setup, self.seed):
                    self.checker.play_tables(setup, built_in.gains_of(match)[None])

    def _search(self, stage: Stage) -> None:
        searches = [self._new_search(layout, stage.rounds) for layout in self._layouts_of(stage)]
        climbed = min(stage.climbed, len(searches))
        if not self.checker.has_bound:  # each n is reported, so each is searched
            climbed = len(searches)
        generations = math.ceil(stage.generations * min(self.effort, 1))
        batches = len(searches) + climbed * generations
        share = stage.share / (batches + _FIRST_BATCH - 1)

        for search in searches[:1]:  # most faults show with the fewest experts
            least = len(starts(stage.rounds)) if stage.rounds <= _SHORT else _LEAST_GAMES
            self._step(search, _FIRST_BATCH * share, least)
        for search in searches[1:]:
            self._step(search, share)
        searches.sort(key=lambda search: search.best_score, reverse=True)
        chosen = self._worth_climbing(searches)[:climbed]
        for _, search in product(range(generations), chosen):
            self._step(search, share)
        for search in chosen[:2]:
            self._beam(search.setup)

        searches.sort(key=lambda search: search.best_score, reverse=True)
        self._searches = searches or self._searches
        if not self.checker.has_bound:
            for search in searches:
                self.most_regret[search.setup.layout.n, stage.rounds] = search.best_score

    def _layouts_of(self, stage: Stage) -> list[Layout]:
        """The fewest experts come first, and then the layouts that did best."""
        did_best = [search.setup.layout for search in self._searches]
        playable = [layout for layout in self.layouts if self._can_play(layout, stage.rounds)]
        ranked = dict.fromkeys([*playable[:1], *did_best, *playable])
        # Once the question of priors is settled either way, only uniform ones are of interest.
        is_settled = self.checker.uniform.shortest or self.checker.skewed.shortest
        wanted = [one for one in ranked if one in playable and not (one.skewed and is_settled)]
        if stage.rounds <= _SHORT:
            return wanted
        return wanted[: max(round(min(stage.layouts, len(wanted)) * self.budget.breadth), 3)]

    def _new_search(self, layout: Layout, rounds: int) -> Search:
        checker = self.checker
        any_size = not checker.rule.needs_range and checker.has_bound and not checker.claim
        setup = Setup(SEARCH, layout, rounds)
        return Search(checker, setup, self._score, self._rng, _LARGEST_GAIN if any_size else 1.0)

    @property
    def _score(self) -> Score:
        return late_ratio if self.checker.has_bound else late_regret

    def _worth_climbing(self, searches: list[Search]) -> list[Search]:
        """The best, the narrowest, and then by score. A wide game leaves too few tries."""
        narrow = [search for search in searches if search.setup.layout.columns <= _NARROW]
        narrowest = sorted(narrow, key=lambda search: search.setup.layout.n)
        uniform = [search for search in narrow if not search.setup.layout.skewed]
        if self.checker.skewed.shortest:
            narrow = uniform
        return list(dict.fromkeys([*narrow[:1], *narrowest[:1], *uniform[:1], *narrow]))

    def _step(self, search: Search, share: float, least: int = _LEAST_GAMES) -> None:
        """One batch of games."""
        _, layout, rounds = search.setup
        games = self.budget.games(layout, rounds, share, least if layout.columns <= _NARROW else 1)
        with self.attempt(SEARCH):
            if search.best:
                search.climb(games)
            else:
                search.start(games, self._inherited(search.setup))

    def _inherited(self, setup: Setup) -> list[Phases]:
        """The last stage's best games, those of this layout first.

        A phase may need to grow with the game, or with its square root, or not at all.
        """
        if not self._searches:
            return []
        own = [s.best[:2] for s in self._searches if s.setup.layout is setup.layout]
        others = [search.best[:1] for search in self._searches[:4]]
        factor = setup.horizon / self._searches[0].setup.horizon
        games = dict.fromkeys(chain(*own, *others))
        return [stretched(game, factor**power) for game in games for power in (0.5, 1, 0)]

    def _beam(self, setup: Setup) -> None:
        if self.checker.continuous:  # its moves include gains of 0
            return
        if self.checker.has_bound and beam.can_search(self.checker, setup, _MOST_BEAM_ROUNDS):
            with self.attempt(beam.NAME):
                beam.search(self.checker, setup)

    def _long_games(self, n: int, rounds: int, share: float) -> None:
        """They find late faults. The one-sided ones also make weights overflow or underflow."""
        playable = [one for one in self.layouts if not one.skewed and self._can_play(one, rounds)]
        if not playable:
            return
        layout = min(playable, key=lambda one: abs(math.log(one.n / n)))
        setup = Setup(LONG_GAMES, layout, rounds)

        classic = starts(rounds)
        classic.insert(3, (phase_of("fixed", rounds, (-0.9, -1.0, -1.0)),))  # all lose, one least
        # Tiny gains are left out, as weights may rightly vanish there.
        full_size = (
            game
            for game in mixed(classic, self._inherited(setup))
            if max(phase.scale for phase in game) >= 0.01
        )
        games = self.budget.games(layout, rounds, share, _LEAST_GAMES)
        chosen = first_few(full_size, games, rounds, layout.groups)
        with self.attempt(LONG_GAMES):
            played = self.checker.play_phases(setup, chosen, rounds)
            if not self.checker.has_bound:
                self.most_regret[layout.n, rounds] = float(self._score(played).max())
