"""A digest of all that compiling a function would freeze: its code, and what it reads or calls.

It is taken from the objects in memory, since their files may have changed since they were imported.
No path goes into it, so a checkout can be moved.
"""

import hashlib
import pickle
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Protocol, runtime_checkable

import numpy as np

from .helpers import HELPERS

_LIBRARIES = {"math", "cmath", "builtins", "typing", "numba", "numpy", "llvmlite"}  # not followed
_HEX_DIGITS = 20  # enough never to collide, and short enough for a path on Windows
_Plain = int | float | complex | str | bytes | None | np.generic | np.dtype


@runtime_checkable
class Dispatcher(Protocol):
    """What `numba.njit` returns."""

    py_func: FunctionType
    targetoptions: dict[str, object]
    recompile: Callable[[], None]


class Fingerprint:
    def __init__(self, *values: object) -> None:
        self.dispatchers: list[Dispatcher] = []
        """The functions under `numba.njit` that were reached, each after those that it calls."""
        self._hash = hashlib.sha256()
        self._seen: list[object] = []
        self._add(values)
        self.digest = self._hash.hexdigest()[:_HEX_DIGITS]

    def _note(self, *facts: object) -> None:
        self._hash.update(repr(facts).encode())

    def _is_new(self, value: object) -> bool:
        if value in self._seen:
            self._note("again", self._seen.index(value))
            return False
        self._seen.append(value)
        return True

    def _add(self, value: object, names: tuple[str, ...] = ()) -> None:
        """`names` are those that the calling code uses, and so may be attributes of `value`."""
        if isinstance(value, _Plain):
            self._note(value)
        elif isinstance(value, np.ndarray):
            self._note(value.dtype, value.shape)
            self._hash.update(value.tobytes())
        elif isinstance(value, tuple | list):
            self._note(len(value), getattr(value, "_fields", None))
            for item in value:
                self._add(item, names)
        elif isinstance(value, set | frozenset):
            self._note(sorted(map(repr, value)))
        elif isinstance(value, ModuleType):
            self._add_module(value, names)
        elif isinstance(value, FunctionType):
            self._add_function(value)
        elif isinstance(value, type):
            self._add_class(value)
        elif isinstance(value, Dispatcher):
            self._add_dispatcher(value)
        elif hasattr(value, "__wrapped__"):
            self._add(value.__wrapped__, names)
        else:
            self._add_anything(value)

    def _add_module(self, module: ModuleType, names: tuple[str, ...]) -> None:
        self._note(module.__name__)
        if not _is_library(module.__name__) and self._is_new((module, names)):
            self._add([vars(module).get(name) for name in names], names)

    def _add_function(self, function: FunctionType) -> None:
        self._note(function.__module__, function.__qualname__)
        if _is_library(function.__module__) or not self._is_new(function):
            return
        self._add(HELPERS.get(function))
        codes = list(_with_inner_functions(function.__code__))
        for code in codes:
            self._note(code.co_code, code.co_names, code.co_argcount)
            self._add([one for one in code.co_consts if not isinstance(one, CodeType)])
        names = tuple(name for code in codes for name in code.co_names)
        enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
        read = [function.__globals__.get(name) for name in names]
        self._add([function.__defaults__, enclosed, read], names)

    def _add_class(self, cls: type) -> None:
        enum_members = [repr(member) for member in getattr(cls, "__members__", {}).values()]
        self._note(cls.__module__, cls.__qualname__, enum_members)
        self._note(getattr(cls, "_fields", None))
        is_ours = cls.__module__.partition(".")[0] == __name__.partition(".")[0]
        if not (is_ours or _is_library(cls.__module__)):  # a notebook may have defined it anew
            self._note(id(cls))

    def _add_dispatcher(self, dispatcher: Dispatcher) -> None:
        self._add(sorted(dispatcher.targetoptions.items()))
        self._add_function(dispatcher.py_func)
        if dispatcher not in self.dispatchers:
            self.dispatchers.append(dispatcher)

    def _add_anything(self, value: object) -> None:
        try:
            self._hash.update(pickle.dumps(value))
        except (pickle.PicklingError, TypeError, AttributeError, ValueError):
            self._note(id(value))


def _is_library(module_name: str | None) -> bool:
    return str(module_name).partition(".")[0] in _LIBRARIES


def _with_inner_functions(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_inner_functions(constant)
