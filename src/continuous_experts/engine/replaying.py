"""Plays a whole table of gains."""

import numpy as np

from .._checks import Array
from .._jit import Program
from ..algorithms.base import CompiledAlgorithm, compiles
from .ledger import Ledger, file_if_marked
from .match import block_size
from .player import Player
from .rounds import bad_weights, normalise, settling


def play_table(player: Player, gains: Array) -> tuple[Array, Array, Array]:
    """From the player's first round: each round's weights, regret, and bound on the largest."""
    weights, regret, bound = np.empty(gains.shape), np.empty(gains.shape), np.empty(len(gains))
    best = np.array([1 / player.state.game.experts])
    if compiles(player.rule):
        _play_compiled(player.rule, Ledger(player.state), gains, weights, regret, bound[:, None])
        return weights, regret, bound
    for row in range(len(gains)):
        weights[row] = player.weights()
        player.advance(weights[row], gains[row])
        regret[row], bound[row] = player.state.regret[0], player.bound(best)[0]
    return weights, regret, bound


def _play_compiled(
    rule: CompiledAlgorithm,
    ledger: Ledger,
    gains: Array,
    weights: Array,
    regret: Array,
    bound: Array,
) -> None:
    game = ledger.state.game
    size = min(block_size(game.n), len(gains))
    filed, count = ledger.shelf(size)
    arrays = rule.arrays(ledger.state) | {"excess": np.empty(game.n), "root_dt": 1.0, "marked": 1.0}
    arrays |= {"line": ledger.line, "filed": filed, "count": count}
    for first in range(0, len(gains), size):
        rows, t = (
            slice(first, first + size),
            np.arange(first + 1.0, min(first + size, len(gains)) + 1),
        )
        arrays |= {"t": t, "ended": t, "weights": weights[rows]}
        arrays["gains"], count[0] = np.ascontiguousarray(gains[rows]), 0
        Program([rule.weigher, normalise, *settling(rule, game), file_if_marked], arrays).run(
            t.size
        )
        if (bad := np.isnan(weights[rows, 0])).any():
            raise bad_weights(rule, f"at t = {t[bad.argmax()]:.0f}")
        states = ledger.read(filed[: t.size])
        regret[rows], bound[rows] = states.regret, rule.bound(states, np.array([1 / game.experts]))
