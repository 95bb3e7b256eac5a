"""NumPy's own random numbers, bit for bit, two or three times sooner.

NumPy reaches its generator, PCG64, through a pointer for each number. Here its step is inlined.
That saves a quarter of the time of `diffuse` (docs/performance.md).
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.random import PCG64, Generator

from .._checks import Array
from .._jit.decorators import JIT, entry, helper

Stream = tuple[int, int, int, int]  # the state and the increment, each as two words
_MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645
_inline, _entry = helper(()), partial(entry, flags=())  # a fused product would round otherwise

try:  # the tables are private to Numba
    from numba.np.random import _constants as ziggurat

    _INSIDE = ziggurat.ki_double.astype(np.int64)
    _WIDTH, _HEIGHT, _TAIL = ziggurat.wi_double, ziggurat.fi_double, ziggurat.ziggurat_nor_r
    _OVER_TAIL, _USABLE = ziggurat.ziggurat_nor_inv_r, JIT
except (ImportError, AttributeError):
    _USABLE = False


def _typed_step(context: Any, stream: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word, wide = ir.IntType(64), ir.IntType(128)
        words = [builder.extract_value(arguments[0], k) for k in range(4)]
        state, increment = (
            builder.or_(builder.shl(builder.zext(high, wide), wide(64)), builder.zext(low, wide))
            for high, low in (words[:2], words[2:])
        )
        state = builder.add(builder.mul(state, wide(_MULTIPLIER)), increment)
        high, low = builder.trunc(builder.lshr(state, wide(64)), word), builder.trunc(state, word)
        rotate = builder.module.declare_intrinsic(
            "llvm.fshr", [word], ir.FunctionType(word, [word] * 3)
        )
        mixed = builder.xor(high, low)
        bits = builder.call(rotate, [mixed, mixed, builder.lshr(high, word(58))])
        after = context.make_tuple(builder, stream, [high, low, *words[2:]])
        return context.make_tuple(builder, signature.return_type, [bits, after])

    return numba.types.Tuple([numba.int64, stream])(stream), generate  # type: ignore[no-untyped-call]


_step: Any = intrinsic(_typed_step)


@_inline
def _uniform(stream: Stream) -> tuple[float, Stream]:
    bits, stream = _step(stream)
    return ((bits >> 11) & (2**53 - 1)) * 2.0**-53, stream


@_inline
def _normal(stream: Stream) -> tuple[float, Stream]:
    """Marsaglia and Tsang's ziggurat, with NumPy's layers and its use of the bits."""
    while True:
        bits, stream = _step(stream)
        layer, place = bits & 255, (bits >> 9) & (2**52 - 1)
        x = place * (1 - ((bits >> 7) & 2)) * _WIDTH[layer]
        if place < _INSIDE[layer]:
            return x, stream
        while layer == 0:
            u, stream = _uniform(stream)
            v, stream = _uniform(stream)
            beyond = -_OVER_TAIL * math.log1p(-u)
            if -2 * math.log1p(-v) > beyond * beyond:
                return (_TAIL + beyond) * (1 - ((place >> 7) & 2)), stream
        u, stream = _uniform(stream)
        if (_HEIGHT[layer - 1] - _HEIGHT[layer]) * u + _HEIGHT[layer] < math.exp(-0.5 * x * x):
            return x, stream


@_entry
def _normals(stream: Stream, out: Array) -> Stream:
    for i in range(out.size):
        out[i], stream = _normal(stream)
    return stream


@_entry
def _uniforms(stream: Stream, out: Array) -> Stream:
    for i in range(out.size):
        u, stream = _uniform(stream)
        out[i] = 2 * u - 1
    return stream


@_entry
def _signs(stream: Stream, chances: Array, out: Any) -> Stream:
    for row in out:
        for i in range(row.size):
            u, stream = _uniform(stream)
            row[i] = 2 * (u < chances[i]) - 1
    return stream


def _draw(fill: Callable[..., Stream], rng: Generator, *arrays: Any) -> bool:
    """Leaves the generator where NumPy would. False if NumPy must draw them itself."""
    if not _USABLE or type(rng.bit_generator) is not PCG64:
        return False
    saved: Any = rng.bit_generator.state
    words = [word for key in ("state", "inc") for word in divmod(saved["state"][key], 2**64)]
    high, low, *_ = fill(tuple(word - (word >> 63 << 64) for word in words), *arrays)
    saved["state"]["state"] = (high << 64 | low % 2**64) % 2**128
    rng.bit_generator.state = saved
    return True


def normals(rng: Generator, rows: int, size: int) -> Array:
    out = np.empty((rows, size))
    return out if _draw(_normals, rng, out.ravel()) else rng.standard_normal(out.shape)


def uniforms(rng: Generator, rows: int, size: int) -> Array:
    """On [-1, 1)."""
    out = np.empty((rows, size))
    return out if _draw(_uniforms, rng, out.ravel()) else rng.uniform(-1, 1, out.shape)


def signs(rng: Generator, rows: int, chances: Array) -> Any:
    """+1 with each column's chance, or else -1."""
    out = np.empty((rows, chances.size), dtype=np.int8)
    return out if _draw(_signs, rng, chances, out) else 2 * (rng.random(out.shape) < chances) - 1
