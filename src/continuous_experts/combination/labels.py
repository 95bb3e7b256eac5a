"""Takes forecasts and outcomes from NumPy, pandas or xarray, and lines them up by their labels."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._checks import Array


def line_up(forecasts: Any, target: Any) -> tuple[pd.DataFrame, Array, bool]:
    """A frame of floats, the outcomes in its order, and whether the user named its columns."""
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
    if isinstance(target, str):
        if target not in frame:
            raise ValueError(f"there is no column {target!r}; there are {list(frame.columns)}")
        frame, target = frame.drop(columns=target), frame[target]
    if 0 in frame.shape:
        raise ValueError(f"forecasts need at least one row and one expert; got {frame.shape}")

    outcomes = _floats("target", target)
    if outcomes.shape not in ((len(frame),), (len(frame), 1)):
        raise ValueError(
            f"target must have shape ({len(frame)},), one per row; got {outcomes.shape}"
        )
    if not (frame.dtypes == np.float64).all():
        columns = [_floats(f"column {name!r}", column) for name, column in frame.items()]
        frame = pd.DataFrame(np.column_stack(columns), frame.index, frame.columns)
    return frame, outcomes.ravel(), isinstance(forecasts, pd.DataFrame)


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
