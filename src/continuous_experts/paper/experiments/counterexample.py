"""Short sequences on which the unhalved rule passes lambda(n - 1) sqrt t.

That is the bound that Theorem 4.6 would have, if the 2 could be dropped from its potential.
A sequence is a string: in a `W` round one expert gains 1 and the other n - 1 gain -1, and in an
`L` round the reverse.
"""

import numpy as np
import xarray as xr
from flint import arb, ctx

from ...algorithms.hypergeometric import Unhalved
from ...engine.rounds import begin, choose, settle
from ...special import lam
from ...state import Game
from ...storage import Variables, labelled, stack
from ..maths import balls

_BIN = 0.0317  # of regret; no simple fraction, so that rounding does not choose the bin
_CLEAR = 1 + 1e-9  # so that the search stops at a violation, not at rounding


def search(n: int, rounds: int) -> str:
    """The first violation in a beam search over all such sequences, or "" if there is none.

    Of the games in which the lone expert has about the same regret, the beam keeps the one in which
    the others have most, since they then draw weight away from it.
    """
    rule, target = Unhalved(), _CLEAR * lam(n - 1)
    state, sequences = begin(rule, Game(np.array([1 / n, 1 - 1 / n]))), np.array([""], dtype=object)
    for t in range(1, rounds + 1):
        state.t, signs = t, np.repeat([1.0, -1.0], len(sequences))
        weights = np.tile(choose(rule, state), (2, 1))
        state.regret, sequences = (
            np.tile(state.regret, (2, 1)),
            np.r_[sequences + "W", sequences + "L"],
        )
        settle(rule, state, weights, np.outer(signs, [1, -1]))
        lone, others = state.regret.T
        if lone.max() > target * np.sqrt(t):
            return str(sequences[lone.argmax()])
        order = np.argsort(-others.round(9), kind="stable")
        order = order[lone[order] > -_BIN]
        kept = order[np.unique(np.rint(lone[order] / _BIN), return_index=True)[1]]
        state.regret, sequences = state.regret[kept], sequences[kept]
    return ""


def certify(n: int, sequence: str) -> tuple[float, bool]:
    """Replay by the paper's formulas in balls: regret / sqrt T, and whether it surely violates."""
    with ctx.workprec(200 + 2 * len(sequence)):  # a ball widens a little in every round
        lone = clones = arb(0)
        for round_, symbol in enumerate(sequence, 1):
            t, sign = arb(round_), 1 if symbol == "W" else -1
            first, rest = (balls.phi(t, x - 1) - balls.phi(t, x + 1) for x in (lone, clones))
            share = first / (first + (n - 1) * rest)
            lone, clones = lone + 2 * sign * (1 - share), clones - 2 * sign * share
        scaled = lone / arb(max(len(sequence), 1)).sqrt()
        return float(scaled), bool(scaled > 0 and -balls.m(scaled) > n - 1)


def run(seed: int, sizes: list[int], rounds: int) -> xr.Dataset:
    found = {}
    for n in sizes:
        sequence = search(n, rounds)
        scaled, certain = certify(n, sequence)
        variables: Variables = {
            "sequence": (
                (),
                np.array(sequence, dtype=object),
                "the lone expert's gains; empty if none was found",
            ),
            "scaled_regret": ((), scaled, "final regret / sqrt T"),
            "bound": ((), lam(n - 1), "lambda(n - 1)"),
            "certified": ((), certain, "whether ball arithmetic confirms the violation"),
        }
        found[n] = xr.Dataset(labelled(variables))
    return stack(found, "n", "number of experts")
