"""Searches for the gains that hurt a rule most, in one way and with one effort for all.

A team of leaders plays against two herds. After each round, games with about the same lead and the
same balance of the herds are rivals, and only the one with the most regret goes on. That is exact
over these moves for a rule that looks at the gains' totals alone, if the lead stays within `_FINE`,
and a heuristic otherwise. Fixed tactics compete with the result.
"""

from typing import Any

import numpy as np

from .._checks import Array
from .._jit import Matrix
from ..algorithms.base import Algorithm
from .arena import Strategy, Table
from .fields import Field

# The gains of the leaders and the two herds: together, or with the herds taking turns to win.
MOVES = np.array(
    [
        [[1, -1, -1], [-1, 1, 1], [0, 0, 0], [1, 1, -1], [0, 1, -1], [-1, 1, -1]],
        [[1, -1, -1], [-1, 1, 1], [0, 0, 0], [1, -1, 1], [0, -1, 1], [-1, -1, 1]],
    ],
    dtype=float,
)
# Turn 0: the herds have never parted. Turn 1: the first is ahead. Turn 2: they are level again.
_NEXT_TURN = np.array([[0, 0, 0, 1, 1, 1], [1, 1, 1, 2, 2, 2], [2, 2, 2, 1, 1, 1]])
_FINE = 16  # times sqrt T: up to here, each lead has its own place in the beam
WIDEST = 32  # columns; beyond that the beam costs too much


def beam(rule: Algorithm, field: Field, rounds: int, judged: bool = False) -> Matrix:
    """The game with the leaders' largest final regret, by round and team.

    If it is `judged`, the game that comes nearest the bound in any round, or first breaks it.
    """
    moves = MOVES if field.captains.size == 3 else MOVES[:, :3, :2]
    advance = moves[0, :, 0] - moves[0, :, 1:].mean(axis=1)
    table, lead, turn, history = Table(rule, field, rounds, 1), np.zeros(1), np.zeros(1, int), []
    fine, nearest = _FINE * np.sqrt(rounds), (-np.inf, rounds, 0)
    for t in range(1, rounds + 1):
        weights = table.weigh()
        earned = np.where(turn[:, None] == 1, weights @ moves[1].T, weights @ moves[0].T)
        regret = (table.state.regret[:, :1] + moves[0, :, 0] - earned).ravel()
        leads = (lead[:, None] + advance).ravel()
        turns = _NEXT_TURN[turn, : advance.size].ravel()
        kept = _best_of_each(3 * _place(leads, fine) + turns, regret)
        parent, move = divmod(kept, advance.size)
        gains, lead, turn = moves[turn[parent] % 2, move], leads[kept], turns[kept]
        table.branch(parent)
        table.pay(gains)
        history.append((parent, gains.astype(np.int8)))
        if judged and (ratio := table.standing()[:, 0]).max() > nearest[0]:
            nearest = ratio.max(), t, int(ratio.argmax())
            if nearest[0] > 1:
                break
    _, t, last = nearest if judged else (0, rounds, table.state.regret[:, 0].round(7).argmax())
    sequence = []
    for parent, gains in reversed(history[:t]):
        sequence.append(gains[last])
        last = parent[last]
    return np.array(sequence[::-1], dtype=float)


def _place(lead: Array, fine: float) -> Any:
    """Far ahead, and soon when behind, a place holds many leads."""
    near = np.clip(lead, -fine // 8, fine // 1)
    place = near + np.sign(lead) * np.ceil(np.sqrt(np.abs(lead - near)))
    return (place - place.min()).astype(int)


def _best_of_each(places: Any, regret: Array) -> Any:
    """Near ties go to the first, so that rounding decides nothing."""
    keys = np.rint((regret - regret.min()) * 1e7).astype(int) * regret.size
    best = np.full(places.max() + 1, -1)
    np.maximum.at(best, places, keys + np.arange(regret.size)[::-1])
    return regret.size - 1 - best[best >= 0] % regret.size


_STALLS = -1, -2, -3  # the herds win in turn; the leaders and the herds do; nobody moves


def tactics(rounds: int, most: int) -> tuple[Strategy, int]:
    """Up to `most` ways to stall or to herd, each ending in a sprint of the leaders; their number.

    To herd, the leaders win while their weight is below a share. The most telling come first.
    """
    ways = [0.35, *_STALLS, 0.15, 0.25, 0.45, 0.05, 0.1, 0.2, 0.3, 0.4]
    plans = [(way, int(c * np.sqrt(rounds))) for c in (3, 9, 1) for way in ways]
    plans = [(_STALLS[0], min(plans[0][1], rounds // 2)), (1, rounds), *plans, (-1, rounds // 2)]
    way, sprint = np.array(plans[:most]).T

    def strategy(t: int, weights: Matrix) -> Matrix:
        turn = 0.5 if t == 1 else 2.0 * (t % 2) - 1
        gains: Matrix = np.where(weights[:, :1] < way[:, None], MOVES[0, 0], MOVES[0, 1])
        for stall, move in zip(_STALLS, ([1, 1, -1], [1, -1, -1], [0, 0, 0]), strict=True):
            gains[way == stall] = np.multiply(move, turn)
        gains[t > rounds - sprint] = MOVES[0, 0]
        return gains[:, : weights.shape[1]]

    return strategy, way.size
