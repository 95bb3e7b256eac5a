"""The loop for classes written in NumPy: plays many paths at a time, a step to a call."""

from collections.abc import Iterator

import numpy as np

from ..adversaries.base import Covariance
from .match import Match, block_size
from .records import judge
from .rounds import begin, choose, settle
from .tracking import Tracker

_BATCH_FLOATS = 2**15  # a NumPy rule's temporaries should fit the second cache
_DRAWN_FLOATS = 2**24  # what a batch may draw ahead


def batch_size(n: int, paths: int) -> int:
    return max(min(paths, _BATCH_FLOATS // n, _DRAWN_FLOATS // (block_size(n) * n)), 1)


def play(match: Match, tracker: Tracker, paths: range) -> Iterator[int]:
    """Yields the number of paths after each step."""
    rule, opponent, game, audit = match.rule, match.opponent, match.game, tracker.audit
    streams, state = [match.stream(path) for path in paths], begin(rule, game, len(paths))
    own, checkpoints = slice(paths.start, paths.stop), tracker.steps.size
    cells = {step: k for k, step in enumerate(tracker.steps.tolist())}
    work, spare = np.empty((2, game.n))
    for steps, chosen, ended, root_dt in match.blocks():
        drawn = np.stack([opponent.draw(rng, ended, game) for rng in streams], axis=1)
        for row, step in enumerate(steps):
            state.t = float(chosen[row]) if game.continuous else step
            weights = choose(rule, state)
            seen = {"t": state.t, "ended": ended[row], "weights": weights, "prior": game.prior}
            if audit and "shared" in audit.kernel.names and isinstance(opponent, Covariance):
                seen |= opponent.exposures(state, weights)
            gains = match.checked(opponent.respond(state, weights, drawn[row]), len(paths))
            if game.continuous:
                gains, state.t = gains * root_dt[row], float(ended[row])
            excess = settle(rule, state, weights, gains)

            tracker.declared |= judge(rule, state, tracker.records[own])
            if step in cells:
                first = paths.start * checkpoints + cells[step]
                tracker.keep(state, slice(first, paths.stop * checkpoints, checkpoints))
            if audit:
                audit.kernel(
                    len(paths), **seen, **audit.arrays, regret=state.regret, excess=excess,
                    gains=gains, tally=tracker.tallies[own], work=work, spare=spare,
                )  # fmt: skip
            yield len(paths)
