"""Short sequences on which the unhalved rule passes lambda(n - 1) sqrt t.

That is the bound that Theorem 4.6 would have, if the 2 could be dropped from its potential.
A sequence is a string: in a `W` round one lone expert gains 1 and the herd of the other n - 1 gain
-1, and in an `L` round the reverse.
"""

from typing import NamedTuple

import numpy as np
import xarray as xr
from flint import arb, ctx

from ..._jit import Matrix, Whole
from ...algorithms.hypergeometric import Unhalved
from ...engine.rounds import begin, choose, settle
from ...special import lam
from ...state import Game
from ...storage import Variables, labelled, stack
from ..maths import balls

_BIN = 0.0317  # of regret; no simple fraction, so that rounding does not choose the bin
_CLEAR = 1 + 1e-9  # so that the search stops at a violation, not at rounding
_DECIMALS = 9  # regrets that agree to these are a tie, on any machine
_BITS = 200  # of a ball at first
_BITS_PER_ROUND = 2  # a ball widens a little in every round


def run(seed: int, sizes: list[int], rounds: int) -> xr.Dataset:
    by_n = {}
    for n in sizes:
        sequence = search(n, rounds)
        certificate = certify(n, sequence)
        text = np.array(sequence, dtype=object)
        variables: Variables = {
            "sequence": ((), text, "the lone expert's gains; empty if none was found"),
            "scaled_regret": ((), certificate.scaled_regret, "final regret / sqrt T"),
            "bound": ((), lam(n - 1), "lambda(n - 1)"),
            "certified": (
                (),
                certificate.violates,
                "whether ball arithmetic confirms the violation",
            ),
        }
        by_n[n] = xr.Dataset(labelled(variables))
    return stack(by_n, "n", "number of experts")


def search(n: int, rounds: int) -> str:
    """The first violation in a beam search over all such sequences, or "" if there is none."""
    rule = Unhalved()
    target = _CLEAR * lam(n - 1)
    state = begin(rule, Game(np.array([1 / n, 1 - 1 / n])))  # the lone expert, and the herd
    sequences = np.array([""], dtype=object)  # one for each row of the state
    for t in range(1, rounds + 1):
        # Every game in the beam branches into a W and an L.
        state.t = t
        gains = np.repeat([[1.0, -1.0], [-1.0, 1.0]], len(sequences), axis=0)
        weights = np.tile(choose(rule, state), (2, 1))
        state.regret = np.tile(state.regret, (2, 1))
        sequences = np.concatenate([sequences + "W", sequences + "L"])
        settle(rule, state, weights, gains)

        lone = state.regret[:, 0]
        if lone.max() > target * np.sqrt(t):
            return str(sequences[lone.argmax()])
        kept = _most_promising(state.regret)
        state.regret = state.regret[kept]
        sequences = sequences[kept]
    return ""


def _most_promising(regret: Matrix) -> Whole:
    """The rows to keep in the beam: one for each bin of the lone expert's regret, from 0 up.

    It is the one in which the herd has most regret, and so draws most weight from the lone expert.
    """
    lone, herd = regret.T
    best_first = np.argsort(-herd.round(_DECIMALS), kind="stable")
    best_first = best_first[lone[best_first] > -_BIN]
    _, first_in_bin = np.unique(np.rint(lone[best_first] / _BIN), return_index=True)
    return np.asarray(best_first[first_in_bin])


class Certificate(NamedTuple):
    scaled_regret: float
    """The lone expert's final regret, over sqrt T."""
    violates: bool
    """Whether that is surely above lambda(n - 1)."""


def certify(n: int, sequence: str) -> Certificate:
    """Plays a sequence again by the paper's formulas, in ball arithmetic."""

    def weight(t: arb, regret: arb) -> arb:
        return balls.phi(t, regret - 1) - balls.phi(t, regret + 1)

    with ctx.workprec(_BITS + _BITS_PER_ROUND * len(sequence)):
        lone = herd = arb(0)  # their regrets
        for t, symbol in enumerate(sequence, 1):
            lone_weight = weight(arb(t), lone)
            share = lone_weight / (lone_weight + (n - 1) * weight(arb(t), herd))
            lone_gain = 1 if symbol == "W" else -1
            lone += 2 * lone_gain * (1 - share)
            herd -= 2 * lone_gain * share
        scaled = lone / arb(max(len(sequence), 1)).sqrt()
        violates = scaled > 0 and -balls.m0_of_half_square(scaled) > n - 1
        return Certificate(float(scaled), bool(violates))
