"""NumPy, pandas, xarray, Polars or Arrow, as a data frame, and a target that is in its order."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..._checks import Array
from .dates import is_date


def is_foreign(table: object) -> bool:
    """Whether it is Polars' or Arrow's. Neither need be installed."""
    return type(table).__module__.partition(".")[0] in ("polars", "pyarrow")


def with_index(frame: pd.DataFrame, counting: bool = False) -> pd.DataFrame:
    """With its index as its first columns. An unnamed index must hold dates, unless `counting`."""
    index = frame.index
    if index.names == [None] and not (counting or any(map(is_date, index[:1]))):
        return frame
    levels = {}
    for k, given in enumerate(index.names):
        name = f"(index){k or ''}" if given is None else given
        if name not in frame:
            levels[name] = index.get_level_values(k)
    return pd.concat([pd.DataFrame(levels, index), frame], axis=1)


def as_frame(forecasts: object, target: object = None) -> tuple[pd.DataFrame, object]:
    """A data frame, and the target in its order."""
    if is_foreign(forecasts):
        forecasts = _columns_of(forecasts)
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

    if isinstance(target, pd.Series):
        target = with_plain_types(target.to_frame()).iloc[:, 0]

    if isinstance(forecasts, pd.DataFrame):
        frame = with_plain_types(forecasts)
        if isinstance(target, pd.Series):
            target = _aligned(target, frame.index)
    else:
        values = real_numbers("forecasts", forecasts)
        if values.ndim not in (1, 2):
            raise ValueError(f"forecasts must have shape (rows, experts); got {values.shape}")
        frame = pd.DataFrame(values, copy=False)
        if isinstance(target, pd.Series) and len(target) == len(frame):
            frame.index = target.index
    if frame.columns.has_duplicates:
        raise ValueError(f"two experts are named {frame.columns[frame.columns.duplicated()][0]!r}")
    if isinstance(frame.columns, pd.MultiIndex):  # each name is then one tuple
        frame = frame.set_axis(frame.columns.to_flat_index(), axis=1)
    return frame, target


def with_plain_types(frame: pd.DataFrame) -> pd.DataFrame:
    """With NumPy's types in place of Arrow's and of the nullable ones, also in its index."""
    plain = frame.copy(deep=False)
    for k, dtype in enumerate(frame.dtypes):
        if not isinstance(dtype, np.dtype):
            plain.isetitem(k, _plain(frame.iloc[:, k].array))
    if isinstance(frame.index, pd.MultiIndex):
        plain.index = frame.index.set_levels([_plain(level.array) for level in frame.index.levels])
    elif not isinstance(frame.index.dtype, np.dtype):
        plain.index = pd.Index(_plain(frame.index.array), name=frame.index.name)
    return plain


def _plain(values: Any) -> Any:
    """From any of pandas' arrays."""
    dtype = values.dtype
    if isinstance(dtype, pd.ArrowDtype):
        return values.__arrow_array__().to_pandas().array
    if getattr(dtype, "na_value", None) is not pd.NA:
        return values
    if dtype.kind not in "fiub":
        return values.to_numpy(object, na_value=None)
    if values.isna().any():
        return values.to_numpy(float, na_value=np.nan)
    return values.to_numpy(dtype.numpy_dtype)


def _columns_of(table: Any) -> dict[str, np.ndarray]:
    if hasattr(table, "collect"):  # a lazy frame
        table = table.collect()
    names = getattr(table, "column_names", None) or table.columns
    return {name: np.asarray(table[name]) for name in names}


def _aligned(target: pd.Series, rows: pd.Index) -> pd.Series:
    if target.index.equals(rows):
        return target
    if target.index.is_unique and rows.is_unique and target.index.isin(rows).all():
        return target.reindex(rows)
    raise ValueError(
        "the target's row labels do not match the forecasts'; "
        "pass target.to_numpy() to pair rows by position"
    )


def as_floats(frame: pd.DataFrame) -> Array:
    if (frame.dtypes == np.float64).all():
        return np.ascontiguousarray(frame.to_numpy())
    columns = [real_numbers(f"column {name!r}", column) for name, column in frame.items()]
    return np.column_stack(columns)


def real_numbers(what: str, given: object) -> Array:
    """As floats, with NaN for what is missing or masked."""
    try:
        values = given if isinstance(given, pd.Series | np.ma.MaskedArray) else np.asarray(given)
        if values.dtype.kind in "mMc":
            raise TypeError(f"its type is {values.dtype}")
        if isinstance(values, pd.Series):
            return values.to_numpy(dtype=float, na_value=np.nan)
        return np.ma.filled(values.astype(float, copy=False), np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{what} must hold real numbers: {error}") from None
