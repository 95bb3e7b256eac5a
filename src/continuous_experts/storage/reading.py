"""Reads a result's arrays straight from HDF5, in a quarter of h5netcdf's time.

A build opens a thousand of them.
"""

from typing import Any

import h5py
import numpy as np
import xarray as xr

from .atomic import PathLike

_INTERNAL = ("CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST", "_Netcdf4", "_NCProperties")


def _attributes(item: Any) -> dict[str, Any]:
    found = {key: item.attrs[key] for key in item.attrs if not key.startswith(_INTERNAL)}
    return {k: v[0] if isinstance(v, np.ndarray) and v.size == 1 else v for k, v in found.items()}


def undecoded(path: PathLike) -> xr.Dataset:
    variables = {}
    with h5py.File(path) as file:
        items = dict(file.items())
        axes = {int(item.attrs["_Netcdf4Dimid"]): k for k, item in items.items() if item.is_scale}
        for name, item in items.items():
            if item.is_scale and b"not a netCDF variable" in item.attrs["NAME"]:
                continue
            own = [axes[k] for k in item.attrs.get("_Netcdf4Coordinates", ())]
            values = np.asarray(item.asstr()[()], str) if item.dtype == object else item[()]
            variables[name] = ([name] if item.is_scale else own), values, _attributes(item)
        return xr.Dataset(variables, attrs=_attributes(file))
