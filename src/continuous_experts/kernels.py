"""All that is needed to write a compiled rule, adversary or covariance process.

A kernel is a function of one game that Numba compiles. It asks for arrays by the names of its
parameters, and writes its result into one of them. `Array` annotates a vector of floats, and
`Matrix` a matrix. docs/extending.md lists what each kind of kernel may ask for.
"""

from ._checks import Array
from ._jit import Fields, Matrix, compiled, inline
from ._jit.compiler import register_helpers
from ._jit.sums import dot, total
from ._jit.vectors import exp, expm1, top
from .adversaries.base import CompiledAdversary, CompiledCovariance, constant
from .algorithms.base import CompiledAlgorithm, never_falls

register_helpers()  # so that `exp` and the others also work under a user's own `numba.njit`

__all__ = [
    "Array",
    "CompiledAdversary",
    "CompiledAlgorithm",
    "CompiledCovariance",
    "Fields",
    "Matrix",
    "compiled",
    "constant",
    "dot",
    "exp",
    "expm1",
    "inline",
    "never_falls",
    "top",
    "total",
]
