"""What the user said about a table, and how to advise them to say more."""

import shlex
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from .cells import tidy

Name = Hashable  # of a column or a model: text in a file, but anything in a data frame
Flags = Mapping[str, object]  # fields of `Options`, with values for them

# On the command line these add to what was given before. In Python a keyword replaces it.
_CUMULATIVE = ("by", "label", "ignore", "keep", "missing", "where")


@dataclass(frozen=True)
class Options:
    """The command line's flags, or Python's keywords. `combine` documents each."""

    target: Name = None
    model: Name = None
    value: Name = None
    by: tuple[Name, ...] = ()
    level: Name = None
    label: tuple[Name, ...] = ()
    where: tuple[tuple[Name, str], ...] = ()
    experts: tuple[Name, ...] = ()
    ignore: tuple[Name, ...] = ()
    keep: tuple[Name, ...] = ()
    missing: tuple[float, ...] = ()
    date: Name = None
    period: str | None = None
    issued: Name = None
    lead: Name = None
    lead_unit: str | None = None
    delay: int | None = None
    block: int | None = None
    command_line: bool = False
    """Whether advice is written as flags, and not as keywords."""

    @classmethod
    def from_json(cls, values: Mapping[str, Any]) -> "Options":
        """From fields that have lists in place of tuples."""
        frozen: dict[str, Any] = {
            name: tuple(v) if isinstance(v, list) else v for name, v in values.items()
        }
        frozen["where"] = tuple(map(tuple, frozen["where"]))
        return cls(**frozen)

    def given(self) -> dict[str, object]:
        """Those that were set."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        del values["command_line"]
        return {name: value for name, value in values.items() if value not in (None, ())}

    def advice(self, **flags: object) -> str:
        """What to add to the call, between backticks: `--by shop`, or `by='shop'`."""
        if not self.command_line:
            flags = {name: self._with_given(name, value) for name, value in flags.items()}
        return f"`{self.spell(flags)}`"

    def spell(self, flags: Flags) -> str:
        if self.command_line:
            return " ".join(_as_flag(name, value) for name, value in flags.items())
        return ", ".join(_as_keyword(name, value) for name, value in flags.items())

    def _with_given(self, name: str, value: object) -> object:
        return [*getattr(self, name), *as_list(value)] if name in _CUMULATIVE else value


def outcomes_flag(options: Options) -> str:
    return "--outcomes" if options.command_line else "outcomes="


def as_list(value: object) -> list[object]:
    """A list stands for several values. A tuple is one: the name of a two-level column."""
    return value if isinstance(value, list) else [value]


def merged(several: Iterable[Flags]) -> dict[str, object]:
    """Flags that say all that these do."""
    together: dict[str, object] = {}
    for flags in several:
        for name, value in flags.items():
            if name in _CUMULATIVE:
                earlier = as_list(together.get(name, []))
                value = list(dict.fromkeys([*earlier, *as_list(value)]))
            together[name] = value
    return together


def _as_flag(name: str, value: object) -> str:
    flag = "--" + name.replace("_", "-")
    if value is True:
        return flag
    words = [_as_word(item) for item in as_list(value)]
    if any(word.startswith("-") for word in words):  # it would be taken for a flag
        return " ".join(f"{flag}={shlex.quote(word)}" for word in words)
    return f"{flag} {shlex.join(words)}"


def _as_word(value: object) -> str:
    if isinstance(value, tuple):  # a condition of --where
        return "=".join(map(str, value))
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _as_keyword(name: str, value: object) -> str:
    values = as_list(value)
    if name == "where":
        wanted: dict[Name, list[str]] = {}
        for condition in values:
            assert isinstance(condition, tuple)
            wanted.setdefault(condition[0], []).append(condition[1])
        return f"where={wanted!r}"
    single = len(values) == 1 and not (name in _CUMULATIVE and isinstance(values[0], tuple))
    return f"{name}={values[0] if single else values!r}"


def title(name: Name) -> str:
    """A name as text. The two-level column ("a", 0.05) is a_0.05, and ("y", "") is y."""
    parts = [tidy(part) for part in (name if isinstance(name, tuple) else [name])]
    if len(parts) > 1:
        parts = [part for part in parts if part and not part.startswith("Unnamed: ")]
    return "_".join(parts)


def find(name: Name, names: Iterable[Name]) -> Name:
    """The one of `names` that is meant, whatever its case and spaces; or None."""
    names = list(names)
    for fold in (lambda exact: exact, title, lambda other: title(other).casefold()):
        wanted = fold(name)
        matches = [other for other in names if fold(other) == wanted]
        if len(matches) > 1:
            raise ValueError(f"more than one column is named {name!r}")
        if matches:
            return matches[0]
    return None


def require(name: Name, columns: Iterable[Name]) -> Name:
    """The same, for a column that must be there."""
    columns = list(columns)
    found = find(name, columns)
    if found is None:
        raise ValueError(f"there is no column {name!r}; there are: {', '.join(map(str, columns))}")
    return found


def quoted(names: Iterable[Name]) -> str:
    return ", ".join(map(repr, names))
