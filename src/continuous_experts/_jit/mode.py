"""Chooses between running our kernels as Python and compiling them.

Compiling takes seconds, and in that time Python plays thousands of rounds. So a small job runs the
kernels' own source, and never imports Numba. The choice depends on the job's size alone, and not on
a clock or on what is cached, so the same call always gives the same numbers.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

_DISABLED_AT_START = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")

_ROUND_COST = 16  # in Python, a round's fixed cost is about that of this many more experts
_SMALL_JOB = 40_000  # expert-rounds, which Python plays in a few tenths of a second

# None outside any job.
_in_python: ContextVar[bool | None] = ContextVar("in_python", default=None)


def most_small_rounds(n: int) -> int:
    """The most rounds of n experts that make a small job."""
    return _SMALL_JOB // (n + _ROUND_COST)


@contextmanager
def job(small: bool) -> Iterator[None]:
    """Runs a block in Python if it is small. Where jobs are nested, the outermost decides."""
    outer = _in_python.get()
    token = _in_python.set(small if outer is None else outer)
    try:
        yield
    finally:
        _in_python.reset(token)


@contextmanager
def always_compiled() -> Iterator[None]:
    """For heavy work within a job that may be small."""
    token = _in_python.set(False)
    try:
        yield
    finally:
        _in_python.reset(token)


def sized_job(rounds: int, n: int) -> AbstractContextManager[None]:
    """A `job` of that many rounds of n experts."""
    return job(small=rounds <= most_small_rounds(n))


def jit_is_disabled() -> bool:
    """By NUMBA_DISABLE_JIT, or by a program that has set `numba.config.DISABLE_JIT`."""
    config = sys.modules.get("numba.core.config")
    return bool(getattr(config, "DISABLE_JIT", _DISABLED_AT_START))


def in_python() -> bool:
    """Outside any job, code is compiled."""
    return _in_python.get() or jit_is_disabled()


def compiled_if_large(rounds: int, n: int) -> AbstractContextManager[None]:
    """For a job whose parts would each choose for themselves, and would each look small.

    A small one is left to its parts, since a resumed learner may be past its small rounds.
    """
    return job(small=False) if rounds > most_small_rounds(n) else nullcontext()
