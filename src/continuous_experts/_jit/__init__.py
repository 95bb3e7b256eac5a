"""Compiled code: how it is declared, cached on disk, and run."""

from .decorators import inline, jit, jit_finite, jit_reduction
from .kernels import (
    SCALAR,
    VECTOR,
    Fields,
    Kernel,
    Matrix,
    Program,
    Signs,
    Whole,
    compiled,
    kernel,
)

__all__ = [
    "SCALAR",
    "VECTOR",
    "Fields",
    "Kernel",
    "Matrix",
    "Program",
    "Signs",
    "Whole",
    "compiled",
    "inline",
    "jit",
    "jit_finite",
    "jit_reduction",
    "kernel",
]
