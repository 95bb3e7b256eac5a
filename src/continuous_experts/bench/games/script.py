"""What the adversary plays in each round of several games, for the batch and the driver alike."""

from typing import NamedTuple

import numpy as np

from ..._checks import Array
from ..._jit import Matrix, Whole, helper
from ..._jit.declare import Callback, lean_entry
from ..._jit.references import Reference, referred
from ..._jit.sums import total
from ..._jit.vectors import copy
from ...adversaries._calling import Response, answer_signature
from .layouts import Layout

# Two special values of `Script.threshold`.
ALWAYS = np.inf  # play `gains`, whatever the weights
BY_RANK = -1.0  # deal out `otherwise`: its first entry to the least trusted group, and so on


class Script(NamedTuple):
    """A round plays `gains` if the groups that prefer it hold less weight than the `threshold`.

    If they hold more, it plays `otherwise`. What was played is left in `gains`.
    """

    gains: Array
    """Of shape (games, rounds, groups)."""
    otherwise: Array
    """Of the same shape."""
    threshold: Matrix
    """Of shape (games, rounds)."""
    edges: Whole
    shares: Array
    """These two are the layout's."""
    held: Array
    """Scratch space for the weight on each group."""

    @classmethod
    def fixed(cls, layout: Layout, gains: Array) -> "Script":
        """For gains of shape (games, rounds, groups) that ignore the player."""
        gains = np.array(gains, dtype=float, order="C")
        threshold = np.full(gains.shape[:2], ALWAYS)
        return cls(gains, gains, threshold, layout.edges, layout.shares, np.zeros(layout.groups))

    def response(self, game: int) -> Response:
        """One of its games, for the compiled driver."""
        return Response(_DRIVERS_CALLBACK, _OneGame(self, game))


@helper
def _answer(script: Script, game: int, row: int, weights: Array, gains: Array) -> None:
    """Writes the gain of each column, in the round `row`, counted from 0."""
    chosen = script.gains[game, row]
    otherwise = script.otherwise[game, row]
    threshold = script.threshold[game, row]
    edges = script.edges

    if threshold != ALWAYS:
        for k in range(chosen.size):
            script.held[k] = total(weights[edges[k] : edges[k + 1]])
        if threshold == BY_RANK:
            _deal_by_rank(script.held, script.shares, otherwise, chosen)
        elif _held_by_those_who_prefer(script.held, chosen, otherwise) >= threshold:
            copy(otherwise, chosen)

    for k in range(chosen.size):
        for i in range(edges[k], edges[k + 1]):
            gains[i] = chosen[k]


@helper
def _held_by_those_who_prefer(held: Array, preferred: Array, other: Array) -> float:
    weight = 0.0
    for k in range(held.size):
        if preferred[k] > other[k]:
            weight += held[k]
    return weight


@helper
def _deal_by_rank(held: Array, shares: Array, entries: Array, dealt: Array) -> None:
    """A group's trust is its weight over its prior. Ties go to the earlier group."""
    for k in range(held.size):
        trust = held[k] / shares[k]
        rank = 0
        for j in range(held.size):
            rival = held[j] / shares[j]
            if rival < trust or (rival == trust and j < k):
                rank += 1
        dealt[k] = entries[rank]


@lean_entry
def answer_each(script: Script, row: int, weights: Matrix, gains: Matrix) -> None:
    """One round of all the games. `weights` and `gains` are of shape (games, columns)."""
    for game in range(len(weights)):
        _answer(script, game, row, weights[game], gains[game])


class _OneGame(NamedTuple):
    script: Script
    game: int


def _answer_the_driver(row: int, t: float, seen: Reference) -> bool:
    _, weights, gains, context = referred(seen)
    _answer(context.script, context.game, int(t) - 1, weights, gains)
    return True


def _drivers_callback() -> Callback:
    context = _OneGame(Script.fixed(Layout.separate(1), np.zeros((1, 1, 1))), 0)
    return Callback(_answer_the_driver, answer_signature(context))


_DRIVERS_CALLBACK = _drivers_callback()
