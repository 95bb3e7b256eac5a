"""How n experts are laid out for an attack: in teams, whose members always get the same gain."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks import Array
from ..algorithms.base import Algorithm
from ..engine.bounds import bounds_at
from ..engine.player import Player
from ..state import Game, ask


@dataclass(frozen=True)
class Field:
    n: int
    """The number of experts. There are as many columns, or else each column stands for a group."""
    prior: Array
    team: Any
    """Of each column. A team's columns are adjacent."""

    @classmethod
    def of(cls, sizes: list[int], grouped: bool) -> "Field":
        """Teams of these sizes. In groups, the least is one expert, which tells the rule n."""
        sizes, n = [size for size in sizes if size], sum(sizes)
        if not grouped:
            return cls(n, np.full(n, 1 / n), np.repeat(np.arange(len(sizes)), sizes))
        split = min(sizes) > 1
        counts = [1, sizes[0] - 1, *sizes[1:]] if split else sizes
        team = [0] * split + list(range(len(sizes)))
        return cls(n, np.array([count / n for count in counts]), np.array(team))

    @classmethod
    def leaders(cls, k: int, n: int, grouped: bool, herds: int = 2) -> "Field":
        """k leaders, and the others in equal herds."""
        return cls.of([k, *((n - k + j) // herds for j in range(herds))], grouped)

    @classmethod
    def apart(cls, n: int) -> "Field":
        return cls.of([1] * n, False)

    @property
    def captains(self) -> Any:
        """Each team's first column."""
        return np.flatnonzero(np.diff(self.team, prepend=-1))

    def plays(self, rule: Algorithm, rounds: int) -> bool:
        return not ask(rule.objection, Game(self.prior, rounds))


def honours_prior(rule: Algorithm) -> bool:
    """Whether groups under a prior get the regret and the bound of the experts they stand for."""
    gains = np.random.default_rng(0).uniform(-1, 1, (30, 3)) * 0.8 + [0.2, 0, -0.1]

    def played(field: Field) -> Array:
        player = Player.start(rule, field.prior.size, field.prior, len(gains))
        list(player.play_table(gains[:, field.team]))
        bounds = bounds_at(rule, player.state, np.array([1 / field.n, 0.3, 1.0]))
        return np.append(player.state.regret[0, field.captains], bounds)

    for sizes in ([1, 2, 3], [1, 13, 50]):
        try:
            grouped, copied = (played(Field.of(sizes, grouped)) for grouped in (True, False))
        except Exception:  # whatever went wrong, groups cannot be trusted
            return False
        if not np.allclose(grouped, copied, rtol=1e-6, atol=1e-7, equal_nan=True):
            return False
    return True
