"""An algorithm, an adversary or a covariance, as the config gives it: a name or a mapping."""

import json
import os
import re
import sys
from collections.abc import Iterable, Sequence
from copy import copy
from decimal import Decimal
from importlib import import_module
from inspect import isfunction
from typing import Any, NamedTuple

from .contents import ROOT

Given = str | dict[str, Any]

_LONGEST_STEM = 200  # bytes; most file systems allow 255, and the build adds endings
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?")
_SPECIAL_IN_PATHS = re.compile(r"[/\\{}<>\x00-\x1f]|^[.\s]|\s$")


class _Kind(NamedTuple):
    """By name, so that Snakemake need not import the library to plan a build."""

    package: str
    registry: str
    base: str
    """The class that its members extend."""


_KINDS = {
    "algorithms": _Kind("algorithms", "ALGORITHMS", "Algorithm"),
    "adversaries": _Kind("adversaries", "ADVERSARIES", "Adversary"),
    "covariances": _Kind("adversaries", "COVARIANCES", "Covariance"),
}


class Entry(NamedTuple):
    name: str
    rule: str
    """A built-in name, or module:Class."""
    parameters: dict[str, Any]

    @classmethod
    def of(cls, given: Given) -> "Entry":
        if isinstance(given, str):
            return cls(given, given, {})
        return cls(given["name"], given["rule"], given.get("parameters") or {})

    @property
    def given(self) -> Given:
        return self.name if self == Entry.of(self.name) else self._asdict()

    @property
    def stem(self) -> str:
        """Its name in paths. What would mean something there is percent-encoded."""
        return _SPECIAL_IN_PATHS.sub(lambda found: f"%{ord(found[0]):02X}", self.name)

    @property
    def module(self) -> str | None:
        """The user's, if it is not built in."""
        return self.rule.partition(":")[0] if ":" in self.rule else None


def search_path() -> list[str]:
    """Where a user's module is looked for: where the build runs, beside the Snakefile, and on."""
    return list(dict.fromkeys([os.getcwd(), str(ROOT), *sys.path]))


def build(given: Given, kind: str) -> Any:
    """An instance of that kind's base class, which labels its results with the entry's name."""
    library = __name__.partition(".")[0]
    names = _KINDS[kind]
    registry = getattr(import_module(f"{library}.{names.package}"), names.registry)
    if isinstance(given, str):
        return registry.resolve(given)
    entry = Entry.of(given)
    found = _imported(entry.rule) if entry.module else type(registry.resolve(entry.rule))
    base = getattr(import_module(library), names.base)
    if isinstance(found, base) and not entry.parameters:
        instance = copy(found)
    elif isfunction(found) or (isinstance(found, type) and issubclass(found, base)):
        instance = found(**entry.parameters)
    else:
        instance = None
    if not isinstance(instance, base):
        raise ValueError(
            f"{entry.rule} is not a subclass of continuous_experts.{names.base}, a function that "
            "returns an instance of one, or an instance with no `parameters` to set"
        )
    vars(instance)["name"] = entry.name
    return instance


def _imported(rule: str) -> object:
    """What module:Class names."""
    module, _, name = rule.partition(":")
    sys.path[:] = search_path()
    before = sys.dont_write_bytecode
    sys.dont_write_bytecode = True  # bytecode is dated to the second, and could outlive an edit
    try:
        found: object = import_module(module)
    finally:
        sys.dont_write_bytecode = before
    for part in name.split("."):
        found = getattr(found, part)
    return found


def collect(kind: str, listed: Sequence[Given], built_in: Sequence[str]) -> dict[str, Entry]:
    """All that the config lists of one kind, by stem. Raises a ValueError for a bad one.

    Once a mapping has defined a name, the name alone may stand for it.
    """
    mappings = [Entry.of(given) for given in listed if not isinstance(given, str)]
    bare_names = [Entry.of(given) for given in listed if isinstance(given, str)]
    found: dict[str, Entry] = {}
    for entry in mappings:
        if entry.name in built_in and entry.given != entry.name:
            raise ValueError(f"{entry.name!r} is a built-in name: give the entry another")
        if len(entry.stem.encode()) > _LONGEST_STEM:
            raise ValueError(f"the name {entry.name!r} is too long for a file")
        for other in found.values():  # some file systems ignore case
            if other.stem.casefold() == entry.stem.casefold() and other != entry:
                raise ValueError(f"two different {kind} are named {entry.name!r}")
        _try_to_build(entry, kind)
        found[entry.stem] = entry
    for entry in bare_names:
        if entry.stem not in found and entry.name not in built_in:
            choices = ", ".join(sorted(built_in))
            raise ValueError(f"{entry.name!r} is not among the {kind}: {choices}")
        found.setdefault(entry.stem, entry)
    return found


def _try_to_build(entry: Entry, kind: str) -> None:
    try:
        json.dumps(entry.parameters)  # as they reach the job
        build(entry._asdict(), kind)
    except (Exception, SystemExit) as error:  # it is the user's code that runs
        hints = "".join(map(hint_for_text, entry.parameters.values()))
        cause = f"{type(error).__name__}: {error}.{hints}"
        raise ValueError(f"{entry.name!r} ({entry.rule}) cannot be made. {cause}") from None


def hint_for_text(value: object) -> str:
    """For a number that has reached the config as text. It is empty for any other value."""
    if not (isinstance(value, str) and _NUMBER.fullmatch(value)):
        return ""
    in_full = f"{Decimal(value):f}"
    if in_full == value:
        return f" It was read as text: give {value} in a config file, and without quotes."
    return f" YAML reads {value} as text: write {in_full}."


def stems(listed: Iterable[Given]) -> list[str]:
    """In order, and each once."""
    return list(dict.fromkeys(Entry.of(given).stem for given in listed))
