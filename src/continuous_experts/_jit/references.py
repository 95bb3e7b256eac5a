"""How one compiled function hands its arrays to another that it knows only by address.

Numba passes an array as seven words, on the stack. With few experts, that would cost more than the
round. So a kernel gets one `Reference` to all its arrays. `addresses` has the compiled twins.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple


class Reference(NamedTuple):
    """In compiled code, one address."""

    value: Any


def refer_to(value: object) -> Reference:
    """The reference lasts until the function that made it returns."""
    return Reference(value)


def referred(reference: Reference) -> Any:
    return reference.value


class Signature(NamedTuple):
    """The types of a callback, given by example so that Numba need not be imported."""

    examples: Sequence[object]
    returns_bool: bool
