"""`Combiner`: a combination that can be continued, saved and resumed."""

import json
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from ... import storage
from ..._checks import count
from ...algorithms import ALGORITHMS
from ...algorithms.base import Algorithm
from ...engine.player import Player
from ...storage import Variables, labelled
from ...storage.atomic import PathLike
from ..reading.frames import as_floats, as_frame
from ..reading.options import Name, Options
from ..reading.reader import read
from ..reading.roles import Reading
from ..reading.table import Table
from . import _released
from .dataset import as_dataset
from .groups import Progress, combine_table
from .losses import LossFunction
from .settings import DEFAULT_ALGORITHM, Prior, Settings, require_same

_LABELLED = (pd.DataFrame, pd.Series, Mapping, xr.Dataset, xr.DataArray)


class Combiner:
    """A combination that can be continued, saved and resumed. A failed `run` changes nothing.

    Parameters
    ----------
    experts : int or sequence
        Their number, or their names.
    algorithm : str or Algorithm
        A built-in name, or an instance.
    loss : {"square", "absolute", "pinball"} or callable, default "square"
        A loss of your own is a vectorised ``loss(prediction, outcome)``, and is only reported.
    tau : float, optional
        The level of the pinball loss.
    gradient : callable, optional
        ``gradient(prediction, outcome)`` of a convex loss of your own.
    prior : array_like or mapping, optional
        Each expert's first weight.
    value_range : (float, float), optional
        Holds every forecast and outcome. An algorithm made for gains in [-1, 1] needs it.
    horizon : int, optional
        The number of rounds, for a rule that needs to know it.

    Examples
    --------
    >>> combiner = Combiner(2)
    >>> combiner.run([[9, 12], [11, 15]], [10, 12]).prediction.values
    array([10.5, 13. ])
    """

    def __init__(
        self,
        experts: int | Sequence[Name] | pd.Index,
        algorithm: str | Algorithm = DEFAULT_ALGORITHM,
        *,
        loss: str | LossFunction | None = None,
        tau: float | None = None,
        gradient: LossFunction | None = None,
        prior: Prior = None,
        value_range: tuple[float, float] | None = None,
        horizon: int | None = None,
    ) -> None:
        names = range(count("experts", experts)) if isinstance(experts, Integral) else experts
        self._experts = pd.Index(names, tupleize_cols=False)  # type: ignore[arg-type]
        if self._experts.has_duplicates:
            raise ValueError("the experts' names must differ")
        rule = ALGORITHMS.resolve(algorithm)
        settings = Settings(rule, loss, tau, gradient, prior, value_range, horizon)
        self._aggregator = settings.starter(self._experts)(0, None)  # its rows are not known yet

    def run(
        self, forecasts: object, target: object, progress: Progress | None = None
    ) -> xr.Dataset:
        """Continue over more rows. `progress(done, total)` is called as they are worked through.

        Parameters
        ----------
        forecasts, target
            As for `combine`, and so is the result.
        progress : callable, optional

        Examples
        --------
        >>> Combiner(2).run([[9, 12]], [10]).loss.values
        array([0.25])
        """
        table, keys = read(forecasts, target, Options(), known_experts=self._experts)
        if table.reading.groups or table.reading.issued is not None:
            raise ValueError(
                f"a Combiner keeps one series, and this is a {table.reading.layout} table: "
                "give all its rows so far to `combine`"
            )
        table = self._in_order(table, by_name=isinstance(forecasts, _LABELLED))
        draft = self._aggregator.copy()
        combination = combine_table(table, lambda rows, level: draft, progress)
        result = as_dataset(combination, table.keys.index, table.keys[keys])
        for message in table.all_warnings():
            warnings.warn(message, stacklevel=2)
        self._aggregator = draft
        return result

    def predict(self, forecasts: Any) -> Any:
        """Combine forecasts with the current weights. It needs no outcome, and changes nothing.

        One row (a Series, a dict or a 1-D array) gives a number, a DataFrame gives a Series, and a
        2-D array an array. Entries that name no expert, such as the outcome, are passed over.

        Parameters
        ----------
        forecasts : array_like, mapping, Series or DataFrame

        Examples
        --------
        >>> Combiner(["a", "b"]).predict({"a": 10, "b": 13})
        11.5
        """
        if isinstance(forecasts, xr.DataArray | xr.Dataset):
            forecasts = forecasts.to_pandas()
        has_names = isinstance(forecasts, _LABELLED)
        is_one_row = _is_one_row(forecasts)
        if is_one_row and has_names:
            forecasts = pd.DataFrame([dict(forecasts)])
        elif is_one_row:
            forecasts = np.ma.atleast_2d(forecasts)
        frame, _ = as_frame(forecasts)
        if has_names and self._experts.isin(frame.columns).all():
            frame = frame.loc[:, frame.columns.isin(self._experts)]
        if frame.empty:
            raise ValueError(f"forecasts need at least one row and one expert; got {frame.shape}")

        no_keys = frame[[]]
        no_outcomes = np.full(len(frame), np.nan)
        table = Table(Reading(Options()), no_keys, frame.columns, as_floats(frame), no_outcomes)
        table = self._in_order(table, by_name=has_names)
        draft = self._aggregator.copy()
        predictions = combine_table(table, lambda rows, level: draft).arrays.predictions
        if is_one_row:
            return float(predictions[0])
        return pd.Series(predictions, frame.index, name="prediction") if has_names else predictions

    def _in_order(self, table: Table, by_name: bool) -> Table:
        """With its columns in the order of our experts."""
        forecasts = table.forecasts
        n = len(self._experts)
        if by_name and not table.experts.equals(self._experts):
            require_same(table.experts, self._experts, "the forecasts")
            forecasts = forecasts.take(table.experts.get_indexer(self._experts), axis=1)
        elif len(table.experts) != n:
            raise ValueError(f"forecasts need {n} columns; got {len(table.experts)}")
        return replace(table, experts=self._experts, forecasts=forecasts)

    def save(self, path: PathLike) -> None:
        """Write the combination to a NetCDF file, atomically.

        Parameters
        ----------
        path : str or path

        Examples
        --------
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Combiner(["a", "b"]).save(f"{folder}/state.nc")
        ...     Combiner.load(f"{folder}/state.nc").predict({"a": 1, "b": 2})
        1.5
        """
        aggregator = self._aggregator
        lateness = aggregator.lateness[0]
        totals: Variables = {
            "true_regret": ("expert", aggregator.regret, "regret in the loss itself"),
            "expert_loss": ("expert", aggregator.expert_loss, "total loss of each expert"),
            "lateness": ((), lateness, "what late outcomes add to the bound, in gains"),
        }
        try:
            experts = json.dumps(self._experts.tolist())
        except TypeError as error:
            raise ValueError(
                f"to be saved, experts' names must be text or numbers: {error}"
            ) from None
        options: dict[str, object] = {
            "value_range": aggregator.value_range,
            "loss": aggregator.loss.name,
        }
        if aggregator.loss.name == "pinball":
            options["tau"] = aggregator.loss.under
        saved = aggregator.player.to_dataset().assign(labelled(totals))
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
        """Read a saved combination. Files hold no code: give again any that was your own.

        Parameters
        ----------
        path : str or path
        algorithm : Algorithm, optional
            The instance, if its class or its parameters were your own.
        loss, gradient : callable, optional
            As they were given, if they were your own.

        Examples
        --------
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Combiner(["a", "b"]).save(f"{folder}/state.nc")
        ...     Combiner.load(f"{folder}/state.nc").predict({"a": 1, "b": 2})
        1.5
        """
        saved = storage.load(path, "combination")
        player = Player.from_dataset(saved, algorithm)
        options = json.loads(saved.attrs["options"])
        if (options["loss"] == "custom") != (gradient is not None):
            raise ValueError(
                f"{path} was saved with the {options['loss']} loss: "
                "pass `gradient` for a custom one, and for no other"
            )
        if gradient is not None:
            options |= {"loss": loss, "gradient": gradient}
        # JSON has made a list of any name that was a tuple.
        listed = json.loads(saved.attrs["experts"])
        names = [tuple(name) if isinstance(name, list) else name for name in listed]
        combiner = cls(names, player.rule, horizon=json.loads(saved.attrs["horizon"]), **options)
        aggregator = combiner._aggregator
        saved = _released.upgraded(saved, aggregator.unit, aggregator.loss.known)
        aggregator.player = player
        aggregator.lateness[0] = float(saved["lateness"])
        aggregator.regret[:] = saved["true_regret"].values
        aggregator.expert_loss[:] = saved["expert_loss"].values
        return combiner


def _is_one_row(forecasts: ArrayLike | Mapping[Name, ArrayLike]) -> bool:
    if isinstance(forecasts, Mapping):
        return not any(np.ndim(entry) for entry in forecasts.values())
    return np.ndim(forecasts) == 1
