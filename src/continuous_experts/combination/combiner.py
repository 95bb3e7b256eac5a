"""One forecast out of many, with a guarantee in the units of the loss."""

import json
import warnings
from collections.abc import Callable, Mapping, Sequence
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
from ..engine.weights import Monitor
from ..reading.audit import audit
from ..reading.frames import as_floats, as_frame
from ..reading.reader import read
from ..reading.roles import Roles
from ..reading.table import Table
from ..storage import Variables, labelled
from ..storage.atomic import PathLike
from .course import Course
from .doubts import doubts
from .groups import Start, add_median, by_expert, combine_table, require_same
from .losses import Loss, LossFunction

DEFAULT_ALGORITHM = ScaleFree.name


def combine(
    forecasts: Any,
    target: Any,
    algorithm: str | Algorithm = DEFAULT_ALGORITHM,
    *,
    issued: str | None = None,
    delay: int = 0,
    block: int = 1,
    by: str | Sequence[str] = (),
    model: str | None = None,
    value: str | None = None,
    level: str | None = None,
    outcomes: Any = None,
    date: str | None = None,
    ignore: str | Sequence[str] = (),
    experts: str | Sequence[str] = (),
    with_median: bool = False,
    **options: Any,
) -> xr.Dataset:
    """Combine forecasts[row, expert], predicting each row from the outcomes known before it.

    It keeps labels, and `target` may name a column. NaN marks a
    missing forecast, or an outcome not yet known. Rows are played in order of their dates, if they
    have any, and those that share a date do not learn from each other.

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
    delay : int, default 0
        The number of last rows whose outcomes are not yet known.
    block : int, default 1
        The number of rows that are forecast together.
    by : str or sequence of str, optional
        Columns whose groups are combined apart.
    model, value : str, optional
        In a long table, the columns of the experts' names and of their forecasts.
    level : str, optional
        The column of quantile levels.
    outcomes : table or path, optional
        A second table, which holds the target.
    date : str, optional
        The column that says what time a row is about, if it is not found.
    ignore, experts : str or sequence of str, optional
        Columns or models to leave out; or the only ones to combine.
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
    roles = Roles(None, issued, _several(by), model, value, level, delay, block, clock=date)
    roles.ignore, roles.experts = _several(ignore), _several(experts)
    table, keys = read(forecasts, target, roles, outcomes)
    if named := not isinstance(table.experts, pd.RangeIndex):
        audit(table)
    if with_median:
        table, options["prior"] = add_median(table, options.get("prior"))
    with compiled_if_large(*table.forecasts.shape):
        done = combine_table(table, starter(table.experts, algorithm, **options))
    for doubt in [*doubts(done), *(n for n in table.notes if "Left out" in n)] if named else ():
        warnings.warn(doubt, stacklevel=2)
    return done.dataset(table.keys.index, table.keys[keys])


def _several(names: Any) -> list[Any]:
    return [names] if isinstance(names, str) else list(names or ())


def starter(
    experts: "pd.Index[Any]",
    algorithm: str | Algorithm,
    *,
    loss: str | LossFunction | None = None,
    tau: float | None = None,
    gradient: LossFunction | None = None,
    prior: Any = None,
    value_range: tuple[float, float] | None = None,
    **given: int | None,
) -> Start:
    """A group's horizon is its number of rows, unless one is given."""
    if unknown := given.keys() - {"horizon"}:
        raise TypeError(f"unexpected keyword argument {unknown.pop()!r}")
    prior, rule = by_expert(prior, experts), ALGORITHMS.resolve(algorithm)
    monitor = Monitor(rule.label)

    def start(rows: int, level: float | None) -> Course:
        if level is None:
            chosen = Loss.choose(loss, tau, gradient)
        elif loss in (None, "pinball") and tau is None and gradient is None:
            chosen = Loss.choose("pinball", level, None)
        else:
            raise ValueError("each level has its own pinball loss: give no other loss, and no tau")
        player = Player.start(rule, len(experts), prior, given.get("horizon", rows))
        player.monitor = monitor.sibling()  # one warning for all the groups
        return Course.start(player, chosen, value_range)

    return start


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
        self._course = starter(
            self._experts, algorithm, loss=loss, tau=tau, gradient=gradient, prior=prior,
            value_range=value_range, horizon=horizon,
        )(0, None)  # fmt: skip

    def run(
        self, forecasts: Any, target: Any, progress: Callable[[int, int], None] | None = None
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
        table, keys = read(forecasts, target, Roles(known=dict.fromkeys(self._experts, "expert")))
        if table.roles.groups or table.roles.issued is not None:
            raise ValueError(
                f"a Combiner keeps one series, and this is a {table.roles.layout} table: "
                "give all its rows so far to `combine`"
            )
        named = isinstance(
            forecasts, pd.DataFrame | pd.Series | Mapping | xr.Dataset | xr.DataArray
        )
        draft = self._course.copy()
        done = combine_table(self._in_order(table, named), lambda rows, level: draft, progress)
        result = done.dataset(table.keys.index, table.keys[keys])
        self._course = draft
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
        table = Table(
            Roles(), frame[[]], frame.columns, as_floats(frame), np.full(len(frame), np.nan)
        )
        done = combine_table(self._in_order(table, named), lambda rows, level: self._course.copy())
        predictions = done.sheet.predictions
        if single:
            return float(predictions[0])
        return pd.Series(predictions, frame.index, name="prediction") if named else predictions

    def _in_order(self, table: Table, named: bool) -> Table:
        if named:
            require_same(table.experts, self._experts, "the forecasts")
            if not table.experts.equals(self._experts):
                table.forecasts = table.forecasts.take(table.experts.get_indexer(self._experts), 1)
        elif len(table.experts) != len(self._experts):
            raise ValueError(
                f"forecasts need {len(self._experts)} columns; got {len(table.experts)}"
            )
        table.experts = self._experts
        return table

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
        course = self._course
        totals: Variables = {
            "true_regret": ("expert", course.totals[0], "regret in the loss itself"),
            "expert_loss": ("expert", course.totals[1], "total loss of each expert"),
            "lateness": ((), course.lateness[0], "what late outcomes add to the bound, in gains"),
        }
        try:
            experts = json.dumps(self._experts.tolist())
        except TypeError as error:
            raise ValueError(
                f"to be saved, experts' names must be text or numbers: {error}"
            ) from None
        options: dict[str, Any] = {"value_range": course.value_range, "loss": course.loss.name}
        if course.loss.name == "pinball":
            options["tau"] = course.loss.under
        saved = course.player.to_dataset().assign(labelled(totals))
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
        course = combiner._course
        course.player, course.lateness[0] = player, saved.get("lateness", 0.0)
        course.totals[:] = saved["true_regret"].values, saved["expert_loss"].values
        if not course.loss.known and saved.attrs["format_version"] == 1:  # its learner kept this
            course.totals[0] = course.unit * player.state.regret[0]
        return combiner
