"""Reads a result's arrays straight from HDF5, in a quarter of h5netcdf's time.

A build opens a thousand of them.
"""

import h5py
import numpy as np
import xarray as xr

from .atomic import PathLike

_INTERNAL = ("CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST", "_Netcdf4", "_NCProperties")


def undecoded(path: PathLike) -> xr.Dataset:
    """The file's variables as they are stored, for `xarray.decode_cf`.

    NetCDF keeps each dimension as an HDF5 "scale" with a number, and each variable lists those.
    """
    variables = {}
    with h5py.File(path) as file:
        items = dict(file.items())
        dimension_names = {
            int(item.attrs["_Netcdf4Dimid"]): name for name, item in items.items() if item.is_scale
        }
        for name, item in items.items():
            if not item.is_scale:
                numbers = item.attrs.get("_Netcdf4Coordinates", ())
                dimensions = [dimension_names[number] for number in numbers]
            elif b"not a netCDF variable" in item.attrs["NAME"]:
                continue  # a dimension without coordinates
            else:
                dimensions = [name]
            is_text = item.dtype == object
            values = np.asarray(item.asstr()[()], str) if is_text else item[()]
            variables[name] = dimensions, values, _attributes(item)
        return xr.Dataset(variables, attrs=_attributes(file))


def _attributes(item: h5py.HLObject) -> dict[str, object]:
    attributes = {}
    for key in item.attrs:
        if not key.startswith(_INTERNAL):
            value = item.attrs[key]
            is_number = isinstance(value, np.ndarray) and value.size == 1  # stored as a vector
            attributes[key] = value[0] if is_number else value
    return attributes
