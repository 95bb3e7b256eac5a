"""Compiled code: how it is declared, cached on disk, and called. Users import `kernels` instead."""

from .adapter import Kernel, compiled, kernel
from .arrays import SCALAR, VECTOR, Fields, Matrix, Signs, Whole
from .decorators import entry, inline, jit, jit_finite, jit_reduction, loop, spliced

__all__ = [
    "SCALAR",
    "VECTOR",
    "Fields",
    "Kernel",
    "Matrix",
    "Signs",
    "Whole",
    "compiled",
    "entry",
    "inline",
    "jit",
    "jit_finite",
    "jit_reduction",
    "kernel",
    "loop",
    "spliced",
]
