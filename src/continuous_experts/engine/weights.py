"""Turns a rule's weights into a distribution, and notices when they are invalid or underflow.

Weights that are all 0 mean "play the prior". But a rule that multiplies its weights in every round
can also fade to 0 by underflow, and then it is no longer the rule that its author meant.
"""

import warnings

import numpy as np

from .._checks import Array
from .._jit import Matrix, Whole, entry, helper
from .._jit.sums import total
from .._jit.vectors import any_negative, copy

FINE, UNDERFLOW, INVALID = range(3)  # what `normalise` finds, from the best to the worst

# The two entries of a game's `history`.
_FADING = 0  # 1 if the last weights had nearly vanished, or NumPy reported an underflow
_ROUNDS_STUCK = 1  # how many rounds running the weights have sat at the smallest floats

_NEARLY_VANISHED = 1e-250  # a sum of weights
_LEAST_NORMAL_FLOAT = 2.3e-308
_STUCK_WEIGHT = 5e-323  # ten times the smallest float, where a product rounds back to itself
_MOST_ROUNDS_STUCK = 100


@helper
def normalise(weights: Array, prior: Array, history: Whole, must_divide: bool) -> int:
    """Makes one game's weights sum to 1, in place. Returns FINE, UNDERFLOW or INVALID.

    Unless it `must_divide`, it leaves weights of a safe size as they are, to save a pass.
    """
    mass = total(weights)
    if any_negative(weights) or not mass < np.inf:
        return INVALID
    if mass == 0:
        copy(prior, weights)
        return UNDERFLOW if history[_FADING] else FINE

    history[_FADING] = mass < _NEARLY_VANISHED
    # The first test spares ordinary rounds the second, as arithmetic on such floats is slow.
    is_stuck = mass < _LEAST_NORMAL_FLOAT and mass <= weights.size * _STUCK_WEIGHT
    history[_ROUNDS_STUCK] = history[_ROUNDS_STUCK] + 1 if is_stuck else 0

    is_safe_size = _NEARLY_VANISHED < mass < 1 / _NEARLY_VANISHED
    if must_divide or not is_safe_size:
        for i in range(weights.size):
            weights[i] /= mass
    return UNDERFLOW if history[_ROUNDS_STUCK] >= _MOST_ROUNDS_STUCK else FINE


@entry
def normalise_each(weights: Matrix, prior: Array, histories: Whole) -> int:
    """`normalise` for each row. Returns the worst finding."""
    worst = FINE
    for game in range(len(weights)):
        worst = max(worst, normalise(weights[game], prior, histories[game], True))
    return worst


class WeightsVanished(RuntimeWarning):
    """All of a game's weights faded to 0."""


class Monitor:
    """Keeps the `history` of some games of one rule, and reports what `normalise` finds."""

    def __init__(self, label: str, games: int = 1) -> None:
        self.label = label
        self.histories = np.zeros((games, 2), dtype=np.int64)
        self._warnings_left = [True]  # a list, so that siblings and their threads share it

    def sibling(self, games: int = 1) -> "Monitor":
        """For other games of the same run. All siblings together warn of underflow only once."""
        other = Monitor(self.label, games)
        other._warnings_left = self._warnings_left
        return other

    def note_numpy_underflow(self, *_: object) -> None:
        """A callback for `np.errstate`."""
        self.histories[:, _FADING] = 1

    def report(self, finding: int, t: float) -> None:
        if finding == INVALID:
            raise ValueError(f"{self.label} gave a negative or non-finite weight at t = {t:.12g}")
        if finding == UNDERFLOW and self._warnings_left and self._warnings_left.pop():
            warnings.warn(
                f"all the weights of {self.label} vanished in round t = {t:.12g}, so the prior is "
                "played in their place. The likely cause is underflow: subtract the largest "
                "exponent before exp (that of each game, with axis=1), or rescale the weights in "
                "every round.",
                WeightsVanished,
                stacklevel=2,
            )
