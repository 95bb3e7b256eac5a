"""The attacks on a declared bound, from the shortest games to the longest."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..adversaries import ADVERSARIES
from ..algorithms.base import Algorithm
from .arena import Finding, best_of, contest
from .fields import Field
from .search import WIDEST, beam, tactics
from .stock import against

_EXHAUSTIVE = [(2, (-1, 0, 1), 5), (2, (-1, 1), 8), (3, (-1, 1), 5), (4, (-1, 1), 4)]
_NONE = np.empty(0)


class Attack(NamedTuple):
    by: str
    field: Field
    rounds: int
    run: Callable[[Algorithm, Finding], Finding]

    def play(self, rule: Algorithm) -> Finding:
        return self.run(rule, Finding(self.field, self.rounds, _NONE, self.by))


def plan(rule: Algorithm, grouped: bool, effort: float, seed: int) -> list[list[Attack]]:
    """In stages. One that refutes the bound is the last to be played."""
    longest = max(int(1000 * effort), 40)
    stages = [
        _small_games(rule, effort, seed),
        _searches(grouped, 32, effort),
        _adversaries(longest // 4, seed),
        _searches(grouped, longest, effort),
        _long_games(grouped, 6 * longest, effort),
    ]
    return [[a for a in stage if a.field.plays(rule, a.rounds)] for stage in stages]


def _small_games(rule: Algorithm, effort: float, seed: int) -> Iterator[Attack]:
    for n, values, longest in _EXHAUSTIVE:
        for rounds in range(1 if rule.needs_horizon else longest, longest + 1):
            yield Attack("every small game", Field.apart(n), rounds, partial(_every_game, values))
    for n, rounds in ((2, 12), (2, 60), (3, 24), (4, 24), (5, 12), (8, 24), (16, 60)):
        run = partial(_climb, max(int(12 * effort), 2), seed)
        yield Attack("random games, improved", Field.apart(n), rounds, run)


def _adversaries(rounds: int, seed: int) -> Iterator[Attack]:
    for n, name in itertools.product((2, 16, 256), ADVERSARIES.classes):
        yield Attack(
            "the built-in adversaries", Field.apart(n), rounds, partial(_stock, name, seed)
        )


def _searches(grouped: bool, rounds: int, effort: float) -> Iterator[Attack]:
    sizes = [2, 3, 16, 1024, 2**20, 2**40] if grouped else [2, 3, 16, 256, 2**12, 2**16, 2**20]
    for n in sizes:
        for k in (
            sorted({1, n // 100, n // 8, n // 2, n - 1} - {0}) if n in (16, 256, 2**20) else [1]
        ):
            field = Field.leaders(k, n, grouped)
            length = rounds if k == 1 else max(rounds // 4, 32)
            if field.prior.size <= WIDEST:
                narrow = length if field.prior.size <= 4 and n != 3 else max(length // 3, 32)
                yield Attack("the beam search", field, narrow, _beam)
            elif k > 1 and n > 256:
                continue
            yield _tactical(field, length, effort)


def _long_games(grouped: bool, rounds: int, effort: float) -> Iterator[Attack]:
    for n in (2, 2**40 if grouped else 64):
        yield _tactical(Field.leaders(1, n, grouped), rounds, effort)


def _tactical(field: Field, rounds: int, effort: float) -> Attack:
    """Where each expert needs a column, there are fewer games, and then shorter ones."""
    budget = 3e7 * effort / field.prior.size
    rounds = min(rounds, max(int(budget / 2), 24))
    return Attack(
        "stalling or herding", field, rounds, partial(_tactics, max(int(budget / rounds), 1))
    )


def _every_game(values: tuple[int, ...], rule: Algorithm, blank: Finding) -> Finding:
    cells = blank.horizon * blank.field.n
    digits = np.indices((len(values),) * cells, dtype=np.int8).reshape(cells, -1).T
    return best_of(
        rule, blank, np.array(values, float)[digits].reshape(len(digits), blank.horizon, -1)
    )


def _climb(generations: int, seed: int, rule: Algorithm, blank: Finding) -> Finding:
    """Games of many textures, and then small changes to the best so far."""
    rng, shape = np.random.default_rng(seed), (32, blank.horizon, blank.field.n)
    noise, drift = rng.uniform(-1, 1, shape), rng.uniform(-1, 1, (32, 1, shape[2]))
    rare = rng.random(shape) < 0.1
    textures = [np.sign(noise), noise, noise * rare, (noise + drift) / 2, np.sign(noise + drift)]
    textures += [1 - 2.0 * rare, 2.0 * rare - 1, drift + 0 * noise]
    limit = 1.0 if rule.needs_range else 1000.0
    games = [texture * size for texture in textures for size in sorted({0.01, 1.0, limit})]
    best = best_of(rule, blank, np.concatenate(games))
    for _ in range(generations):
        if best.refutes:
            break
        size = np.abs(best.gains).max()
        fresh: Any = rng.uniform(-2, 2, (128, *shape[1:])).clip(-1, 1) * size
        changed = rng.random(fresh.shape) < rng.choice([1, 3, 9], (128, 1, 1)) / best.gains.size
        child = best_of(rule, blank, np.where(changed, fresh, best.gains))
        best = max(best, child, key=lambda found: found.merit)
    return best


def _stock(name: str, seed: int, rule: Algorithm, blank: Finding) -> Finding:
    played = against(rule, name, blank.field.prior, blank.horizon, seed)
    if not played or np.isnan(t := played[1].check.records[0, 1]):
        return blank
    return best_of(rule, replace(blank, by=name), played[0][None, : int(t)])


def _beam(rule: Algorithm, blank: Finding) -> Finding:
    return best_of(rule, blank, beam(rule, blank.field, blank.horizon, judged=True)[None])


def _tactics(most: int, rule: Algorithm, blank: Finding) -> Finding:
    return contest(rule, blank, *tactics(blank.horizon, most), blank.horizon).finding()


def shorten(rule: Algorithm, found: Finding, effort: float) -> Finding:
    """Drops rounds while the bound still breaks: runs of every length, down to single ones."""
    budget, columns = 60_000 * effort, found.field.prior.size
    found, first = replace(found, gains=found.gains[: found.t]), 0
    while found.t > 1:
        sizes = [size for size in (2**k for k in range(20, -1, -1)) if size < found.t]
        cuts = [(at, size) for size in sizes for at in range(0, found.t, size if size > 2 else 1)]
        cuts = cuts[first : first + max(min(2**17 // columns, 2**23 // found.gains.size), 1)]
        budget -= found.t * (1 + len(cuts) * columns / 5000)
        if not cuts or budget < 0:
            break
        tables = np.zeros((len(cuts), found.t - 1, found.gains.shape[1]))
        for table, (at, size) in zip(tables, cuts, strict=True):
            rest = np.delete(found.gains, slice(at, at + size), axis=0)
            table[: len(rest)] = rest
        shorter, first = best_of(rule, found, tables), first + len(cuts)
        if shorter.refutes:
            found, first = replace(shorter, gains=shorter.gains[: shorter.t]), 0
    return found
