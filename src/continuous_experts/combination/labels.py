"""Makes a table of forecasts and outcomes from NumPy, pandas or xarray, by their labels."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._checks import Array
from .dates import is_date
from .roles import Roles, recognise
from .table import Table, widen, with_outcomes

_INDEX = "(index)"  # stands for an index that has no name


def as_table(
    forecasts: Any, target: Any, roles: Roles, outcomes: Any = None
) -> tuple[Table, list[Any]]:
    """Also gives those of its keys that the table's index does not hold."""
    frame, target = as_frame(forecasts, target)
    keys = _index_keys(frame.index, roles)
    columns = [*keys, *frame]
    roles = recognise(columns, replace(roles, target=target if isinstance(target, str) else None))
    needed = [*roles.named, roles.value, roles.target if outcomes is None else None]
    if lacking := [column for column in needed if column is not None and column not in columns]:
        raise ValueError(f"there is no column {lacking[0]!r}; there are {columns}")
    if roles.target is not None:
        inside = target in frame and target != roles.value
        frame, target = (frame.drop(columns=target), frame[target]) if inside else (frame, None)
    if 0 in frame.shape:
        raise ValueError(f"forecasts need at least one row and one expert; got {frame.shape}")
    known = np.full(len(frame), np.nan) if target is None else _floats("target", target)
    if known.shape not in ((len(frame),), (len(frame), 1)):
        raise ValueError(f"target must have shape ({len(frame)},), one per row; got {known.shape}")

    dated = [
        name for name, kind in frame.dtypes.items() if kind.kind != "f" and _dated(frame[name])
    ]
    if roles.value is None:
        own = [name for name in frame if name in roles.named or name in dated]
    else:
        own = [name for name in frame if name != roles.value and not _numbers_rows(name)]
    keys = pd.concat([keys.drop(columns=own, errors="ignore"), frame[own]], axis=1) if own else keys
    timely = [name for name in keys if name != roles.issued and _dated(keys[name])]
    roles.dates = (
        roles.dates
        or timely
        or ([] if roles.issued is None else list(_index_keys(frame.index, roles))[-1:])
    )
    if roles.value is not None:
        frame = frame[[roles.value]]
    elif unused := [name for name in frame if name in own or roles.is_interval(name)]:
        frame = frame.drop(columns=unused)
    if frame.columns.empty:
        raise ValueError("there is no column of forecasts")
    table = Table(roles, keys, frame.columns, as_floats(frame), np.array(known).ravel())

    if roles.value is not None:
        table, _ = widen(table)
        own = list(table.keys)
    if outcomes is not None:
        table = with_outcomes(table, _outcomes(outcomes, roles))
    return table, own


def _dated(column: "pd.Series[Any]") -> bool:
    return any(map(is_date, column.dropna()[:1]))


def _numbers_rows(name: Any) -> bool:
    return str(name).startswith("Unnamed: ")


def _index_keys(index: "pd.Index[Any]", roles: Roles) -> pd.DataFrame:
    names = [f"{_INDEX}{k or ''}" if name is None else name for k, name in enumerate(index.names)]
    keys = pd.DataFrame({name: index.get_level_values(k) for k, name in enumerate(names)}, index)
    counting = index.names == [None] and not _dated(keys[_INDEX])
    return keys[[]] if counting and (roles.issued is None or roles.value is not None) else keys


def _outcomes(outcomes: Any, roles: Roles) -> Table:
    frame = outcomes.to_frame(roles.target) if isinstance(outcomes, pd.Series) else outcomes
    if not isinstance(frame, pd.DataFrame) or roles.target not in frame:
        raise ValueError("`outcomes` must be a DataFrame, and `target` the name of its outcomes")
    keys = pd.concat([_index_keys(frame.index, Roles()), frame.drop(columns=roles.target)], axis=1)
    nothing = np.empty((len(frame), 0))
    return Table(Roles(), keys, pd.Index([]), nothing, _floats("target", frame[roles.target]))


def as_frame(forecasts: Any, target: Any = None) -> tuple[pd.DataFrame, Any]:
    """A frame, and the target in its order."""
    if isinstance(forecasts, xr.Dataset):
        forecasts = forecasts.to_pandas()
    if isinstance(forecasts, xr.DataArray):
        if isinstance(target, xr.DataArray) and set(target.dims) <= set(forecasts.dims):
            forecasts = forecasts.transpose(*target.dims, ...)
        forecasts = forecasts.to_pandas() if forecasts.ndim <= 2 else forecasts.values
    if isinstance(target, xr.DataArray):
        target = target.to_pandas() if target.indexes and target.ndim == 1 else target.values
    if isinstance(forecasts, pd.Series | Mapping):
        forecasts = pd.DataFrame(forecasts)

    if isinstance(forecasts, pd.DataFrame):
        frame = forecasts
        if isinstance(target, pd.Series):
            target = _aligned(target, frame.index)
    else:
        values = _floats("forecasts", forecasts)
        if values.ndim not in (1, 2):
            raise ValueError(f"forecasts must have shape (rows, experts); got {values.shape}")
        frame = pd.DataFrame(values, copy=False)
        if isinstance(target, pd.Series) and len(target) == len(frame):
            frame.index = target.index
    if frame.columns.has_duplicates:
        raise ValueError(f"two experts are named {frame.columns[frame.columns.duplicated()][0]!r}")
    return frame, target


def as_floats(frame: pd.DataFrame) -> Array:
    if (frame.dtypes == np.float64).all():
        return np.ascontiguousarray(frame.to_numpy())
    return np.column_stack([_floats(f"column {name!r}", column) for name, column in frame.items()])


def by_expert(values: Any, experts: pd.Index) -> Any:
    """A prior given by name, in the order of `experts`; any other as it is."""
    if not isinstance(values, Mapping | pd.Series):
        return values
    require_same(pd.Index(list(values.keys())), experts, "the prior")
    return [values[name] for name in experts]


def require_same(given: pd.Index, experts: pd.Index, what: str) -> None:
    lacking = [name for name in experts if name not in given]
    extra = [name for name in given if name not in experts]
    if lacking or extra:
        raise ValueError(f"{what} must name the same experts: lacking {lacking}, extra {extra}")


def _aligned(target: pd.Series, rows: pd.Index) -> pd.Series:
    if target.index.equals(rows):
        return target
    if target.index.is_unique and rows.is_unique and target.index.isin(rows).all():
        return target.reindex(rows)
    raise ValueError(
        "the target's row labels do not match the forecasts'; "
        "pass target.to_numpy() to pair rows by position"
    )


def _floats(name: str, values: Any) -> Array:
    try:
        if not isinstance(values, pd.Series):
            values = values if np.ma.isMaskedArray(values) else np.asarray(values)
        if values.dtype.kind in "mMc":
            raise TypeError(f"its type is {values.dtype}")
        if isinstance(values, pd.Series):
            return values.to_numpy(dtype=float, na_value=np.nan)
        return np.ma.filled(values.astype(float, copy=False), np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold real numbers: {error}") from None
