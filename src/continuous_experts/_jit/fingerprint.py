"""A digest of all that compiling a function would freeze: its code, and what it reads or calls.

It is taken from the objects in memory, since their files may have changed since they were imported.
"""

import hashlib
import pickle
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = {"math", "cmath", "builtins", "typing", "numba", "numpy", "llvmlite"}


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


class Fingerprint:
    def __init__(self, *values: Any) -> None:
        self.helpers: list[Any] = []
        """The compiled functions that are reached, each after those that it calls."""
        self._hash, self._seen = hashlib.sha256(), list[Any]()
        self._add(values, ())
        self.digest = self._hash.hexdigest()[:32]

    def _note(self, *facts: object) -> None:
        self._hash.update(repr(facts).encode())

    def _is_new(self, value: Any) -> bool:
        if value in self._seen:
            self._note("again", self._seen.index(value))
            return False
        self._seen.append(value)
        return True

    def _add(self, value: Any, names: tuple[str, ...]) -> None:
        """`names` are those that the code in hand uses, and so may be attributes of `value`."""
        if isinstance(value, int | float | complex | str | bytes | None | np.generic | np.dtype):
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
        elif hasattr(value, "py_func"):  # from numba.njit
            self._add(sorted(value.targetoptions.items()), ())
            self._add_function(value.py_func)
            self.helpers += [value] * (value not in self.helpers)
        elif isinstance(value, type):
            members = [repr(member) for member in getattr(value, "__members__", {}).values()]
            self._note(value.__module__, value.__qualname__, members)
            if value.__module__.partition(".")[0] not in _LIBRARIES:
                self._note(getattr(value, "_fields", None), id(value))
        elif hasattr(value, "__wrapped__"):
            self._add(value.__wrapped__, names)
        else:
            try:
                self._hash.update(pickle.dumps(value))
            except (pickle.PicklingError, TypeError, AttributeError, ValueError):
                self._note(id(value))

    def _add_module(self, module: ModuleType, names: tuple[str, ...]) -> None:
        self._note(module.__name__)
        if module.__name__.partition(".")[0] not in _LIBRARIES and self._is_new((module, names)):
            self._add([vars(module).get(name) for name in names], names)

    def _add_function(self, function: FunctionType) -> None:
        self._note(function.__module__, function.__qualname__)
        if str(function.__module__).partition(".")[0] in _LIBRARIES or not self._is_new(function):
            return
        codes = list(_nested(function.__code__))
        names = tuple(name for code in codes for name in code.co_names)
        for code in codes:
            self._note(code.co_code, code.co_names, code.co_argcount)
            self._add([c for c in code.co_consts if not isinstance(c, CodeType)], ())
        enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
        read = [function.__globals__.get(name) for name in names]
        self._add([function.__defaults__, enclosed, read], names)
