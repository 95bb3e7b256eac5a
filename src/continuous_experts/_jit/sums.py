"""Sums that vectorise, and are added in the same order on every processor.

Left to the compiler, the order follows the processor's width. An adversary that reacts to a
threshold can turn that last bit into another game.
"""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from .._checks import Array
from .decorators import JIT, inline, public

_LANES = 16


def _in_lanes(context: Any, weights: Any, values: Any, origin: Any, blocks: Any) -> Any:
    """`weighted_sums`, over the first `blocks` * _LANES entries."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind, lane = ir.VectorType(ir.DoubleType(), _LANES), ir.IntType(32)
        starts = [
            builder.bitcast(context.make_array(a)(context, builder, v).data, kind.as_pointer())
            for a, v in zip(signature.args[:2], arguments, strict=False)
        ]
        origins = kind(None)
        for k in range(_LANES):
            origins = builder.insert_element(origins, arguments[2], lane(k))
        sums = [cgutils.alloca_once_value(builder, kind(None)) for _ in range(2)]  # type: ignore[no-untyped-call]
        with cgutils.for_range(builder, arguments[3]) as loop:
            weight, value = (builder.load(builder.gep(s, [loop.index]), align=8) for s in starts)
            terms = weight, builder.fmul(weight, builder.fsub(value, origins))
            for place, term in zip(sums, terms, strict=True):
                builder.store(builder.fadd(builder.load(place), term), place)

        def folded(place: Any) -> Any:
            parts = [builder.extract_element(builder.load(place), lane(k)) for k in range(_LANES)]
            while half := len(parts) // 2:
                parts = list(map(builder.fadd, parts[:half], parts[half:]))
            return parts[0]

        return context.make_tuple(builder, signature.return_type, [*map(folded, sums)])

    if weights.layout != "C" or values.layout != "C":
        raise numba.TypingError("only contiguous vectors can be summed")
    pair = numba.types.UniTuple(numba.float64, 2)  # type: ignore[no-untyped-call]
    return pair(weights, values, numba.float64, numba.int64), generate


def _in_python(weights: Array, values: Array, origin: float, blocks: int) -> tuple[float, float]:
    size = blocks * _LANES
    return weights[:size].sum(), (weights[:size] * (values[:size] - origin)).sum()


_leading_sums: Any = intrinsic(_in_lanes) if JIT else _in_python


@inline
def weighted_sums(weights: Array, values: Array, origin: float) -> tuple[float, float]:
    """Of the weights, and of weights * (values - origin)."""
    blocks = weights.size // _LANES
    mass, moment = _leading_sums(weights, values, origin, blocks) if blocks else (0.0, 0.0)
    for i in range(blocks * _LANES, weights.size):
        mass += weights[i]
        moment += weights[i] * (values[i] - origin)
    return mass, moment


@public
def total(values: Array) -> float:
    """The sum of a vector, in a kernel.

    Parameters
    ----------
    values : Array

    Examples
    --------
    >>> import numpy as np
    >>> round(total(np.arange(4.0)), 6)
    6.0
    """
    return weighted_sums(values, values, 0.0)[0]


@public
def dot(first: Array, second: Array) -> float:
    """The inner product of two vectors, in a kernel.

    Parameters
    ----------
    first, second : Array
        Of one length.

    Examples
    --------
    >>> import numpy as np
    >>> round(dot(np.arange(4.0), np.arange(4.0)), 6)
    14.0
    """
    return weighted_sums(first, second, 0.0)[1]
