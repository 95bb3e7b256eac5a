"""One forecast out of many, with a guarantee in the units of the loss."""

import copy
import json
from collections.abc import Callable, Sequence
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .. import storage
from .._checks import Array, count, fits_in_memory
from ..algorithms import scale_free
from ..algorithms.base import Algorithm
from ..learner import Learner
from ..special import series
from ..storage import Variables, labelled
from ..storage.atomic import PathLike
from . import rowwise
from .labels import by_expert, line_up, require_same
from .losses import Loss, LossFunction

DEFAULT_ALGORITHM = scale_free.ScaleFree.name
_LARGEST = 1e140  # squares of differences, and long sums of them, must stay finite
_CHUNK_CELLS = 2**15


def combine(
    forecasts: Any, target: Any, algorithm: str | Algorithm = DEFAULT_ALGORITHM, **options: Any
) -> xr.Dataset:
    """Combine forecasts[row, expert], predicting each row before its outcome in `target` is seen.

    Takes NumPy, pandas or xarray, and keeps labels; `target` may name a column. NaN marks a
    missing forecast, or an outcome not yet known. The options are those of `Combiner`.

    >>> result = combine([[9, 12], [11, 15], [10, 13]], [10, 12, np.nan])
    >>> result.prediction.values
    array([10.5, 13. , 11.5])
    """
    frame, outcomes, _ = line_up(forecasts, target)
    options.setdefault("horizon", len(frame))
    return Combiner(frame.columns, algorithm, **options).run(frame, outcomes)


class Combiner:
    """A combination that can be continued, saved and resumed. A failed `run` changes nothing.

    `experts` is their names or their number. `loss` is "square" (the default), "absolute", or
    "pinball" at the level `tau`. For a convex loss of your own give `gradient(prediction, outcome)`
    and, to have losses reported, its vectorised function as `loss`. An algorithm made for gains in
    [-1, 1] needs `value_range = (low, high)`, which must contain every forecast and outcome.
    """

    def __init__(
        self,
        experts: int | Sequence[Any],
        algorithm: str | Algorithm = DEFAULT_ALGORITHM,
        *,
        loss: str | LossFunction | None = None,
        tau: float | None = None,
        gradient: LossFunction | None = None,
        prior: Any = None,
        value_range: tuple[float, float] | None = None,
        horizon: int | None = None,
    ) -> None:
        names: Any = range(count("experts", experts)) if isinstance(experts, Integral) else experts
        self._experts = pd.Index(names, tupleize_cols=False)
        if self._experts.has_duplicates:
            raise ValueError("the experts' names must differ")
        n = len(self._experts)
        self._learner = Learner(
            algorithm, n, prior=by_expert(prior, self._experts), horizon=horizon
        )
        self._loss = Loss.choose(loss, tau, gradient)
        self._totals = np.zeros((2, n))  # regret, and the experts' losses
        self._range = _valid_range(value_range)
        self._unit = 1.0  # the loss that a gain of 1 stands for
        rule = self._learner._rule
        if rule.needs_range:
            if self._range is None:
                raise ValueError(
                    f"{rule.label} needs bounded gains: give value_range=(low, high), "
                    "an interval that holds every forecast and outcome"
                )
            low, high = self._range
            self._unit = self._loss.steepest(low, high) * (high - low) / 2

    def run(
        self, forecasts: Any, target: Any, progress: Callable[[int, int], None] | None = None
    ) -> xr.Dataset:
        """Continue over more rows. `progress(done, total)` is called as they are worked through."""
        frame, outcomes, named = line_up(forecasts, target)
        if named:
            require_same(frame.columns, self._experts, "the forecasts")
            if not frame.columns.equals(self._experts):
                frame = frame.iloc[:, frame.columns.get_indexer(self._experts)]
        elif frame.shape[1] != len(self._experts):
            raise ValueError(f"forecasts need {len(self._experts)} columns; got {frame.shape[1]}")
        fits_in_memory(
            3 * frame.size, f"Combining {len(frame):,} rows of {frame.shape[1]:,} experts"
        )
        draft = copy.copy(self)
        draft._totals, draft._learner = self._totals.copy(), copy.copy(self._learner)
        draft._learner._state = copy.deepcopy(self._learner._state)
        result = draft._run(frame, outcomes, progress)
        vars(self).update(vars(draft))
        return result

    def _run(
        self, frame: pd.DataFrame, outcomes: Array, progress: Callable[[int, int], None] | None
    ) -> xr.Dataset:
        table, (rows, n) = frame.to_numpy(), frame.shape
        rule, game = self._learner._rule, self._learner._state.game
        compiled = type(rule) is scale_free.ScaleFree and self._loss.gradient is None
        weights, regret = np.empty((rows, n)), np.empty((rows, n))
        prediction, bound, loss = np.full((3, rows), np.nan)
        given = np.empty(rows, dtype=np.int64)
        self._require_in_range(outcomes[:, None].copy(), given, frame.index, ["the target"])

        size = max(_CHUNK_CELLS // n, 1)
        for first in range(0, rows, size):
            part = slice(first, first + size)
            offered, seen = np.array(table[part], order="C"), outcomes[part].copy()
            self._require_in_range(offered, given[part], frame.index, frame.columns, first)
            if compiled:
                bound[part] = self._play_compiled(offered, seen, weights[part], prediction[part])
            else:
                self._play(
                    offered, seen, weights[part], prediction[part], regret[part], bound[part]
                )
            if self._loss.known:
                loss[part] = self._loss(prediction[part], seen)
                theirs = self._loss(offered, seen[:, None])
                rowwise.tally(loss[part], theirs, self._totals[0], self._totals[1], regret[part])
            if progress:
                progress(min(first + size, rows), rows)
        if not rule.guarantees(game):
            bound[:] = np.nan

        totals = self._totals[1].copy() if self._loss.known else np.full(n, np.nan)
        variables: Variables = {
            "prediction": ("t", prediction, "combined forecast"),
            "outcome": ("t", outcomes.copy(), "outcome"),
            "weights": (("t", "expert"), weights, "weights used"),
            "loss": ("t", loss, "loss of the combined forecast"),
            "regret": (("t", "expert"), regret, "regret to each expert, over the rows it forecast"),
            "bound": ("t", bound, "guaranteed bound on the regret to every expert"),
            "forecasts_given": ("t", given, "number of forecasts in the row"),
            "expert_loss": (
                "expert",
                totals,
                "total loss of each expert, over the rows it forecast",
            ),
            "next_weights": ("expert", self._learner.weights, "weights for the next row"),
        }
        coordinates: Variables = {
            "t": ("t", frame.index.to_flat_index().rename("t"), "row"),
            "expert": ("expert", self._experts.to_flat_index().rename("expert"), "expert"),
        }
        attributes = {
            "algorithm": rule.label,
            "loss": self._loss.name,
            "rows_without_forecasts": int((given == 0).sum()),
        }
        return xr.Dataset(labelled(variables), labelled(coordinates), attributes)

    def _require_in_range(
        self, values: Array, given: Any, rows: pd.Index, columns: Any, first: int = 0
    ) -> None:
        low, high = self._range or (-_LARGEST, _LARGEST)
        if (row := rowwise.census(values, low, high, given)) >= 0:
            column = int(np.argmax((values[row] < low) | (values[row] > high)))
            raise ValueError(
                f"row {rows[first + row]}, column {columns[column]}: {values[row, column]} "
                f"is outside the {'given' if self._range else 'finite'} range [{low:g}, {high:g}]"
            )

    def _play_compiled(
        self, offered: Array, seen: Array, weights: Array, prediction: Array
    ) -> Array:
        learner, state, spent = self._learner, self._learner._state, np.empty((len(seen), 2))
        rounds = rowwise.play_scale_free(
            series.weigh.pointer, scale_free.learn.pointer,
            (scale_free.CLOCK, scale_free.ROOT_V, scale_free.CLIPPED),
            state.memory["x"][0], state.memory["scale"][0], state.regret[0], state.game.prior,
            self._loss.shape, offered, seen, np.empty(series.SCRATCH), weights, prediction, spent,
        )  # fmt: skip
        learner._allow(rounds)
        state.t, learner._coming = state.t + rounds, None
        return scale_free.bound_from(spent[:, 0], spent[:, 1], np.array([1 / state.game.experts]))

    def _play(
        self,
        offered: Array,
        seen: Array,
        weights: Array,
        prediction: Array,
        regret: Array,
        bound: Array,
    ) -> None:
        learner, loss = self._learner, self._loss
        gains = np.empty(offered.shape[1])
        for row, forecasts in enumerate(offered):
            weights[row] = learner.weights
            prior = learner._state.game.prior
            prediction[row], error = rowwise.predict(weights[row], prior, forecasts, seen[row])
            if not np.isnan(error):
                if loss.gradient is None:
                    slope = rowwise.slope_at(error, loss.shape)
                elif not np.isfinite(slope := float(loss.gradient(seen[row] + error, seen[row]))):
                    raise ValueError(f"the gradient is {slope} at {prediction[row]}, {seen[row]}")
                rowwise.linearise(slope / self._unit, forecasts, prediction[row], gains)
                if learner._rule.needs_range:
                    gains -= (gains.max() + gains.min()) / 2
                    if gains.max() > 1 + 1e-9:
                        raise ValueError(
                            "the gradient is steeper inside value_range than at its ends"
                        )
                learner._advance(weights[row], gains)
            regret[row], bound[row] = self._unit * learner.regret, self._unit * learner.bound()

    def save(self, path: PathLike) -> None:
        """Write the combination to a NetCDF file, atomically."""
        saved = self._learner._to_dataset()
        totals: Variables = {
            "true_regret": ("expert", self._totals[0], "regret in the loss itself"),
            "expert_loss": ("expert", self._totals[1], "total loss of each expert"),
        }
        try:
            experts = json.dumps(self._experts.tolist())
        except TypeError as error:
            raise ValueError(
                f"to be saved, experts' names must be text or numbers: {error}"
            ) from None
        options = {"value_range": self._range, "loss": self._loss.name}
        if self._loss.name == "pinball":
            options["tau"] = self._loss.under  # type: ignore[assignment]
        saved = saved.assign(labelled(totals))
        storage.save(
            saved.assign_attrs(experts=experts, options=json.dumps(options)), path, "combination"
        )

    @classmethod
    def load(
        cls,
        path: PathLike,
        algorithm: Algorithm | None = None,
        *,
        loss: LossFunction | None = None,
        gradient: LossFunction | None = None,
    ) -> "Combiner":
        """Read a saved combination. Files hold no code: give again any that was your own."""
        saved = storage.load(path, "combination")
        learner = Learner._from_dataset(saved, algorithm)
        options = json.loads(saved.attrs["options"])
        if (options["loss"] == "custom") != (gradient is not None):
            raise ValueError(
                f"{path} was saved with the {options['loss']} loss: "
                "pass `gradient` for a custom one, and for no other"
            )
        if gradient is not None:
            options |= {"loss": loss, "gradient": gradient}
        names = [tuple(n) if isinstance(n, list) else n for n in json.loads(saved.attrs["experts"])]
        horizon = json.loads(saved.attrs["horizon"])
        combiner = cls(names, learner._rule, horizon=horizon, **options)
        combiner._learner = learner
        combiner._totals[:] = saved["true_regret"].values, saved["expert_loss"].values
        return combiner


def _valid_range(value_range: Any) -> tuple[float, float] | None:
    if value_range is None:
        return None
    if (
        np.shape(value_range) != (2,)
        or not -_LARGEST <= value_range[0] < value_range[1] <= _LARGEST
    ):
        raise ValueError(
            f"value_range must be (low, high), finite, low < high; got {value_range!r}"
        )
    return float(value_range[0]), float(value_range[1])
