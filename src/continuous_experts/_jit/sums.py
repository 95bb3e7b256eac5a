"""Sums that vectorise, and are added in the same order on every processor.

Left to the compiler, the order follows the processor's width. An adversary that reacts to a
threshold can turn that last bit into another game. So entry i is added into lane i mod 16, and
then the lanes are folded in half until one is left.
"""

from typing import Any

from .._checks import Array
from .helpers import compiled_as, helper

_LANES = 16


def _in_llvm(typing_context: Any, weights: Any, values: Any, origin: Any, blocks: Any) -> Any:
    """`_sums_of_blocks` as an intrinsic, since Numba has no vector type. All here is untyped."""
    import numba
    from llvmlite import ir
    from numba.core import cgutils

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.DoubleType(), _LANES)
        lanes = [ir.IntType(32)(k) for k in range(_LANES)]

        def load_block(position: int, block: Any) -> Any:
            array = context.make_array(signature.args[position])
            data = array(context, builder, arguments[position]).data
            start = builder.bitcast(data, vector.as_pointer())
            return builder.load(builder.gep(start, [block]), align=8)

        def fold(place: Any) -> Any:
            parts = [builder.extract_element(builder.load(place), lane) for lane in lanes]
            while half := len(parts) // 2:
                parts = list(map(builder.fadd, parts[:half], parts[half:]))
            return parts[0]

        origins = vector(None)
        for lane in lanes:
            origins = builder.insert_element(origins, arguments[2], lane)
        mass = cgutils.alloca_once_value(builder, vector(None))  # type: ignore[no-untyped-call]
        moment = cgutils.alloca_once_value(builder, vector(None))  # type: ignore[no-untyped-call]
        with cgutils.for_range(builder, arguments[3]) as loop:
            weight = load_block(0, loop.index)
            term = builder.fmul(weight, builder.fsub(load_block(1, loop.index), origins))
            builder.store(builder.fadd(builder.load(mass), weight), mass)
            builder.store(builder.fadd(builder.load(moment), term), moment)
        return context.make_tuple(builder, signature.return_type, [fold(mass), fold(moment)])

    if weights.layout != "C" or values.layout != "C":
        raise numba.TypingError("only contiguous vectors can be summed")
    pair = numba.types.UniTuple(numba.float64, 2)  # type: ignore[no-untyped-call]
    return pair(weights, values, numba.float64, numba.int64), generate


@compiled_as(_in_llvm, is_intrinsic=True)
def _sums_of_blocks(
    weights: Array, values: Array, origin: float, blocks: int
) -> tuple[float, float]:
    """`weighted_sums`, over the first `blocks` * _LANES entries."""
    size = blocks * _LANES
    terms = weights[:size] * (values[:size] - origin)
    return _add_in_lanes(weights[:size]), _add_in_lanes(terms)


def _add_in_lanes(terms: Array) -> float:
    lanes = terms.reshape(-1, _LANES).sum(axis=0)
    while half := lanes.size // 2:
        lanes = lanes[:half] + lanes[half:]
    return lanes[0]  # type: ignore[no-any-return]


@helper
def weighted_sums(weights: Array, values: Array, origin: float) -> tuple[float, float]:
    """The sum of the weights, and that of weights * (values - origin)."""
    blocks = weights.size // _LANES
    mass, moment = 0.0, 0.0
    if blocks:
        mass, moment = _sums_of_blocks(weights, values, origin, blocks)
    for i in range(blocks * _LANES, weights.size):
        mass += weights[i]
        moment += weights[i] * (values[i] - origin)
    return mass, moment


@helper
def total(values: Array) -> float:
    """The sum of a vector, in a kernel.

    Parameters
    ----------
    values : Array

    Examples
    --------
    >>> import numpy as np
    >>> float(total(np.arange(4.0)))
    6.0
    """
    return weighted_sums(values, values, 0.0)[0]


@helper
def dot(first: Array, second: Array) -> float:
    """The inner product of two vectors, in a kernel.

    Parameters
    ----------
    first, second : Array
        Of one length.

    Examples
    --------
    >>> import numpy as np
    >>> float(dot(np.arange(4.0), np.arange(4.0)))
    14.0
    """
    return weighted_sums(first, second, 0.0)[1]
