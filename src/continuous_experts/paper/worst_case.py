"""Searches for the gains that hurt an algorithm most, in one way and with one effort for all.

The first expert plays against two herds of clones. After each round, games with about the same
lead and the same balance of the herds are rivals, and only the one with the most regret goes on.
That is exact over these moves for a rule that looks at the gains' totals alone, if the lead stays
within `_FINE`, and a heuristic otherwise. Ready-made adversaries compete with the result.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from .._checks import Array
from ..adversaries import ADVERSARIES
from ..adversaries.base import Adversary
from ..adversaries.herd import Herd
from ..algorithms.base import Algorithm
from ..engine.play import play
from ..engine.rounds import Transcript, begin, choose, settle
from ..game import discrete_match
from ..learner import replay
from ..state import Game, ask
from ..storage import Variables, labelled, stack

# The gains of the lone expert and the two herds: together, or with the herds taking turns to win.
MOVES = np.array(
    [
        [[1, -1, -1], [-1, 1, 1], [0, 0, 0], [1, 1, -1], [0, 1, -1], [-1, 1, -1]],
        [[1, -1, -1], [-1, 1, 1], [0, 0, 0], [1, -1, 1], [0, -1, 1], [-1, -1, 1]],
    ]
)
# Turn 0: the herds have never parted. Turn 1: the first is ahead. Turn 2: they are level again.
_NEXT_TURN = np.array([[0, 0, 0, 1, 1, 1], [1, 1, 1, 2, 2, 2], [2, 2, 2, 1, 1, 1]])
_FINE = 16  # times sqrt T: up to here, each lead has its own place in the beam
_COLUMNS = 1024  # more experts than this are played as so many groups
_SHARES, _SPRINTS = np.arange(0.05, 0.5, 0.05), (1, 3, 9)


def groups(n: int, columns: int) -> Array:
    """The prior of one lone expert, and of the others in equal groups."""
    others = min(n, columns) - 1
    return np.asarray(np.r_[1, (n - 1 + np.arange(others)) // others] / n)


def beam(rule: Algorithm, n: int, rounds: int) -> Array:
    game = Game(groups(n, 3), rounds)
    moves = MOVES if game.n == 3 else MOVES[:, :3, :2]
    advance = moves[0, :, 0] - moves[0, :, 1:].mean(axis=1)
    state, lead, turn, history = begin(rule, game), np.zeros(1), np.zeros(1, int), []
    fine = _FINE * np.sqrt(rounds)
    for t in range(1, rounds + 1):
        state.t = t
        weights = choose(rule, state)
        earned = np.where(turn[:, None] == 1, weights @ moves[1].T, weights @ moves[0].T)
        regret = (state.regret[:, :1] + moves[0, :, 0] - earned).ravel()
        leads = (lead[:, None] + advance).ravel()
        turns = _NEXT_TURN[turn, : advance.size].ravel()
        kept = _best_of_each(3 * _place(leads, fine) + turns, regret)
        parent, move = divmod(kept, advance.size)
        gains = moves[turn[parent] % 2, move]
        state.regret, lead, turn = state.regret.take(parent, 0), leads[kept], turns[kept]
        state.memory = {key: value.take(parent, 0) for key, value in state.memory.items()}
        settle(rule, state, weights.take(parent, 0), gains)
        history.append((parent, gains.astype(np.int8)))
    last, sequence = state.regret[:, 0].round(7).argmax(), []
    for parent, gains in reversed(history):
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


class _Notes:
    """An audit that keeps the gains of one path."""

    detailed = True

    def __init__(self, rounds: int, columns: int) -> None:
        self.start, self.gains = [0.0], np.empty((rounds, columns))

    def follow(self, transcript: Transcript, totals: Array) -> None:
        self.gains[np.ravel(transcript.t).astype(int) - 1] = transcript.gains

    def variables(self, totals: Any) -> Variables:
        return {}


def _ready_made(n: int, rounds: int, names: list[str]) -> Iterator[tuple[Adversary, Array]]:
    for name in names:
        yield ADVERSARIES.resolve(name), groups(n, _COLUMNS)
    for share in _SHARES:
        for sprint in _SPRINTS:
            yield Herd(share, int(sprint * np.sqrt(rounds))), groups(n, 2)


def search(
    rule: Algorithm, n: int, rounds: int, adversaries: list[str]
) -> tuple[str, Array, Array]:
    """What found the worst game, its prior, and its gains."""
    found_by, prior, gains = "the beam", groups(n, 3), beam(rule, n, rounds)
    most = float(replay(rule, gains, prior=prior)["regret"][-1].max())
    for adversary, columns in _ready_made(n, rounds, adversaries):
        match = discrete_match(rule, adversary, columns.size, rounds, prior=columns)
        if not match.objection:
            notes = _Notes(rounds, columns.size)
            regret = play(match, [], 1, notes).best.item()
            if regret > most + 1e-6:
                found_by, most = adversary.label, regret
                prior, gains = columns, notes.gains
    return found_by, prior, gains


def run(rule: Algorithm, sizes: list[int], rounds: int, adversaries: list[str]) -> xr.Dataset:
    """Every number but the gains comes from playing them again through `replay`."""
    worst = {}
    for n in sizes:
        game = Game(groups(n, 3), rounds)
        if ask(rule.objection, game):
            continue
        found_by, prior, gains = search(rule, n, rounds, adversaries)
        played = replay(rule, gains, prior=prior)
        regret, bound = played["regret"].values.max(axis=1), played["bound"].values
        promised = ask(rule.bound, ask(rule.worst_case, game, rounds), np.array([1 / n]))
        variables: Variables = {
            "gains": (("t", "group"), gains, "the worst gains found; NaN pads the groups"),
            "prior": ("group", prior, "each group's share of the experts"),
            "found_by": ((), np.array(found_by, dtype=object), "the search or the adversary"),
            "regret": ((), regret[-1], "final regret to the best expert"),
            "worst_ratio": ((), np.max(regret / np.maximum(bound, 1e-9)), "largest regret / bound"),
            "guarantee": ((), np.ravel(promised)[0], "the bound that covers every game"),
            "guaranteed": ((), ask(rule.guarantees, game), "whether the bound is a theorem"),
        }
        coordinates = {"t": np.arange(1, rounds + 1), "group": np.arange(prior.size)}
        worst[n] = xr.Dataset(labelled(variables), coordinates)
    dataset = stack(worst, "n", "number of experts") if worst else xr.Dataset()
    return dataset.assign_attrs(algorithm=rule.label, rounds=rounds)
