"""Finds named classes in the modules of a package, so that adding one edits no other file."""

import pkgutil
from collections.abc import Iterable
from functools import cached_property
from importlib import import_module
from importlib.util import find_spec
from numbers import Real
from pathlib import Path
from types import ModuleType
from typing import Generic, TypeVar

from ._files import visible_files

T = TypeVar("T")

LISTED_PACKAGES: set[str] = set()
"""Those whose whole list was asked for. A build needs to know, since a new file adds to a list."""


class Registry(Generic[T]):
    """The subclasses of `base` in a package that set a `name`. `noun` is for messages."""

    def __init__(self, package: str, base: type[T], noun: str) -> None:
        self._package = package
        self._base = base
        self._noun = noun
        self._looked_up: dict[str, type[T]] = {}

    @cached_property
    def classes(self) -> dict[str, type[T]]:
        """All of them, by name."""
        LISTED_PACKAGES.add(self._package)
        modules = pkgutil.iter_modules(import_module(self._package).__path__)
        return dict(sorted(self._defined_in(module.name for module in modules).items()))

    def resolve(self, choice: "str | T") -> T:
        """An instance as it is, or a new one of the class with that name."""
        if isinstance(choice, self._base):
            return choice
        if isinstance(choice, str) and (cls := self._find(choice)):
            return cls()
        if isinstance(choice, type) and issubclass(choice, self._base):
            name = choice.__name__
            raise ValueError(f"{name} is a class; give an instance of it, as in {name}()")
        if self._noun == "algorithm" and (isinstance(choice, type) or hasattr(choice, "update")):
            name = getattr(choice, "__name__", type(choice).__name__)
            raise ValueError(f"{name} is not a subclass of Algorithm; give adapt({name}) instead")
        raise ValueError(
            f"unknown {self._noun} {choice!r}; give an instance of {self._base.__name__}, "
            f"or one of: {', '.join(self.classes)}"
        )

    def module(self, name: str) -> ModuleType:
        """For the package's `__getattr__`, so that `adversaries.herd.Herd` needs no import."""
        if name.startswith("_") or not find_spec(f"{self._package}.{name}"):
            raise AttributeError(f"module {self._package!r} has no attribute {name!r}")
        return import_module(f"{self._package}.{name}")

    def _find(self, name: str) -> type[T] | None:
        """Imports only the files that set this name, so that a job depends on no other."""
        if name not in self._looked_up:
            folder = Path(import_module(self._package).__path__[0])
            setting = f'name = "{name}"'.encode(errors="replace")
            files = visible_files(folder, "*.py")
            homes = [path.stem for path in files if setting in path.read_bytes()]
            self._looked_up |= self._defined_in(homes)
        return self._looked_up.get(name) or self.classes.get(name)

    def _defined_in(self, modules: Iterable[str]) -> dict[str, type[T]]:
        found: dict[str, type[T]] = {}
        for module_name in modules:
            module = import_module(f"{self._package}.{module_name}")
            for cls in vars(module).values():
                is_defined_here = isinstance(cls, type) and cls.__module__ == module.__name__
                if not (is_defined_here and issubclass(cls, self._base)):
                    continue
                name = vars(cls).get("name")
                if name in found:
                    raise ValueError(f"{found[name]} and {cls} are both named {name!r}")
                if name:
                    found[name] = cls
        return found


class Named:
    """A name and parameters, for labelling results."""

    name = ""

    @property
    def label(self) -> str:
        """The class's own name: a subclass does not pass for its parent."""
        return vars(self).get("name") or vars(type(self)).get("name") or type(self).__name__

    @property
    def parameters(self) -> dict[str, object]:
        """The public attributes that JSON can hold."""
        found: dict[str, object] = {}
        for key, value in vars(self).items():
            plain = value.item() if isinstance(value, Real) and hasattr(value, "item") else value
            if not key.startswith("_") and isinstance(plain, bool | int | float | str | None):
                found[key] = plain
        return found
