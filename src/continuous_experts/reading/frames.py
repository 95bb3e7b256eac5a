"""NumPy, pandas, xarray, Polars or Arrow, as a frame, and a target that is in its order."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._checks import Array
from .dates import is_date


def is_foreign(table: Any) -> bool:
    return type(table).__module__.partition(".")[0] in ("polars", "pyarrow")


def with_index(frame: pd.DataFrame, counting: bool = False) -> pd.DataFrame:
    """Its index as columns too, unless it only counts the rows."""
    index = frame.index
    if index.names == [None] and not (counting or any(map(is_date, index[:1]))):
        return frame
    names = [f"(index){k or ''}" if name is None else name for k, name in enumerate(index.names)]
    levels = {name: index.get_level_values(k) for k, name in enumerate(names) if name not in frame}
    return pd.concat([pd.DataFrame(levels, index), frame], axis=1)


def as_frame(forecasts: Any, target: Any = None) -> tuple[pd.DataFrame, Any]:
    """A frame, and the target in its order."""
    if is_foreign(forecasts):
        forecasts = forecasts.collect() if hasattr(forecasts, "collect") else forecasts
        names = getattr(forecasts, "column_names", None) or forecasts.columns
        forecasts = {name: np.asarray(forecasts[name]) for name in names}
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
        values = floats("forecasts", forecasts)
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
    return np.column_stack([floats(f"column {name!r}", column) for name, column in frame.items()])


def _aligned(target: pd.Series, rows: pd.Index) -> pd.Series:
    if target.index.equals(rows):
        return target
    if target.index.is_unique and rows.is_unique and target.index.isin(rows).all():
        return target.reindex(rows)
    raise ValueError(
        "the target's row labels do not match the forecasts'; "
        "pass target.to_numpy() to pair rows by position"
    )


def floats(name: str, values: Any) -> Array:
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
