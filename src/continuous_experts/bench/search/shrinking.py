"""Makes a counterexample shorter and plainer, for as long as it still breaks the bound."""

import random
from collections.abc import Iterator

import numpy as np

from ..._jit import Matrix
from ..games.checker import Checker, Finding, finding_of
from ..games.phases import Phase, Phases, Row, cut, fitted
from ..games.ratios import RATIO
from .budget import Budget
from .mutations import Mutations

_SECONDS = 3.0  # for each of the three ways, by the budget's model, at an ordinary effort
_CHANGES = 48  # in a batch
_PATIENCE = 4  # batches in a row that may find nothing shorter
_MOST_DROPPING_ROUNDS = 400  # in a longer game, single rounds are not worth dropping


def shrink(checker: Checker, budget: Budget, seed: int) -> None:
    """Improves the checker's shortest counterexample."""
    rng = random.Random(seed)
    failures = 0
    for _ in _batches(checker, budget, _CHANGES):
        failures = 0 if _change_phases(checker, rng) else failures + 1
        if failures == _PATIENCE:
            break
    for _ in _batches(checker, budget, _CHANGES // 4):
        if not _simplify_phases(checker):
            break
    if len(_shortest(checker).gains) <= _MOST_DROPPING_ROUNDS:
        _drop_rounds(checker, budget)


def _shortest(checker: Checker) -> Finding:
    found = checker.verdict.shortest
    assert found
    return found


def _batches(checker: Checker, budget: Budget, games: int) -> Iterator[None]:
    """Goes on while there is time for one more batch of changes to a game of phases."""
    seconds = 0.0
    while seconds < _SECONDS * budget.breadth:
        found = _shortest(checker)
        layout, rounds = found.setup.layout, len(found.gains)
        cost = budget.seconds(layout, rounds, games)
        if not found.phases or cost > _SECONDS or games > budget.fit_in_memory(layout, rounds):
            return
        seconds += cost
        yield


def _change_phases(checker: Checker, rng: random.Random) -> bool:
    """The checker keeps any change that breaks the bound sooner. Returns whether one did."""
    setup, gains, phases, _ = _shortest(checker)
    assert phases
    rounds, groups = len(gains), setup.layout.groups
    largest_gain = max(1.0, *(phase.scale for phase in phases))
    mutations = Mutations(rng, rounds, groups, largest_gain)
    games = [fitted(game, rounds, groups) for game in _shorter_phases(phases, rounds)]
    games += [mutations.changed(phases) for _ in range(_CHANGES - len(games))]
    checker.play_phases(setup, games, rounds)
    return len(_shortest(checker).gains) < rounds


def _shorter_phases(phases: Phases, rounds: int) -> Iterator[Phases]:
    """One phase is cut down, and the last one runs on in its place."""
    *earlier, last = phases
    for k, phase in enumerate(earlier):
        for fraction in (0, 0.5, 0.9):
            length = int(phase.length * fraction)
            shortened = [phase._replace(length=length)] if length else []
            running_on = last._replace(length=rounds)
            yield cut((*earlier[:k], *shortened, *earlier[k + 1 :], running_on), rounds)


def _simplify_phases(checker: Checker) -> bool:
    """Takes the first plainer game that still breaks the bound. Returns whether there was one."""
    setup, gains, phases, _ = _shortest(checker)
    assert phases
    games = [game for game in _plainer_games(phases) if game != phases]
    if not games:
        return False
    played = checker.play_phases(setup, games, len(gains))
    for k, is_broken in enumerate(played.standings[:, :, RATIO] > 1):
        if is_broken.any():
            rounds = int(is_broken.argmax()) + 1
            checker.verdict.shortest = finding_of(setup, played, k, rounds, games[k])
            return True
    return False


def _plainer_games(phases: Phases) -> Iterator[Phases]:
    for k in range(len(phases) - 1):
        length = phases[k].length + phases[k + 1].length
        for kept in phases[k : k + 2]:
            yield *phases[:k], kept._replace(length=length), *phases[k + 2 :]
    for k, phase in enumerate(phases):
        for plainer in _plainer_phases(phase):
            yield *phases[:k], plainer, *phases[k + 1 :]


def _plainer_phases(phase: Phase) -> Iterator[Phase]:
    def rounded(row: Row, digits: int) -> Row:
        return tuple(round(gain, digits) + 0.0 for gain in row)

    yield phase._replace(move="fixed")
    yield phase._replace(scale=1.0, centre=0.0)
    yield phase._replace(scale=float(f"{phase.scale:.1g}"))
    yield phase._replace(share=max(round(phase.share, 2), 0.01))
    for digits in (0, 1):
        yield phase._replace(row=rounded(phase.row, digits), other=rounded(phase.other, digits))


def _drop_rounds(checker: Checker, budget: Budget) -> None:
    """Drops runs of rounds of every length, down to single ones, until none can be spared."""
    seconds = 0.0
    tried = 0  # of the present game's runs
    while True:
        setup, gains, _, _ = _shortest(checker)
        rounds = len(gains)
        size = min(budget.fit_in_memory(setup.layout, rounds), 2 * rounds)
        runs = _runs(rounds)[tried : tried + size]
        seconds += budget.seconds(setup.layout, rounds, len(runs))
        if not runs or seconds > _SECONDS * budget.breadth:
            return
        tables = np.array([_without(gains, run) for run in runs])
        checker.play_tables(setup, tables)
        is_shorter = len(_shortest(checker).gains) < rounds
        tried = 0 if is_shorter else tried + len(runs)


def _runs(rounds: int) -> list[slice]:
    """From the longest down."""
    lengths = [2**power for power in range(rounds.bit_length(), -1, -1) if 2**power < rounds]
    return [
        slice(first, first + length)
        for length in lengths
        for first in range(0, rounds, length if length > 2 else 1)
    ]


def _without(gains: Matrix, run: slice) -> Matrix:
    """One round shorter: if more are dropped, rounds with no gains make up the end."""
    rest = np.delete(gains, run, axis=0)
    return np.pad(rest, [(0, len(gains) - 1 - len(rest)), (0, 0)])
