"""Labelled datasets, and NetCDF files that carry a format version.

xarray loads on first use: the workflow needs this package, and should start at once.
"""

from __future__ import annotations

import io
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from .atomic import PathLike, atomic

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 2

_WORTH_COMPRESSING = 2000  # entries; a smaller array saves less than its index of chunks costs

Dimensions = str | tuple[str, ...] | list[str]
Variable = tuple[Dimensions, object, str]
"""Its dimensions, its values, and its long name."""
Variables = dict[str, Variable]
Key = TypeVar("Key")


def labelled(variables: Variables) -> dict[str, tuple[Dimensions, object, dict[str, str]]]:
    """In the form that `xarray.Dataset` takes."""
    return {
        name: (dimensions, values, {"long_name": long_name})
        for name, (dimensions, values, long_name) in variables.items()
    }


def stack(parts: Mapping[Key, xr.Dataset], dimension: str, long_name: str) -> xr.Dataset:
    """Along a new dimension, whose coordinates are the keys. NaN pads unequal numbers of paths."""
    import xarray as xr

    index = xr.DataArray(
        list(parts), dims=dimension, name=dimension, attrs={"long_name": long_name}
    )
    datasets = [part.drop_vars(dimension, errors="ignore") for part in parts.values()]
    return xr.concat(
        datasets, index, data_vars="all", coords="minimal", compat="override", join="outer"
    )


def save(dataset: xr.Dataset, path: PathLike, kind: str) -> None:
    """Writes it atomically, with the format's version and its `kind`, such as "result"."""
    # An encoding kept from an earlier file would silently truncate longer strings.
    stamped = dataset.drop_encoding().assign_attrs(format_version=FORMAT_VERSION, kind=kind)
    encoding = _compression(stamped) if kind == "result" else {}
    with atomic(path) as draft:
        draft.write_bytes(_as_netcdf(stamped, encoding))


def _as_netcdf(dataset: xr.Dataset, encoding: dict[Hashable, dict[str, object]]) -> memoryview:
    """In memory, since HDF5 crashes the process if the disk is full."""
    import h5netcdf
    from xarray.backends import H5NetCDFStore

    written = io.BytesIO()
    with h5netcdf.File(written, "w") as file:
        dataset.dump_to_store(H5NetCDFStore(file, mode="w"), encoding=encoding)
    return written.getbuffer()


def _compression(result: xr.Dataset) -> dict[Hashable, dict[str, object]]:
    """What repeats is whole numbers (NaN padding, and bounds), so their bytes are not shuffled."""
    return {
        name: {"zlib": True, "complevel": 1, "shuffle": False, "chunksizes": variable.shape}
        for name, variable in result.items()
        if variable.size > _WORTH_COMPRESSING
    }


def load(path: PathLike, kind: str) -> xr.Dataset:
    """The inverse of `save`. It refuses a file of another kind, or of a later format."""
    import xarray as xr

    if not Path(path).is_file():
        raise FileNotFoundError(f"there is no file {path}")
    try:
        dates = xr.coders.CFDatetimeCoder(time_unit="us")  # nanoseconds reach back only to 1678
        dataset = xr.load_dataset(path, engine="h5netcdf", decode_times=dates)
    except PermissionError:
        raise
    except (OSError, ValueError, KeyError) as error:
        raise ValueError(f"{path} is not a saved {kind}: it is damaged, or not NetCDF4") from error
    if dataset.attrs.get("kind") != kind or "format_version" not in dataset.attrs:
        raise ValueError(f"{path} is not a saved {kind}")
    if dataset.attrs["format_version"] > FORMAT_VERSION:
        raise ValueError(
            f"{path} has format version {dataset.attrs['format_version']}, and this release "
            f"reads up to {FORMAT_VERSION}: upgrade continuous-experts"
        )
    return dataset
