"""Random numbers for the built-in adversaries. They are NumPy's own, bit for bit.

A large job takes them from `_jit/pcg64.py`, which makes the same numbers two or three times sooner.
"""

from types import ModuleType

import numpy as np
from numpy.random import PCG64, Generator

from .._checks import Array
from .._jit import Matrix, Signs
from .._jit.mode import in_python


def _compiled(rng: Generator) -> ModuleType | None:
    """The compiled generator, if it can stand in for this one."""
    if in_python() or type(rng.bit_generator) is not PCG64:
        return None
    from .._jit import pcg64

    return pcg64 if pcg64.HAS_TABLES else None


def normals(rng: Generator, rows: int, size: int) -> Matrix:
    compiled = _compiled(rng)
    if not compiled:
        return rng.standard_normal((rows, size))
    out = np.empty((rows, size))
    compiled.draw(compiled.fill_normals, rng, out.ravel())
    return out


def uniforms(rng: Generator, rows: int, size: int) -> Matrix:
    """On [-1, 1)."""
    compiled = _compiled(rng)
    if not compiled:
        return rng.uniform(-1, 1, (rows, size))
    out = np.empty((rows, size))
    compiled.draw(compiled.fill_uniforms, rng, out.ravel())
    return out


def signs(rng: Generator, rows: int, chances: Array) -> Signs:
    """+1 with each column's chance, or else -1."""
    compiled = _compiled(rng)
    if not compiled:
        wins = rng.random((rows, chances.size)) < chances
        return np.where(wins, 1, -1).astype(np.int8)
    out = np.empty((rows, chances.size), dtype=np.int8)
    compiled.draw(compiled.fill_signs, rng, chances, out)
    return out
