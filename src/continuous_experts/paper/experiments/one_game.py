"""One short game of the paper's rule, in which the lead changes hands."""

import numpy as np
import xarray as xr

from ...learner import replay

_EXPERTS = 64
_ROUNDS = 600
_CHANGE = 250  # the round after which expert 1 has the edge, and not expert 0
_EDGE = 0.45  # the mean gain of the expert who has it


def run(seed: int) -> xr.Dataset:
    """Every gain is a coin of ±1, and most are fair."""
    means = np.zeros((_ROUNDS, _EXPERTS))
    means[:_CHANGE, 0] = _EDGE
    means[_CHANGE:, 0] = -_EDGE / 3
    means[_CHANGE:, 1] = _EDGE
    draws = np.random.default_rng(seed).uniform(-1, 1, means.shape)
    gains = np.where(draws < means, 1.0, -1.0)
    game = replay("hypergeometric", gains)
    return game.assign(gains=(game["weights"].dims, gains, {"long_name": "each expert's gain"}))
