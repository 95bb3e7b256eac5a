"""The experts of a game: their number, their prior, and the groups that always share a gain."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np

from ..._checks import Array
from ..._jit import Whole
from ...algorithms.base import Algorithm
from ...state import Game, ask

_FEW_GROUPS = 8  # few enough to list all their subsets


@dataclass(frozen=True, eq=False)
class Layout:
    """The rule sees columns. The search sees groups, each a run of columns with equal gains."""

    n: int
    """The number of experts. There are as many columns, unless the prior stands for copies."""
    prior: Array
    """Of each column."""
    edges: Whole
    """Group k is the columns from edges[k] up to edges[k + 1]."""
    parts: tuple[int, ...]
    """The groups' shares of the prior are in these proportions."""
    skewed: bool = False
    """Whether the prior favours some experts, and does not merely count copies."""

    @classmethod
    def of_sizes(cls, sizes: list[int], by_prior: bool = False) -> "Layout":
        """Groups of so many experts. Each expert has a column, or `by_prior` each group has."""
        sizes = [size for size in sizes if size]
        n = sum(sizes)
        if not by_prior:
            return cls(n, np.full(n, 1 / n), _edges(sizes), tuple(sizes))
        copies, widths = sizes, [1] * len(sizes)
        if min(sizes) > 1:  # a rule reads n from the least prior, so one expert gets a column
            copies = [1, sizes[0] - 1, *sizes[1:]]
            widths[0] = 2
        prior = np.array([count / n for count in copies])
        return cls(n, prior, _edges(widths), tuple(sizes))

    @classmethod
    def with_leaders(cls, leaders: int, n: int, by_prior: bool = False) -> "Layout":
        """A group of so many leaders, and the other experts in two halves."""
        others = n - leaders
        return cls.of_sizes([leaders, others // 2, others - others // 2], by_prior)

    @classmethod
    def separate(cls, n: int) -> "Layout":
        """Each expert is a group of its own."""
        return cls.of_sizes([1] * n)

    @classmethod
    def with_prior(cls, parts: list[int], sizes: list[int]) -> "Layout":
        """Group k has sizes[k] experts, which together hold parts[k] of the prior."""
        each = [part / sum(parts) / size for part, size in zip(parts, sizes, strict=True)]
        return cls(sum(sizes), np.repeat(each, sizes), _edges(sizes), tuple(parts), skewed=True)

    @property
    def columns(self) -> int:
        return self.prior.size

    @property
    def groups(self) -> int:
        return len(self.parts)

    @cached_property
    def first_columns(self) -> Whole:
        """Of each group."""
        return self.edges[:-1]

    @cached_property
    def shares(self) -> Array:
        """Each group's share of the prior."""
        total = sum(self.parts)
        return np.array([part / total for part in self.parts])

    @cached_property
    def masses(self) -> Array:
        """The shares that some groups hold, ascending: quantile regret changes only there."""
        if self.groups <= _FEW_GROUPS:
            sums = {0}
            for part in self.parts:
                sums |= {earlier + part for earlier in sums}
        else:  # so many groups are of one size, or nearly, but for the first
            sums = {*accumulate(self.parts), *accumulate(self.parts[1:])}
        total = sum(self.parts)
        return np.unique([self.prior.min(), *(held / total for held in sums if held)])

    def by_column(self, by_group: Array) -> Array:
        """Repeats each group's entry, on the last axis, for each of its columns."""
        return np.repeat(by_group, np.diff(self.edges), axis=-1)

    def suits(self, rule: Algorithm, rounds: int, continuous: bool = False) -> bool:
        """Whether the rule can play this game."""
        return not ask(rule.objection, Game(self.prior, rounds, continuous))


def _edges(widths: list[int]) -> Whole:
    return np.cumsum([0, *widths], dtype=np.int64)
