"""One forecast out of many, with a guarantee in the units of the loss."""

import json
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .. import storage
from .._checks import count
from .._jit.mode import compiled_if_large
from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm
from ..algorithms.scale_free import ScaleFree
from ..engine.player import Player
from ..reading.audit import audit
from ..reading.frames import as_floats, as_frame
from ..reading.options import Name, Options
from ..reading.reader import read
from ..reading.roles import Reading
from ..reading.table import Table
from ..storage import Variables, labelled
from ..storage.atomic import PathLike
from .dataset import as_dataset
from .groups import Progress, add_median, combine_table
from .losses import LossFunction
from .settings import Prior, Settings, require_same
from .wild import wild_value_warnings

DEFAULT_ALGORITHM = ScaleFree.name
Names = str | Sequence[Name]
_LABELLED = (pd.DataFrame, pd.Series, Mapping, xr.Dataset, xr.DataArray)


def combine(
    forecasts: object,
    target: object,
    algorithm: str | Algorithm = DEFAULT_ALGORITHM,
    *,
    issued: str | None = None,
    delay: int | None = None,
    block: int | None = None,
    by: Names = (),
    model: str | None = None,
    value: str | None = None,
    level: str | None = None,
    outcomes: object = None,
    date: str | None = None,
    ignore: Names = (),
    experts: Names = (),
    keep: Names = (),
    label: Names = (),
    where: Mapping[Any, object] | None = None,
    missing: float | Sequence[float] = (),
    period: str | None = None,
    lead: str | None = None,
    lead_unit: str | None = None,
    strict: bool = False,
    with_median: bool = False,
    **options: Any,
) -> xr.Dataset:
    """Combine forecasts[row, expert], predicting each row from the outcomes known before it.

    NaN marks a missing forecast, or an outcome not yet known. Rows are played in order of their
    dates, if they have any, and those that share a date do not learn from each other. Each guess
    about the table is a warning, which names the keyword that settles it.

    Parameters
    ----------
    forecasts : array_like, table or path
        NumPy, pandas, xarray, Polars or Arrow; or a file, several files or a folder.
    target : array_like or str
        The outcomes, or the name of their column.
    algorithm : str or Algorithm
        A built-in name, or an instance.
    issued : str, optional
        The column of times at which forecasts were made.
    delay : int, optional
        The number of last rows whose outcomes are not yet known. By default it is 0, but a table
        that shows forecasts made several dates ahead must be given some timing.
    block : int, optional
        The number of rows that are forecast together.
    by : str or sequence of str, optional
        Columns whose groups are combined apart.
    model, value : str, optional
        In a long table, the columns of the experts' names and of their forecasts. If each file or
        folder holds one model, `model` is "file" or "folder".
    level : str, optional
        The column of quantile levels.
    outcomes : table or path, optional
        A second table, which holds the target.
    date : str, optional
        The column that says what time a row is about, if it is not found.
    ignore, experts : str or sequence of str, optional
        Columns or models to leave out; or the only ones to combine.
    keep : str or sequence of str, optional
        Columns or models that are experts, whatever they look like.
    label : str or sequence of str, optional
        The columns that identify a row, if its date does not.
    where : mapping, optional
        Read only the rows that have this value, or one of this list, in each of these columns.
    missing : float or sequence of float, optional
        Numbers that stand for a missing value, such as -9999. NaN says that none does.
    period : {"day", "week", "month", "quarter", "year"}, optional
        Each date stands for this whole period.
    lead, lead_unit : str, optional
        The column that says how far ahead forecasts were made; and what it counts, such as "week".
    strict : bool, default False
        Raise ValueError in place of any guess about the table.
    with_median : bool, default False
        Play the experts' median as one more expert, with half of the prior.
    **options
        Those of `Combiner`.

    Returns
    -------
    xarray.Dataset
        Each row's ``prediction``, ``weights``, ``loss``, ``regret`` and ``bound``.

    Examples
    --------
    >>> result = combine([[9, 12], [11, 15], [10, 13]], [10, 12, np.nan])
    >>> result.prediction.values
    array([10.5, 13. , 11.5])
    """
    stated = Options(
        model=model,
        value=value,
        by=_several(by),
        level=level,
        label=_several(label),
        where=_conditions(where),
        experts=_several(experts),
        ignore=_several(ignore),
        keep=_several(keep),
        missing=tuple(np.atleast_1d(np.asarray(missing, dtype=float)).tolist()),
        date=date,
        period=period,
        issued=issued,
        lead=lead,
        lead_unit=lead_unit,
        delay=delay,
        block=block,
    )
    settings = Settings(ALGORITHMS.resolve(algorithm), **options)
    table, keys = read(forecasts, target, stated, outcomes)
    has_names = not isinstance(table.experts, pd.RangeIndex)
    if has_names:
        audit(table, strict=strict)
    if with_median:
        table, settings = add_median(table, settings)
    with compiled_if_large(*table.forecasts.shape):
        combination = combine_table(table, settings.starter(table.experts))
    if has_names:
        left_out = [note for note in table.notes if note.startswith("Left out")]
        for message in [*table.all_warnings(), *wild_value_warnings(combination), *left_out]:
            warnings.warn(message, stacklevel=2)
    return as_dataset(combination, table.keys.index, table.keys[keys])


def _several(names: Names | None) -> tuple[Name, ...]:
    if names is None:
        return ()
    return (names,) if isinstance(names, str | Integral) else tuple(names)


def _conditions(where: Mapping[Any, object] | None) -> tuple[tuple[Name, str], ...]:
    """A pair for each column and each value that it may have. None stands for a blank."""
    conditions = []
    for name, wanted in (where or {}).items():
        values = wanted if isinstance(wanted, list | tuple | set | np.ndarray) else [wanted]
        conditions += [(name, "" if value is None else str(value)) for value in values]
    return tuple(conditions)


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
        named = isinstance(forecasts, pd.DataFrame | pd.Series | Mapping)
        if isinstance(forecasts, Mapping):
            single = not any(np.ndim(entry) for entry in forecasts.values())
        else:
            single = np.ndim(forecasts) == 1
        if single:
            forecasts = pd.DataFrame([dict(forecasts)]) if named else np.ma.atleast_2d(forecasts)
        frame, _ = as_frame(forecasts)
        if named and self._experts.isin(frame.columns).all():
            frame = frame.loc[:, frame.columns.isin(self._experts)]
        if frame.empty:
            raise ValueError(f"forecasts need at least one row and one expert; got {frame.shape}")
        unknown = np.full(len(frame), np.nan)
        table = Table(Reading(Options()), frame[[]], frame.columns, as_floats(frame), unknown)
        table = self._in_order(table, by_name=named)
        draft = self._aggregator.copy()
        predictions = combine_table(table, lambda rows, level: draft).arrays.predictions
        if single:
            return float(predictions[0])
        return pd.Series(predictions, frame.index, name="prediction") if named else predictions

    def _in_order(self, table: Table, by_name: bool) -> Table:
        """With its columns in the order of our experts."""
        forecasts, n = table.forecasts, len(self._experts)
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
        totals: Variables = {
            "true_regret": ("expert", aggregator.regret, "regret in the loss itself"),
            "expert_loss": ("expert", aggregator.expert_loss, "total loss of each expert"),
            "lateness": (
                (),
                aggregator.lateness[0],
                "what late outcomes add to the bound, in gains",
            ),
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
        names = [tuple(n) if isinstance(n, list) else n for n in json.loads(saved.attrs["experts"])]
        combiner = cls(names, player.rule, horizon=json.loads(saved.attrs["horizon"]), **options)
        aggregator = combiner._aggregator
        aggregator.player = player
        aggregator.lateness[0] = saved.get("lateness", 0.0)
        aggregator.regret[:] = saved["true_regret"].values
        aggregator.expert_loss[:] = saved["expert_loss"].values
        if (
            not aggregator.loss.known and saved.attrs["format_version"] == 1
        ):  # its learner kept this
            aggregator.regret[:] = aggregator.unit * player.state.regret[0]
        return combiner
