"""A clock that counts this thread's work, and stands still while code is compiled.

So neither a first use nor a busy machine makes a rule look slow.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import thread_time


class _Stopped(threading.local):
    seconds = 0.0


_stopped = _Stopped()


def now() -> float:
    """In seconds, from no particular start."""
    return thread_time() - _stopped.seconds


@contextmanager
def stopped() -> Iterator[None]:
    started = now()
    try:
        yield
    finally:
        _stopped.seconds += now() - started
