"""An algorithm, an adversary or a covariance, as the config gives it: a name or a mapping."""

import json
import os
import re
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Any, NamedTuple

Given = str | dict[str, Any]

_KINDS = {  # where the registry of each kind is, and the class that its members extend
    "algorithms": ("algorithms", "ALGORITHMS", "Algorithm"),
    "adversaries": ("adversaries", "ADVERSARIES", "Adversary"),
    "covariances": ("adversaries", "COVARIANCES", "Covariance"),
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
        special = r"[/\\{}<>\x00-\x1f]|^[.\s]|\s$"
        return re.sub(special, lambda found: f"%{ord(found[0]):02X}", self.name)

    @property
    def module(self) -> str | None:
        """The user's, if it is not built in."""
        return self.rule.partition(":")[0] if ":" in self.rule else None


def search_path() -> list[str]:
    return [os.getcwd(), *sys.path]


def build(given: Given, kind: str) -> Any:
    """An instance, which labels its results with the entry's name."""
    entry, (room, registry_name, base) = Entry.of(given), _KINDS[kind]
    package = __name__.split(".")[0]
    registry = getattr(import_module(f"{package}.{room}"), registry_name)
    if isinstance(given, str):
        return registry.resolve(given)
    made = _imported(entry.rule) if entry.module else type(registry.resolve(entry.rule))
    if not (isinstance(made, type) and issubclass(made, getattr(import_module(package), base))):
        raise ValueError(f"{entry.rule} is not a subclass of continuous_experts.{base}")
    instance = made(**entry.parameters)
    vars(instance)["name"] = entry.name
    return instance


def _imported(rule: str) -> Any:
    module, _, name = rule.partition(":")
    if os.getcwd() not in sys.path:
        sys.path.insert(0, os.getcwd())
    # Bytecode is dated to the second, so it could outlive a quick edit.
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        found: Any = import_module(module)
    finally:
        sys.dont_write_bytecode = before
    for part in name.split("."):
        found = getattr(found, part)
    return found


def collect(kind: str, listed: Iterable[Given], built_in: Iterable[str]) -> dict[str, Entry]:
    """All that the config lists of one kind, by stem. Raises a ValueError for a bad one.

    Once a mapping has defined a name, the name alone may stand for it.
    """
    found: dict[str, Entry] = {}
    listed, built_in = list(listed), sorted(built_in)
    for entry in (Entry.of(given) for given in listed if not isinstance(given, str)):
        if entry.name in built_in and entry.given != entry.name:
            raise ValueError(f"{entry.name!r} is a built-in name: give the entry another")
        if len(entry.stem.encode()) > 200:
            raise ValueError(f"the name {entry.name!r} is too long for a file")
        for other in found.values():  # some file systems ignore case
            if other.stem.casefold() == entry.stem.casefold() and other != entry:
                raise ValueError(f"two different {kind} are named {entry.name!r}")
        try:
            json.dumps(entry.parameters)
            build(entry._asdict(), kind)
        except (Exception, SystemExit) as error:  # it is the user's code that runs
            cause = f"{type(error).__name__}: {error}"
            raise ValueError(f"{entry.name!r} ({entry.rule}) cannot be made. {cause}") from None
        found[entry.stem] = entry
    for entry in (Entry.of(given) for given in listed if isinstance(given, str)):
        if entry.stem not in found and entry.name not in built_in:
            raise ValueError(f"{entry.name!r} is not among the {kind}: {', '.join(built_in)}")
        found.setdefault(entry.stem, entry)
    return found


def stems(listed: Iterable[Given]) -> list[str]:
    return list(dict.fromkeys(Entry.of(given).stem for given in listed))
