"""Whether the library plays the rule that a theorem is about."""

import itertools

import numpy as np

from ...algorithms.base import Algorithm
from ...engine.rounds import begin, choose
from ...state import Game
from ..maths import formulas
from ..verdicts import Check
from ._forms import agrees

HORIZON = 10**6
_SIZES, _SPREADS = (2, 3, 16), (0.1, 1, 4)


def as_printed(rule: Algorithm, weigher: formulas.Weigher, continuous: bool) -> Check:
    times = (1e-3, 0.7, 50, HORIZON) if continuous else (1, 2, 50, HORIZON)
    rng, found, expected = np.random.default_rng(0), [], []
    for n, t, spread in itertools.product(_SIZES, times, _SPREADS):
        state = begin(rule, Game(np.full(n, 1 / n), HORIZON, continuous))
        state.t, state.regret = t, spread * np.sqrt(t) * rng.standard_normal((1, n))
        found += choose(rule, state)[0].tolist()
        expected += formulas.weights(weigher, t, state.regret[0].tolist())
    domain = (
        f"{len(found)} weights against the paper's formula in {formulas.mp.dps} digits, "
        f"n up to {_SIZES[-1]}, t from {times[0]:g} to {times[-1]:g}"
    )
    return agrees(f"the library's {rule.label}", domain, found, expected)
