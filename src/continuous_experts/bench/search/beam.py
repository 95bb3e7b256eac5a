"""Dynamic programming over the lead of the first group, which gets the last digits of a worst case.

After each round, games with about the same lead, and the same balance between the two other groups,
compete, and only the one with the most regret goes on. For a rule that looks at the totals of the
gains alone, that is exact over these moves while the lead is small. Otherwise it is a heuristic.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from ..._jit import Matrix, Whole
from ..._jit.declare import lean_entry
from ..games.checker import Checker, Setup
from ..games.playing import Batch, Played, Run
from ..games.ratios import RATIO
from ..games.rules_bound import RulesBound

NAME = "the beam search"

_MOST_COLUMNS = 32

# A move is the gains of the leaders and of the two other groups. Those move together in the first
# three moves. In the last three one of them wins, and the next time it is the other's turn.
_SECOND_WINS = [[1, -1, -1], [-1, 1, 1], [0, 0, 0], [1, 1, -1], [0, 1, -1], [-1, 1, -1]]
_THIRD_WINS = [[1, -1, -1], [-1, 1, 1], [0, 0, 0], [1, -1, 1], [0, -1, 1], [-1, -1, 1]]

# The balance of those two groups, and what it becomes after each move.
_BALANCE_COUNT = 3
_NEVER_PARTED, _SECOND_AHEAD, _LEVEL_AGAIN = range(_BALANCE_COUNT)
_MOVES = np.array([_SECOND_WINS, _THIRD_WINS, _SECOND_WINS], dtype=float)  # by balance
_NEXT_BALANCE = np.array(
    [
        [_NEVER_PARTED] * 3 + [_SECOND_AHEAD] * 3,
        [_SECOND_AHEAD] * 3 + [_LEVEL_AGAIN] * 3,
        [_LEVEL_AGAIN] * 3 + [_SECOND_AHEAD] * 3,
    ]
)

_MOST_ADVANCE = 2  # of the lead, in a round
_EXACT_LEAD = 16  # times sqrt T: up to here, each lead has its own place in the beam
_DIGITS = 7  # of a regret that count, so that rounding decides nothing


class _Moves(NamedTuple):
    gains: Array
    """By balance, move and column."""
    advances: Whole
    """What each move adds to the lead."""
    next_balances: Whole
    """By balance and move."""
    places: Whole
    """By lead."""


class _Round(NamedTuple):
    """The games that went on, after one round."""

    parents: NDArray[np.int32]
    gains: NDArray[np.int8]


def can_search(checker: Checker, setup: Setup, most_rounds: int) -> bool:
    """The beam copies states, and judges each by itself, with no history."""
    layout = setup.layout
    is_small = layout.groups <= 3 and layout.columns <= _MOST_COLUMNS
    has_plain_states = checker.claim is None and checker.rule.has_plain_memory
    return is_small and has_plain_states and setup.horizon <= most_rounds


def search(checker: Checker, setup: Setup) -> Played:
    """Returns the game with the most final regret to the leaders.

    Every game in the beam is held to the bound, and the checker is also given the nearest of all.
    """
    setup = setup._replace(by=NAME)
    layout, rounds = setup.layout, setup.horizon
    by_group = _MOVES if layout.groups == 3 else _MOVES[:, :3, :2]
    moves = _Moves(
        gains=layout.by_column(by_group),
        advances=(by_group[0, :, 0] - by_group[0, :, 1:].mean(axis=1)).astype(np.int64),
        next_balances=_NEXT_BALANCE,
        places=_places(rounds),
    )
    batch = Batch(Run(checker.rule, layout, rounds), games=1)
    rules_bound = RulesBound(checker.rule, layout, only_eps=None)
    lead = np.full(1, _MOST_ADVANCE * rounds)  # counted from the least that is possible
    balance = np.full(1, _NEVER_PARTED)
    history: list[_Round] = []
    largest_ratio, nearest = -np.inf, (0, 0)

    for t in range(1, rounds + 1):
        weights = batch.weigh()
        parents, move = _survivors(moves, weights, batch.state.regret, lead, balance)
        balance = balance[parents]
        batch.branch(parents)
        batch.pay(_rows(moves.gains, balance, move))
        gains = _rows(by_group, balance, move)
        history.append(_Round(parents.astype(np.int32), gains.astype(np.int8)))
        lead = lead[parents] + moves.advances[move]
        balance = _NEXT_BALANCE[balance, move]

        if t.bit_count() == 1 or t == rounds:  # at powers of two
            rules_bound.look_for_gaps(batch.state)
        ratios = rules_bound.standings(np.full(1, t), batch.regret, rules_bound.at(batch.state))[
            :, RATIO
        ]
        if ratios.max() > largest_ratio:
            largest_ratio, nearest = ratios.max(), (t, int(ratios.argmax()))

    if largest_ratio > -np.inf:
        checker.play_tables(setup, _gains_of(history, *nearest)[None])
    winner = int(batch.regret[:, 0].round(_DIGITS).argmax())
    return checker.play_tables(setup, _gains_of(history, rounds, winner)[None])


def _places(rounds: int) -> Whole:
    """For each lead, from the least up. Far ahead, and soon when behind, one holds many leads."""
    lead = np.arange(-_MOST_ADVANCE * rounds, _MOST_ADVANCE * rounds + 1)
    exact = _EXACT_LEAD * np.sqrt(rounds)
    near = np.clip(lead, -exact // 8, np.floor(exact))
    place = near + np.sign(lead) * np.ceil(np.sqrt(np.abs(lead - near)))
    return np.asarray(place - place[0], dtype=np.int64)


def _rows(table: Array, balance: Whole, move: Whole) -> Matrix:
    """table[balance, move], which `take` finds several times as fast."""
    _, moves, width = table.shape
    rows: Matrix = table.reshape(-1, width).take(balance * moves + move, axis=0)
    return rows


def _survivors(
    moves: _Moves, weights: Matrix, regret: Matrix, lead: Whole, balance: Whole
) -> tuple[Whole, Whole]:
    """The game and the move that give the most regret, for each place and balance that has any."""
    slots = _BALANCE_COUNT * (moves.places[-1] + 1)
    parents, move = np.full((2, slots), -1)
    _compete(moves, weights, regret, lead, balance, np.full(slots, -np.inf), parents, move)
    return parents[parents >= 0], move[parents >= 0]


@lean_entry
def _compete(
    moves: _Moves,
    weights: Matrix,
    regret: Matrix,
    lead: Whole,
    balance: Whole,
    most_regret: Array,
    best_game: Whole,
    best_move: Whole,
) -> None:
    """Writes the last three, which have an entry for each place and balance."""
    for game in range(lead.size):
        for move in range(moves.advances.size):
            gains = moves.gains[balance[game], move]
            after = regret[game, 0] + gains[0]
            for i in range(gains.size):
                after -= weights[game, i] * gains[i]
            after = np.rint(after * 10.0**_DIGITS)

            place = moves.places[lead[game] + moves.advances[move]]
            slot = _BALANCE_COUNT * place + moves.next_balances[balance[game], move]
            if after > most_regret[slot]:  # a near tie goes to the first
                most_regret[slot] = after
                best_game[slot] = game
                best_move[slot] = move


def _gains_of(history: list[_Round], t: int, game: int) -> Matrix:
    """Of the game that had that place in the beam after round t."""
    backwards = []
    for parents, gains in reversed(history[:t]):
        backwards.append(gains[game])
        game = parents[game]
    return np.array(backwards[::-1], dtype=float)
