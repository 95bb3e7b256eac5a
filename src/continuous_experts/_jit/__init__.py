"""Code that runs as Python in a small job, and compiled by Numba in a large one.

    mode         which of the two it is
    helpers      `helper`, which marks a function for compiled code to call
    declare      `entry`, which marks one that Python calls
    references   how arrays reach a kernel; `addresses` compiles that
    adapter      kernels, which ask for arrays by name
    compiler     the only module that drives Numba; it is imported when first needed
    clock        time that leaves compiling out
    fingerprint  a digest that says when compiled code is out of date
    arrays, sums, vectors, pcg64   types, primitives and random numbers for kernels

Users import `continuous_experts.kernels` instead.
"""

from ._released import SCALAR, VECTOR, jit, jit_finite, jit_reduction, kernel
from .adapter import Kernel, builtin_kernel, compiled
from .arrays import Fields, Matrix, Signs, Whole
from .declare import entry, inline
from .helpers import helper

__all__ = [
    "SCALAR",
    "VECTOR",
    "Fields",
    "Kernel",
    "Matrix",
    "Signs",
    "Whole",
    "builtin_kernel",
    "compiled",
    "entry",
    "helper",
    "inline",
    "jit",
    "jit_finite",
    "jit_reduction",
    "kernel",
]
