"""A table of forecasts as the adversary: its answer to the weights, compiled.

Step j has two halves. It predicts the rows that know j outcomes, as the weighted mean of their
forecasts. Then it takes in outcome j. An expert's gain is what it would have saved, in the loss's
linearisation:

    gain_i = slope * (prediction - forecast_i) / unit.

A round ends when all the outcomes of one time are in. NaN marks what is missing.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from ..._jit import Matrix, Whole, entry, helper
from ..._jit.arrays import Mask, read_only
from ..._jit.declare import Callback
from ..._jit.helpers import summing_helper
from ..._jit.references import Reference, referred
from ..._jit.sums import dot
from ..._jit.vectors import top, width
from ...adversaries._calling import answer_signature

_NO_WEIGHT = 1e-300  # a total below this cannot be normalised
_TIE = 1e-9  # the relative difference within which two regrets are equal
_ROUNDING = 1e-14  # the relative error of a weighted sum

STEP = np.dtype(
    [
        ("first", np.int64),  # the step predicts the rows queue[first:stop]
        ("stop", np.int64),
        ("arriving", np.int64),  # the row whose outcome then comes in
        ("is_scored", np.bool_),  # that row has both a forecast and an outcome
        ("ends_round", np.bool_),
        ("is_stale", np.bool_),  # some of the round's rows were predicted with older weights
    ],
    align=True,
)


class RowArrays(NamedTuple):
    """A whole table's numbers. Each group's aggregator reads and writes its own rows.

    Each array has one entry for each row, unless it says otherwise.
    """

    forecasts: Matrix
    """(rows, experts)"""
    outcomes: Array
    given: Whole
    """The number of forecasts."""
    slots: Whole
    """The row's place in `used`."""
    used: Matrix
    """(slots, experts): the weights that were used."""
    predictions: Array
    errors: Array
    """Prediction less outcome."""
    slopes: Array
    """Of the loss, at the prediction."""
    bound: Array

    @classmethod
    def blank(cls, forecasts: Matrix, outcomes: Array, given: Whole, kept: Mask) -> "RowArrays":
        """The weights are kept for the rows `kept`. The rest share the last slot."""
        last_slot = kept.sum()
        return cls(
            forecasts=read_only(forecasts),
            outcomes=read_only(outcomes),
            given=given,
            slots=np.where(kept, np.cumsum(kept) - 1, last_slot),
            used=np.empty((last_slot + 1, forecasts.shape[1])),
            predictions=np.full(len(outcomes), np.nan),
            errors=np.full(len(outcomes), np.nan),
            slopes=np.full(len(outcomes), np.nan),
            bound=np.full(len(outcomes), np.nan),
        )

    @property
    def weights(self) -> Matrix:
        """(rows, experts), if those of every row were kept."""
        return self.used[:-1]


class GroupRun(NamedTuple):
    """All that one group's steps read and write."""

    offset: int
    """The step with which the driver's present block begins."""
    steps: NDArray[np.void]
    """A `STEP` for each of the group's rows."""
    queue: Whole
    """The group's rows, in the order in which they are predicted."""
    table: RowArrays
    prior: Array
    loss: tuple[float, float, float]
    """Its curvature, and its slopes over and under the outcome."""
    unit: float
    """The loss that a gain of 1 stands for."""
    needs_range: bool
    """Whether the rule needs gains in [-1, 1]."""
    round_gains: Array
    """(experts,): the gains so far in the round that is open."""
    lateness: Array
    """(1,): what stale predictions have added to the bound."""
    owed: Array
    """After each step, what the rule's own bound leaves out: lateness, and the open round."""


def _answer(step_in_block: int, t: float, seen: Reference) -> bool:
    """One whole step, in the form of an `adversaries._calling.Response`."""
    regret, weights, gains, run = referred(seen)
    j = run.offset + step_in_block
    _predict(j, regret, weights, run)
    return _take_in(j, weights, gains, run)


@helper
def _predict(j: int, regret: Array, weights: Array, run: GroupRun) -> None:
    """Predicts step j's rows, and finds the loss's slope in the row whose outcome arrives.

    An error is stored at once, but is not read until its outcome is known.
    """
    step = run.steps[j]
    table = run.table
    for row in run.queue[step["first"] : step["stop"]]:
        used = table.used[table.slots[row]]
        prediction, size = _mix(weights, run.prior, regret, table.forecasts[row], used)
        table.predictions[row] = prediction
        # An error that is only rounding would have a sign, and set the scale, in some units only.
        error = prediction - table.outcomes[row]
        table.errors[row] = 0.0 if abs(error) <= _ROUNDING * size else error

    if step["is_scored"]:
        curvature, over, under = run.loss
        error = table.errors[step["arriving"]]
        slope = curvature * error
        if error > 0:
            slope += over
        elif error < 0:
            slope -= under
        table.slopes[step["arriving"]] = slope


@summing_helper
def _mix(
    weights: Array, prior: Array, regret: Array, forecasts: Array, used: Array
) -> tuple[float, float]:
    """Puts in `used` the normalised weights of the experts who gave a forecast.

    Returns the prediction, and the sum of its terms' sizes.
    """
    total = 0.0
    for i in range(weights.size):
        used[i] = 0.0 if math.isnan(forecasts[i]) else weights[i]
        total += used[i]
    if total < _NO_WEIGHT:  # any weights keep the bound now
        total = _follow_the_leaders(prior, regret, forecasts, used)
        if total == 0:
            return np.nan, np.nan
    inverse = 1 / total
    prediction = 0.0
    size = 0.0
    for i in range(weights.size):
        used[i] *= inverse
        term = used[i] * forecasts[i] if used[i] > 0 else 0.0
        prediction += term
        size += abs(term)
    return prediction, size


@summing_helper
def _follow_the_leaders(prior: Array, regret: Array, forecasts: Array, used: Array) -> float:
    """Gives their prior weight to the best so far of those present. Returns its total."""
    best = -np.inf
    for i in range(prior.size):
        if not math.isnan(forecasts[i]):
            best = max(best, regret[i])
    total = 0.0
    for i in range(prior.size):
        leads = regret[i] >= best - _TIE * abs(best) and not math.isnan(forecasts[i])
        used[i] = prior[i] if leads else 0.0
        total += used[i]
    return total


@helper
def _take_in(j: int, weights: Array, gains: Array, run: GroupRun) -> bool:
    """Adds the arriving row to the open round. Returns whether that ends, with these `gains`."""
    step = run.steps[j]
    round_gains = run.round_gains
    if step["is_scored"]:
        row = step["arriving"]
        slope = run.table.slopes[row] / run.unit
        prediction = run.table.predictions[row]  # as it was issued
        forecasts = run.table.forecasts[row]
        for i in range(forecasts.size):
            gain = slope * (prediction - forecasts[i])
            round_gains[i] += 0.0 if math.isnan(forecasts[i]) else gain
    if not step["ends_round"]:
        run.owed[j] = run.lateness[0] + top(round_gains)
        return False

    if step["is_stale"]:
        # The bound must also cover what today's weights would have gained over those issued.
        run.lateness[0] += dot(weights, round_gains)
    # A shift of all the gains changes no regret, and brings a range of 2 into [-1, 1].
    centre = top(round_gains) - width(round_gains) / 2 if run.needs_range else 0.0
    for i in range(round_gains.size):
        gains[i] = round_gains[i] - centre
        round_gains[i] = 0.0
    run.owed[j] = run.lateness[0]
    return True


# The two halves again, for Python to call with a gradient of its own between them.


@entry
def predict(j: int, regret: Array, weights: Array, run: GroupRun) -> None:
    _predict(j, regret, weights, run)


@entry
def take_in(j: int, weights: Array, gains: Array, run: GroupRun) -> bool:
    return _take_in(j, weights, gains, run)


def _callback() -> Callback:
    """Numba learns the types from an example, so this is a run with no rows and no experts."""
    vector = np.zeros(0)
    whole = np.zeros(0, dtype=np.int64)
    run = GroupRun(
        offset=0,
        steps=np.zeros(0, dtype=STEP),
        queue=whole,
        table=RowArrays.blank(np.zeros((0, 0)), vector, whole, np.zeros(0, dtype=bool)),
        prior=vector,
        loss=(0.0, 0.0, 0.0),
        unit=1.0,
        needs_range=False,
        round_gains=vector,
        lateness=vector,
        owed=vector,
    )
    return Callback(_answer, answer_signature(run))


ANSWER = _callback()
"""For the compiled driver."""
