"""The search in continuous time. It plays rounds of ±1, and each game is then a steered path.

A game in rounds is only a rough picture of its path. So the best games are played again in smaller
and smaller steps, and only an excess over the bound that stays is a refutation.
A game's *standings* are its regret, bound and ratio after each step, and *late* ones leave out its
first eighth.
"""

import random
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._checks import Array
from ..._jit import Matrix, mode
from ...algorithms.base import Algorithm, compiles
from ...engine.match import Clock, Match
from ...engine.play import audited
from ...engine.refinement import coarsened
from ...engine.rounds import Transcript
from ...engine.steered import SPLIT, Steered
from ...state import Game
from ...storage import Variables
from ..games.checker import Checker, Finding, Setup
from ..games.layouts import Layout
from ..games.phases import cut
from ..games.ratios import BOUND, RATIO
from ..games.rules_bound import RulesBound
from ..games.users_bound import History
from .climbing import Search, first_late_round, late_ratio
from .starts import starts

_FEWEST_LEVELS = 3  # of refinement, for an estimate of the step error that is itself checked
_MOST_STEPS = {True: 2**20, False: 2**16}  # by whether the rule is compiled
_MOST_CELLS = 2**23  # steps times columns
_GAMES = 16  # in a generation


def worst_path(rule: Algorithm, layout: Layout, rounds: int, seed: int, generations: int) -> Matrix:
    """The signs, by step and group, that take a rule nearest its bound in a short search.

    It plays all the classic games, and then so many generations of changes to the best.
    """
    checker = Checker(rule, continuous=True)
    search = Search(checker, Setup("", layout, rounds), late_ratio, random.Random(seed))
    with mode.job(small=False):
        search.start(len(starts(rounds)))
        for _ in range(generations):
            search.climb(_GAMES)
    return search.best_gains


def steered_match(
    rule: Algorithm, layout: Layout, signs: Matrix, clock: Clock, horizon: float
) -> Match:
    path = Steered(signs, np.diff(layout.edges).tolist(), clock)
    return Match(rule, path, Game(layout.prior, horizon, continuous=True), clock, paths=1, seed=0)


class Refined(NamedTuple):
    """One game of the search, played in ever smaller steps, up to its largest late ratio."""

    game: Finding
    """Its standings are those of the finest play, at the ends of the search's own steps."""
    clock: Clock
    """Of the search's steps."""
    ratios: dict[int, float]
    """Of regret to bound at its end, by the number of parts of each step."""

    @property
    def step_error(self) -> float:
        """Of the last ratio. A level quarters dt, and so halves an error of order sqrt(dt)."""
        earlier, last = np.abs(np.diff(list(self.ratios.values())))[-2:]
        return float(np.nan_to_num(max(last, earlier / 2), nan=np.inf))

    @property
    def refutes(self) -> bool:
        return self.game.ratio - 2 * self.step_error > 1


def refined(checker: Checker, search: Search, dt: float) -> Refined:
    """Refines the best game until it is plainly on one side of the bound, or it grows too long.

    In the search, each step lasted one unit of time. Here it lasts about `dt`.
    """
    rule, layout, rounds = checker.rule, search.setup.layout, search.setup.horizon
    start = 0.0 if rule.needs_horizon else dt  # an anytime rule has no weights at t = 0
    clock = Clock(rounds, start, rounds * dt, equal=True)
    levels = list(_levels(rule, rounds, layout))
    fine_clock = replace(clock, steps=rounds * levels[-1])
    finest = steered_match(rule, layout, search.best_gains, fine_clock, horizon=rounds * dt)

    by_parts = {}
    for parts in levels:
        every_step = _standings(checker, layout, coarsened(finest, rounds * parts))
        by_parts[parts] = standings = every_step[parts - 1 :: parts]
        first = first_late_round(rounds)
        end = first + int(standings[first:, RATIO].argmax()) + 1
        phases = cut(search.best[0], end)
        game = Finding(search.setup, search.best_gains[:end], phases, standings[:end])
        found = Refined(game, clock, {k: level[end - 1, RATIO] for k, level in by_parts.items()})
        if len(by_parts) >= _FEWEST_LEVELS and (found.refutes or game.ratio <= 1):
            break
    return found


def can_refine(layout: Layout, rounds: int) -> bool:
    least_parts: int = len(SPLIT) ** (_FEWEST_LEVELS - 1)
    return rounds * least_parts * layout.columns <= _MOST_CELLS


def _levels(rule: Algorithm, rounds: int, layout: Layout) -> Iterator[int]:
    """The numbers of parts into which a step may be split."""
    most_steps = min(_MOST_STEPS[compiles(rule)], _MOST_CELLS // layout.columns)
    parts = 1
    while rounds * parts <= most_steps or parts < len(SPLIT) ** _FEWEST_LEVELS:
        yield parts
        parts *= len(SPLIT)


def _standings(checker: Checker, layout: Layout, match: Match) -> Matrix:
    """With a row for each step."""
    claim = checker.claim
    bound = RulesBound(checker.rule, layout, claim.own_eps(layout) if claim else None)
    audit = _StepsAudit(bound, layout)
    audited(match, audit)
    standings, gains, weights = map(np.vstack, zip(*audit.blocks, strict=True))
    if claim is None:
        return standings
    t = match.clock(np.arange(1, match.clock.steps + 1))
    assert match.game.horizon
    history = History(gains, weights, layout.prior, match.game.horizon, t)
    return claim.standings(history, standings[:, BOUND])


class _Block(NamedTuple):
    standings: Matrix
    gains: Matrix
    weights: Matrix


class _StepsAudit:
    """Keeps every step of one path."""

    detailed = True

    def __init__(self, bound: RulesBound, layout: Layout) -> None:
        self.start = [0.0]
        self.blocks: list[_Block] = []
        self._bound = bound
        self._layout = layout

    def follow(self, transcript: Transcript, totals: Array) -> None:
        after = transcript.after
        # A bound may be declared at other eps later on, so look again after 1, 2, 4, ... blocks.
        if len(self.blocks).bit_count() <= 1:
            self._bound.look_for_gaps(after)
        regret = after.regret.take(self._layout.first_columns, axis=1)
        standings = self._bound.standings(np.ravel(after.t), regret, self._bound.at(after))
        self.blocks.append(_Block(standings, transcript.gains.copy(), transcript.weights.copy()))

    def variables(self, totals: Array) -> Variables:
        return {}
