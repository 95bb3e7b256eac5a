"""NumPy's generator, PCG64, as compiled code.

NumPy reaches it through a pointer for each number. Here its step is inlined into the loop that
fills an array. docs/performance.md has what that saves.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.random import Generator

from .._checks import Array
from .arrays import Signs
from .declare import entry
from .helpers import EXACT, helper

Stream = tuple[int, int, int, int]  # the 128-bit state and increment, each as two signed words
_MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645
_WORD = 2**64

# A fused product would round otherwise than NumPy's.
_exact_helper = partial(helper, fastmath=EXACT)
_exact_entry = partial(entry, fastmath=EXACT)

try:  # NumPy's tables for normals, of which Numba has a private copy
    from numba.np.random import _constants as ziggurat

    _INSIDE = ziggurat.ki_double.astype(np.int64)
    _WIDTH = ziggurat.wi_double
    _HEIGHT = ziggurat.fi_double
    _TAIL = ziggurat.ziggurat_nor_r
    _INVERSE_TAIL = ziggurat.ziggurat_nor_inv_r
    HAS_TABLES = True
except (ImportError, AttributeError):
    HAS_TABLES = False


def _step_in_llvm(typing_context: Any, stream: Any) -> Any:
    """From a stream, to 64 random bits and the next stream. Numba has no 128-bit integers."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word, wide = ir.IntType(64), ir.IntType(128)

        def joined(high: Any, low: Any) -> Any:
            shifted = builder.shl(builder.zext(high, wide), wide(64))
            return builder.or_(shifted, builder.zext(low, wide))

        words = [builder.extract_value(arguments[0], k) for k in range(4)]
        product = builder.mul(joined(*words[:2]), wide(_MULTIPLIER))
        state = builder.add(product, joined(*words[2:]))
        high = builder.trunc(builder.lshr(state, wide(64)), word)
        low = builder.trunc(state, word)

        # The output is high xor low, rotated right by the state's top six bits.
        rotation = ir.FunctionType(word, [word] * 3)
        rotate = builder.module.declare_intrinsic("llvm.fshr", [word], rotation)
        mixed = builder.xor(high, low)
        bits = builder.call(rotate, [mixed, mixed, builder.lshr(high, word(58))])
        after = context.make_tuple(builder, stream, [high, low, *words[2:]])
        return context.make_tuple(builder, signature.return_type, [bits, after])

    returns = numba.types.Tuple([numba.int64, stream])  # type: ignore[no-untyped-call]
    return returns(stream), generate


_step = cast(Callable[[Stream], tuple[int, Stream]], intrinsic(_step_in_llvm))


@_exact_helper
def _uniform(stream: Stream) -> tuple[float, Stream]:
    """On [0, 1), from the top 53 bits."""
    bits, stream = _step(stream)
    return ((bits >> 11) & (2**53 - 1)) * 2.0**-53, stream


@_exact_helper
def _normal(stream: Stream) -> tuple[float, Stream]:
    """Marsaglia and Tsang's ziggurat, with NumPy's layers and its use of the bits."""
    while True:
        bits, stream = _step(stream)
        layer = bits & 255  # bits 0 to 7
        sign = 1 - ((bits >> 7) & 2)  # bit 8
        place = (bits >> 9) & (2**52 - 1)
        x = place * sign * _WIDTH[layer]
        if place < _INSIDE[layer]:
            return x, stream
        while layer == 0:  # the tail
            u, stream = _uniform(stream)
            v, stream = _uniform(stream)
            beyond = -_INVERSE_TAIL * math.log1p(-u)
            if -2 * math.log1p(-v) > beyond * beyond:
                tail_sign = 1 - ((place >> 7) & 2)
                return (_TAIL + beyond) * tail_sign, stream
        u, stream = _uniform(stream)
        height = (_HEIGHT[layer - 1] - _HEIGHT[layer]) * u + _HEIGHT[layer]
        if height < math.exp(-0.5 * x * x):
            return x, stream


@_exact_entry
def fill_normals(stream: Stream, out: Array) -> Stream:
    for i in range(out.size):
        out[i], stream = _normal(stream)
    return stream


@_exact_entry
def fill_uniforms(stream: Stream, out: Array) -> Stream:
    for i in range(out.size):
        u, stream = _uniform(stream)
        out[i] = 2 * u - 1
    return stream


@_exact_entry
def fill_signs(stream: Stream, chances: Array, out: Signs) -> Stream:
    for row in out:
        for i in range(row.size):
            u, stream = _uniform(stream)
            row[i] = 2 * (u < chances[i]) - 1
    return stream


def draw(fill: Callable[..., Stream], rng: Generator, *arrays: Array | Signs) -> None:
    """Calls `fill` on the generator's stream, and leaves the generator where NumPy would."""
    saved = dict(rng.bit_generator.state)
    numbers = saved["state"]
    words = [*divmod(numbers["state"], _WORD), *divmod(numbers["inc"], _WORD)]
    signed = tuple(word - _WORD if word >= _WORD // 2 else word for word in words)
    high, low, _, _ = fill(signed, *arrays)
    numbers["state"] = (high % _WORD) * _WORD + low % _WORD
    rng.bit_generator.state = saved
