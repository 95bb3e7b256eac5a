"""`combine`: a whole table of forecasts, in one call."""

import warnings
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..._jit.mode import compiled_if_large
from ...algorithms import ALGORITHMS
from ...algorithms.base import Algorithm
from ..reading.audit import audit
from ..reading.options import Name, Options
from ..reading.reader import read
from .dataset import as_dataset
from .groups import add_median, combine_table
from .settings import DEFAULT_ALGORITHM, Settings
from .wild import wild_value_warnings

Names = str | Sequence[Name]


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
    period : {"day", "week", "month", "quarter", "year", "instant"}, optional
        Each date stands for this whole period. A week ends on Sunday; "week-sat" ends on Saturday,
        and so on.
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
    has_layout = has_names or table.keys.shape[1] > 1  # a bare array needs no guess
    if has_layout:
        audit(table, strict=strict)
    if with_median:
        table, settings = add_median(table, settings)
    with compiled_if_large(*table.forecasts.shape):
        combination = combine_table(table, settings.starter(table.experts))
    if has_layout:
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
