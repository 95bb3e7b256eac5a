"""The types that a kernel's parameters may have, beside `float` and `Array`."""

from typing import Annotated, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._checks import Array

Matrix = Annotated[Array, "float64", 2]
Whole = Annotated[NDArray[np.int64], "int64", 1]
Signs = Annotated[NDArray[np.int8], "int8", 1]
Mask = NDArray[np.bool_]

_LINE_FLOATS = 8  # in a cache line


class Fields:
    """Names for the entries of a vector: subclass it, and annotate each as a float.

    A kernel's parameter with that annotation then has the entries as its attributes.

    Examples
    --------
    >>> class Rate(Fields):
    ...     fixed: float
    ...     decaying: float
    >>> Rate.named(np.array([[0.0, 1.5]]))["decaying"]
    array([[1.5]])
    """

    @classmethod
    def dtype(cls) -> np.dtype[np.record]:
        """The entries as one NumPy record."""
        entries = [(name, float) for name in cls.__annotations__]
        return cast("np.dtype[np.record]", np.dtype((np.record, entries), align=True))

    @classmethod
    def named(cls, rows: Array) -> NDArray[np.record]:
        """The same names outside a kernel. Each is a column."""
        return rows.view(cls.dtype())


def floats(values: ArrayLike) -> Array:
    """As compiled code takes them: contiguous and writable. It copies only if it must."""
    array = np.ascontiguousarray(values, dtype=float)
    return array if array.flags.writeable else array.copy()


def aligned(size: int) -> Array:
    """Zeros that begin a cache line, so that no wide load straddles two."""
    room = np.zeros(size + _LINE_FLOATS - 1)
    offset = -(room.ctypes.data // room.itemsize) % _LINE_FLOATS
    return room[offset : offset + size]


def read_only(values: ArrayLike) -> Array:
    """Contiguous, and of one type whether or not pandas has locked it. It avoids a copy."""
    view = np.ascontiguousarray(values, dtype=float).view()
    view.flags.writeable = False
    return view
