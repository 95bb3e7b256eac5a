"""The reading of a table: each column's role, and the reason for it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple

from .options import Flags, Name, Options, merged, quoted


class Role(StrEnum):
    """What a column is for. The value is what the summary shows."""

    TARGET = "target"
    EXPERT = "expert"
    MODEL = "model"  # in a long table, the experts' names
    VALUE = "value"  # in a long table, their forecasts
    DATE = "dates"
    ISSUED = "issued"
    GROUP = "group"
    LEVEL = "level"
    # These describe a row, and are copied to the output.
    LABEL = "label"
    TEXT = "text"
    ROW_NUMBERS = "row numbers"
    CALENDAR = "follows from the date"
    COVARIATE = "no forecast"
    # These are not used at all.
    INTERVAL = "interval"
    PER_MODEL = "differs between models"
    EMPTY = "empty"
    UNUSABLE = "a model with no usable forecast"
    IGNORED = "ignored"
    NOT_CHOSEN = "not chosen"


GIVEN = "it was given"


class Decision(NamedTuple):
    """The role of one column, or of one model in a long table."""

    role: Role
    reason: str
    guessed: bool = False


class Guess(NamedTuple):
    """Something that was assumed, and could move a number."""

    message: str
    confirm: Flags
    """Flags that give the same reading, with no guess."""


@dataclass(frozen=True)
class Reading:
    """How a table was understood."""

    options: Options
    columns: Mapping[Name, Decision] = field(default_factory=dict)
    models: Mapping[Name, Decision] = field(default_factory=dict)
    """In a long table, the models about which there is something to say."""
    layout: str | None = None
    date: Name = None
    """The one of `dates` that puts the rows in order. None if none of them can."""
    row_keys: tuple[Name, ...] = ()
    """The columns that tell rows apart, where the dates do not."""
    other_guesses: tuple[Guess, ...] = ()
    """Those that are not about whether something is an expert."""
    hubs_unit: str | None = None
    """What a hub's tasks.json says that its horizons count."""

    def having(self, *roles: Role) -> list[Name]:
        return [name for name, decision in self.columns.items() if decision.role in roles]

    def role_of(self, column: Name) -> Role | None:
        return self.columns[column].role if column in self.columns else None

    def _only(self, role: Role) -> Name:
        return next(iter(self.having(role)), None)

    @property
    def target(self) -> Name:
        own = self._only(Role.TARGET)
        return self.options.target if own is None else own

    @property
    def model(self) -> Name:
        return self._only(Role.MODEL)

    @property
    def value(self) -> Name:
        return self._only(Role.VALUE)

    @property
    def issued(self) -> Name:
        return self._only(Role.ISSUED)

    @property
    def level(self) -> Name:
        return self._only(Role.LEVEL)

    @property
    def by(self) -> list[Name]:
        return self.having(Role.GROUP)

    @property
    def dates(self) -> list[Name]:
        return self.having(Role.DATE)

    @property
    def is_long(self) -> bool:
        return self.value is not None

    @property
    def groups(self) -> list[Name]:
        """Rows that agree in these columns are combined together."""
        return [*self.by, *self.having(Role.LEVEL)]

    @property
    def identity(self) -> list[Name]:
        """Rows that agree in these columns are about the same thing."""
        which = self.row_keys or self.dates
        issued, level = self.having(Role.ISSUED), self.having(Role.LEVEL)
        return list(dict.fromkeys([*self.by, *which, *issued, *level]))

    @property
    def has_timing(self) -> bool:
        """Whether it is said when outcomes become known."""
        said = (self.issued, self.options.delay, self.options.block)
        return any(part is not None for part in said)

    @property
    def candidates(self) -> Mapping[Name, Decision]:
        """The decisions about what could be an expert: models if it is long, or else columns."""
        return self.models if self.is_long else self.columns

    def assign(self, names: Iterable[Name], role: Role, reason: str) -> "Reading":
        """A copy in which these columns have this role."""
        decided = dict.fromkeys(names, Decision(role, reason))
        return replace(self, columns={**self.columns, **decided})

    def with_candidates(self, decided: Mapping[Name, Decision]) -> "Reading":
        if self.is_long:
            return replace(self, models={**self.models, **decided})
        return replace(self, columns={**self.columns, **decided})

    def with_guesses(self, *guesses: Guess) -> "Reading":
        new = [guess for guess in guesses if guess not in self.other_guesses]
        return replace(self, other_guesses=(*self.other_guesses, *new))

    # The views.

    def left_out(self) -> dict[Name, str]:
        """Why each column or model that holds no forecasts in use is no expert."""
        used = (Role.TARGET, Role.EXPERT, Role.VALUE)
        decisions = [*self.columns.items(), *self.models.items()]
        return {name: str(role) for name, (role, _, _) in decisions if role not in used}

    def explained(self) -> dict[str, dict[str, str | bool]]:
        """Each column's role and reason, for JSON."""
        return {
            str(name): {"role": str(role), "reason": reason, "guessed": guessed}
            for name, (role, reason, guessed) in self.columns.items()
        }

    def guesses(self) -> list[Guess]:
        """Those about timing come first, as ignoring a column of origins would hide them."""
        made = [*self._guesses_about_experts(), *self.other_guesses]
        return sorted(made, key=lambda guess: "delay" not in guess.confirm)

    def without_guesses(self) -> str:
        """The flags that repeat this reading with no guess."""
        given = {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in self.options.given().items()
        }
        confirmations = [guess.confirm for guess in self.guesses()]
        return self.options.spell(merged([given, *confirmations, {"strict": True}]))

    def _guesses_about_experts(self) -> Iterator[Guess]:
        alike: dict[Decision, list[Name]] = {}
        for name, decision in self.candidates.items():
            if decision.guessed:
                alike.setdefault(decision, []).append(name)
        for (role, reason, _), names in alike.items():
            keep = self.options.advice(keep=names)
            ignore = self.options.advice(ignore=names)
            if role == Role.EXPERT:
                said = f"Taken for an expert: {quoted(names)}, though {reason}."
                yield Guess(f"{said} Confirm with {keep}, or use {ignore}.", {"keep": names})
            else:
                said = f"Left out: {quoted(names)}, as {reason}."
                yield Guess(f"{said} Confirm with {ignore}, or use {keep}.", {"ignore": names})
