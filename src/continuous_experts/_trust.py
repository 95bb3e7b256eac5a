"""Marks the algorithms and adversaries that are spared the engine's guards.

The engine gives a user's methods copies of its arrays, and checks all that comes back. The built-in
classes do without, because the tests show that they leave their arguments alone, that their gains
are in range, and that their bounds fall with eps and never with time.
"""

from typing import TypeVar

Class = TypeVar("Class", bound=type)

_TRUSTED: set[type] = set()


def trusted(cls: Class) -> Class:
    """Marks this one class. Its subclasses are guarded like anyone else's."""
    _TRUSTED.add(cls)
    return cls


def is_trusted(instance: object) -> bool:
    return type(instance) in _TRUSTED
