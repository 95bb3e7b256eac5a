"""Reads a user's table: which columns are experts, which is the target, and which describe rows."""

import re
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..combination.course import LARGEST
from ..combination.dates import is_date
from ..combination.roles import Roles, recognise
from ..combination.table import Table
from ..combination.timing import TIME
from . import cells
from .columns import Body, Column, read_body, rows_of
from .sheets import open_sheet, tidy

_ROW_NUMBER = re.compile(r"|unnamed: ?\d+(\.\d+)?|\.\.\.1")
_COUNTER = re.compile(
    r"x|v1|#|id|index|level_0|row|rows?[ _]?names?|no\.?|nr|n|t|step|round|period"
)
_COUNTED_TIME = re.compile(r"(.*[ _.])?(day|week|month|year)")
_CALENDAR = {"year": (1000, 2999), "quarter": (1, 4), "month": (1, 12), "week": (0, 53),
             "day": (1, 366), "weekday": (0, 7), "hour": (0, 24), "minute": (0, 59)}  # fmt: skip

LeftOut = dict[str, str]  # why each column is no expert


class Reader:
    """One file. Its header is known at once, so that it can say what kind of file this is."""

    def __init__(
        self, files: ExitStack, path: Path, options: Namespace, progress: Callable[[int, int], None]
    ) -> None:
        self.path, self.options, self.progress = path, options, progress
        main = path == options.file
        wanted = None if main and options.outcomes else options.target
        self.sheet = open_sheet(
            files, path, wanted, options.encoding, options.sheet if main else None
        )
        self.rows = rows_of(self.sheet) if self.sheet.frame is None else iter(())
        self.titles = [Column(name, k).title for k, name in enumerate(self.sheet.header)]

    def has(self, name: str) -> bool:
        return tidy(name).casefold() in map(str.casefold, self.titles)

    def find(self, name: str) -> str:
        for fold in (str, str.casefold):
            matches = [title for title in self.titles if fold(title) == fold(tidy(name))]
            if len(matches) > 1:
                raise ValueError(f"more than one column is named {name!r}")
            if matches:
                return matches[0]
        raise ValueError(f"there is no column {name!r}; there are: {', '.join(self.titles)}")

    def _body(self, as_text: list[str], target: str | None, ignored: list[str]) -> Body:
        def blank() -> list[Column]:
            pairs = enumerate(zip(self.sheet.header, self.titles, strict=True))
            return [
                Column(name, k, title in as_text, title == target) for k, (name, title) in pairs
            ]

        skipped = {k for k, title in enumerate(self.titles) if title in ignored}
        body = read_body(self.sheet, self.rows, blank, skipped, self.options.decimal, self.progress)
        if not body.numbers:
            raise ValueError(f"{self.path} has a header and no rows")
        return body

    def outcomes(self, keys: list[str]) -> Table:
        """The target, with those columns that could join it to a table that has these keys."""
        target, spelling = self.find(self.options.target), {key.casefold(): key for key in keys}
        shared = [
            title for title in self.titles if title.casefold() in spelling and title != target
        ]
        body = self._body(shared, target, [])
        column = body.columns[self.titles.index(target)]
        _require_numbers(body, [column], column)
        found = {
            spelling.get(c.title.casefold(), c.title): body.text(c)
            for c in body.columns
            if c.title in shared or (c.all_dates and c.first_word)
        }
        nothing = np.empty((len(body.numbers), 0))
        frame = pd.DataFrame(found, pd.RangeIndex(len(nothing)), dtype=object)
        return Table(Roles(), frame, pd.Index([]), nothing, body.of(column).copy())

    def _roles(self, given: Roles) -> Roles:
        single = {k: getattr(given, k) for k in ("issued", "model", "value", "level")}
        found = {k: name and self.find(name) for k, name in single.items()}
        lists = {k: list(dict.fromkeys(map(self.find, getattr(given, k)))) for k in ("by", "label")}
        ignored = list(map(self.find, self.options.ignore))
        usable = [title for title in self.titles if title not in ignored]
        return recognise(usable, replace(given, **found, **lists))  # type: ignore[arg-type]

    def forecasts(self, given: Roles) -> tuple[Table, LeftOut]:
        options, roles = self.options, self._roles(given)
        long, ignored = roles.value is not None, list(map(self.find, options.ignore))
        chosen = [] if long else list(map(self.find, options.experts))
        target = self.find(options.target) if self.has(options.target) else None
        if options.outcomes and target in (roles.value, *roles.named):
            target = None  # the same name means something else here
        if target and target in [*chosen, *ignored, *roles.named, roles.value]:
            raise ValueError(f"{target!r} is the target, and can be nothing else")
        roles.target = target or options.target
        as_text = (
            [t for t in self.titles if t not in (target, roles.value)] if long else roles.named
        )
        body = self._body(as_text, target, ignored)

        reasons = dict.fromkeys(roles.label, "label") | dict.fromkeys(roles.dates, "dates")
        reasons |= dict.fromkeys(roles.by, "group") | dict.fromkeys(ignored, "ignored")
        reasons |= {getattr(roles, role): role for role in ("issued", "level", "model")}
        why: dict[int, str] = {}
        for column in body.columns:
            title = column.title
            if title in (target, roles.value) or (title in chosen and title not in reasons):
                continue
            reason = reasons.get(title) or ("interval" if roles.is_interval(title) else None)
            if reason in (None, "label"):
                own = _why_no_expert(column, body, strict=not (long or reason or chosen))
                reason = own if own == "dates" else reason or own
            if reason := reason or ("label" if long else "not chosen" if chosen else None):
                why[column.position] = reason

        def having(*kinds: str) -> list[Column]:
            return [column for column in body.columns if why.get(column.position) in kinds]

        roles.dates = roles.dates or [column.title for column in having("dates")]
        keys = having("label", "dates", "group", "issued", "level", "model", "text")
        keys += [c for c in having("row numbers") if not long and (c.name or not keys)]
        outcome = body.columns[self.titles.index(target)] if target else None
        experts = [c for c in body.columns if c is not outcome and c.position not in why]
        _require_numbers(body, [*([outcome] if outcome else []), *experts], outcome, chosen)
        names = pd.Index([column.title for column in experts + keys], dtype=object)
        if names.has_duplicates:
            raise ValueError(f"more than one column is named {names[names.duplicated()][0]!r}")

        index = pd.RangeIndex(1, len(body.numbers) + 1)
        frame = pd.DataFrame({c.title: body.text(c) for c in keys}, index, dtype=object)
        outcomes = body.of(outcome).copy() if outcome else np.full(len(index), np.nan)
        table = Table(roles, frame, names[: len(experts)], body.extract(experts), outcomes)
        return table, {c.title: why[c.position] for c in body.columns if c.position in why}


def _why_no_expert(column: Column, body: Body, strict: bool) -> str | None:
    name = column.name.casefold()
    if not column.has_numbers:
        if not column.first_word:
            return "empty"
        dated = [] if column.all_dates else [is_date(text) for text in column.text]
        if column.all_dates or 2 * sum(dated) > sum(map(bool, column.text)):
            for row, text, fits in zip(body.numbers, column.text, dated, strict=False):
                if not fits and cells.number(text, ".") is None:  # such as a row of totals
                    raise column.complaint(row, text, "is not a date like the others")
            return "dates"
        if strict and cells.WITH_UNIT.fullmatch(tidy(column.first_word[1])):
            raise column.complaint(
                *column.first_word, "is not a number; remove the unit, or --ignore the column"
            )
        return "text"
    suggestive = any(form.fullmatch(name) for form in (_ROW_NUMBER, _COUNTER, TIME, _COUNTED_TIME))
    if column.first_word or not (suggestive or name in (*_CALENDAR, "label")):
        return None
    values = body.of(column)
    if np.isnan(values).any():
        return None
    whole, steps = (values == np.rint(values)).all(), np.diff(values)
    if whole and (_ROW_NUMBER.fullmatch(name) or (name == "label" and (steps > 0).all())):
        return "row numbers"
    counts = (steps == 1).all() and (steps.size > 1 or values[0] in (0, 1))
    if whole and counts and _COUNTER.fullmatch(name):
        return "row numbers"
    low, high = _CALENDAR.get(name, (1, 0))
    if whole and low <= values.min() and values.max() <= high:
        return "dates"
    # Serial numbers of days or seconds. "last_week" may well be a forecast, so it must tick evenly.
    if TIME.fullmatch(name):
        in_order = (steps >= 0).all() or (steps <= 0).all()
        return "dates" if in_order or (whole and not name.endswith("time")) else None
    return "dates" if _COUNTED_TIME.fullmatch(name) and counts and steps.size > 1 else None


def _require_numbers(
    body: Body, columns: list[Column], target: Column | None, chosen: list[str] | None = None
) -> None:
    for column in columns:
        if column.first_word:
            hint = "; correct or empty the cell. If these are no forecasts, use --ignore or --by"
            raise column.complaint(
                *column.first_word, "is not a number" + ("" if column is target else hint)
            )
        if not column.name and column.title not in (chosen or []):
            raise ValueError(
                f"column {column.position + 1} has numbers and no name: "
                f"name it, or --ignore '{column.title}'"
            )
    values = body.values[: len(body.numbers)]
    sizes = np.fmax(np.fmax.reduce(values), -np.fmin.reduce(values))
    for column in columns:
        if sizes[column.position] > LARGEST:
            row = int(np.nanargmax(np.abs(body.of(column))))
            raise column.complaint(body.numbers[row], body.of(column)[row], "is too large")
