"""What a table's columns are for: as the user says, and as the field's usual layouts imply."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from .cells import tidy

_ISSUED = ("cutoff", "reference_date", "origin_date", "forecast_date")
DATED = ("ds", "target_end_date", "target_date", "date")


@dataclass
class Roles:
    target: Any = None
    issued: Any = None
    by: list[Any] = field(default_factory=list)
    model: Any = None
    value: Any = None
    level: Any = None
    delay: int | None = None
    block: int | None = None
    label: list[Any] = field(default_factory=list)
    """The columns that identify a row, if the dates and the columns above do not."""
    dates: list[Any] = field(default_factory=list)
    """The columns that say what time a row is about."""
    clock: Any = None
    """The one of those that the user named, or that a long table counts its rows by."""
    layout: str | None = None
    flags: bool = False
    """Whether messages should name the command line's flags, and not Python's keywords."""
    ignore: list[Any] = field(default_factory=list)
    experts: list[Any] = field(default_factory=list)
    """If given, the only ones."""
    known: dict[Any, str] = field(default_factory=dict)
    """What earlier rows showed a column to be: an "expert", a "key" or a "label"."""

    @property
    def groups(self) -> list[Any]:
        return [*self.by, *_given(self.level)]

    @property
    def identity(self) -> list[Any]:
        return list(
            dict.fromkeys([*self.by, *(self.label or self.dates), *_given(self.issued, self.level)])
        )

    @property
    def named(self) -> list[Any]:
        """Every column that is known to hold neither forecasts nor outcomes."""
        return list(dict.fromkeys([*self.identity, *self.dates, *_given(self.model)]))

    def option(self, name: str, column: Any = "COLUMN") -> str:
        return f"--{name} {shlex.quote(str(column))}" if self.flags else f"{name}={column!r}"


def _given(*columns: Any) -> list[Any]:
    return [column for column in columns if column is not None]


def find(name: Any, columns: Sequence[Any], required: bool = True) -> Any:
    """The column of that name, whatever its case and spaces."""
    for fold in (lambda title: title, tidy, lambda title: tidy(title).casefold()):
        matches = [column for column in columns if fold(column) == fold(name)]
        if len(matches) > 1:
            raise ValueError(f"more than one column is named {name!r}")
        if matches:
            return matches[0]
    if required:
        raise ValueError(f"there is no column {name!r}; there are: {', '.join(map(str, columns))}")
    return None


def recognise(columns: Sequence[Any], roles: Roles) -> Roles:
    """Fills in what the user left unsaid, if the columns are those of a known layout."""
    ignored = [found for name in roles.ignore if (found := find(name, columns, False)) is not None]
    roles = replace(roles, by=[name for name in roles.by if name not in ignored])
    for role in ("issued", "model", "value", "level", "clock"):
        if (name := getattr(roles, role)) is not None:
            setattr(roles, role, find(name, columns))
    for role in ("by", "label"):
        setattr(roles, role, list(dict.fromkeys(find(n, columns) for n in getattr(roles, role))))
    roles.dates = _given(roles.clock)
    columns = [column for column in columns if column not in ignored]

    def first(*names: str) -> str | None:
        return next((name for name in names if name in columns), None)

    usual: dict[str, Any] = {"issued": first(*_ISSUED), "dates": _given(first(*DATED))}
    if first("output_type") and first("output_type_id") and first("value"):
        usual |= {"layout": "hubverse", "model": first("model_id", "model"), "value": "value"}
        usual["level"] = "output_type_id"
    elif first("predicted") and first("model") and roles.value in (None, "predicted"):
        if first("sample_id"):
            raise ValueError("these forecasts are samples: turn them into quantiles or means first")
        usual |= {"layout": "scoringutils", "model": "model", "value": "predicted"}
        usual["level"] = first("quantile_level", "quantile")
    elif first("ds") and first("unique_id", "cutoff"):
        usual |= {"layout": "Nixtla", "issued": first("cutoff"), "by": _given(first("unique_id"))}
    else:
        usual = {}
    roles = replace(roles, **{k: v for k, v in usual.items() if getattr(roles, k) in (None, [])})

    if roles.layout != "hubverse" and (roles.model is None) != (roles.value is None):
        raise ValueError(
            f"a long table needs both {roles.option('model')} and {roles.option('value')}"
        )
    parts = _given(roles.issued, roles.model, roles.value, roles.level, *dict.fromkeys(roles.by))
    if twice := [column for column in parts if parts.count(column) > 1]:
        raise ValueError(f"the column {twice[0]!r} is given two roles")
    return roles
