"""Every game is played through the checker, which holds it to the bound and keeps the records."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..._checks import Array
from ..._jit import Matrix
from ...algorithms.base import Algorithm
from ...engine.bounds import declares_bound
from .layouts import Layout
from .phases import Phases, cut, script_of
from .playing import Played, Run, play
from .ratios import BOUND, RATIO
from .script import Script
from .users_bound import History, UsersBound

_READABLE_COLUMNS = 4096  # a counterexample with no more than these beats any wider one


class Setup(NamedTuple):
    """What some games have in common."""

    by: str
    """The part of the bench that chose them, as the report names it."""
    layout: Layout
    horizon: int


class Finding(NamedTuple):
    """A game, up to the round that made it worth keeping."""

    setup: Setup
    gains: Matrix
    """Of shape (rounds, groups)."""
    phases: Phases | None
    """If it was made of phases."""
    standings: Matrix
    """A row for each round."""

    @property
    def ratio(self) -> float:
        """In its last round."""
        return float(self.standings[-1, RATIO])

    @property
    def size(self) -> tuple[bool, int, int]:
        """The counterexample with the least is the easiest to read."""
        columns = self.setup.layout.columns
        return columns > _READABLE_COLUMNS, len(self.gains), columns


def finding_of(
    setup: Setup, played: Played, game: int, rounds: int, phases: Phases | None
) -> Finding:
    """The first so many rounds of one of the games that were played."""
    return Finding(
        setup,
        played.gains[game, :rounds].copy(),
        phases and cut(phases, rounds),
        played.standings[game, :rounds].copy(),
    )


@dataclass
class Records:
    shortest: Finding | None = None
    """Of the games that break the bound."""
    largest: Finding | None = None
    """The game with the largest ratio of regret to bound."""


@dataclass
class Tally:
    games: int = 0
    most_rounds: int = 0
    sizes: set[int] = field(default_factory=set)
    """The values of n."""


class Checker:
    """With no `claim`, games are held to the rule's own bound."""

    def __init__(
        self, rule: Algorithm, claim: UsersBound | None = None, continuous: bool = False
    ) -> None:
        self.rule = rule
        self.claim = claim
        self.continuous = continuous
        self.uniform = Records()
        self.skewed = Records()
        self.tallies: dict[str, Tally] = {}
        self.rounds = 0
        self.rounds_with_a_bound = 0

    @property
    def has_bound(self) -> bool:
        is_stated = self.claim is not None and self.claim.bound is not None
        return is_stated or declares_bound(self.rule)

    @property
    def verdict(self) -> Records:
        """The records to report. A skewed prior is brought up only if it makes the difference."""
        if self.uniform.shortest or not self.skewed.largest:
            return self.uniform
        if self.uniform.largest and self.uniform.largest.ratio >= self.skewed.largest.ratio:
            return self.uniform
        return self.skewed

    def can_play(self, layout: Layout, rounds: int) -> bool:
        return layout.suits(self.rule, rounds, self.continuous)

    def run(self, layout: Layout, rounds: int) -> Run:
        return Run(self.rule, layout, rounds, continuous=self.continuous)

    def records_of(self, layout: Layout) -> Records:
        return self.skewed if layout.skewed else self.uniform

    def play_tables(self, setup: Setup, gains: Array, keeps_weights: bool = False) -> Played:
        """The gains are of shape (games, rounds, groups)."""
        played = self._judged(setup, Script.fixed(setup.layout, gains), keeps_weights)
        self._record(setup, played, [None] * len(gains))
        return played

    def play_phases(self, setup: Setup, games: Sequence[Phases], rounds: int) -> Played:
        played = self._judged(setup, script_of(setup.layout, games, rounds), False)
        self._record(setup, played, games)
        return played

    def _judged(self, setup: Setup, script: Script, keeps_weights: bool) -> Played:
        layout, claim = setup.layout, self.claim
        run = self.run(layout, setup.horizon)._replace(keeps_weights=keeps_weights)
        if claim is None:
            return play(run, script)

        played = play(run._replace(keeps_weights=True, only_eps=claim.own_eps(layout)), script)
        for gains, weights, standings in zip(*played[:3], strict=True):
            history = History(layout.by_column(gains), weights, layout.prior, setup.horizon)
            standings[:] = claim.standings(history, standings[:, BOUND])
        return played

    def _record(self, setup: Setup, played: Played, phases: Sequence[Phases | None]) -> None:
        ratios = played.standings[:, :, RATIO]
        tally = self.tallies.setdefault(setup.by, Tally())
        tally.games += len(ratios)
        tally.most_rounds = max(tally.most_rounds, ratios.shape[1])
        tally.sizes.add(setup.layout.n)
        self.rounds += ratios.size
        self.rounds_with_a_bound += int(np.count_nonzero(ratios > -np.inf))

        if self.continuous:  # only a game in refined steps can set a record
            return

        def finding(game: int, row: int) -> Finding:
            return finding_of(setup, played, game, row + 1, phases[game])

        records = self.records_of(setup.layout)
        game, row = divmod(int(ratios.argmax()), ratios.shape[1])
        if ratios[game, row] > (records.largest.ratio if records.largest else -np.inf):
            records.largest = finding(game, row)
        if ratios[game, row] > 1:
            first_row = int((ratios > 1).any(axis=0).argmax())
            refutation = finding(int(ratios[:, first_row].argmax()), first_row)
            if not records.shortest or refutation.size < records.shortest.size:
                records.shortest = refutation
