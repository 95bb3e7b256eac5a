"""The state kept between runs: every row seen so far, once, and how the table was understood.

Each run combines the whole history afresh. So it equals an unbroken run, and an outcome that
arrives late, or a cell that is corrected, falls into its proper place.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import pandas as pd
import xarray as xr

from ... import storage
from ...storage import Variables, labelled
from ..combination.settings import Settings
from ..reading.keys import is_blank
from ..reading.kinds import kind_of
from ..reading.options import Name, Options, find
from ..reading.periods import WORKED_OUT_ISSUE
from ..reading.roles import Decision, Reading, Role
from ..reading.sources import FILE_DATE
from ..reading.table import Table
from . import _released

KIND = "history of forecasts"
_SETTLING_ROWS = 20  # in fewer, a column's values say too little to fix its role for good


@dataclass
class SavedState:
    """What `--state` names."""

    table: Table
    """Its experts include the columns that were left out for their values."""
    loss: str | None = None
    tau: float | None = None
    lenient: bool = False
    """Whether it was begun by a release that asked for no timing."""

    @classmethod
    def after(
        cls, earlier: "SavedState | None", history: Table, reading: Reading, settings: Settings
    ) -> "SavedState":
        """The state after a run. Leaving out an expert that has played is for that run only."""
        options = reading.options
        if earlier is not None:
            ignore = tuple(name for name in options.ignore if not earlier.has_played(name))
            options = replace(options, ignore=ignore, experts=earlier.table.reading.options.experts)
        table = replace(history, reading=replace(reading, options=options))
        assert not callable(settings.loss)
        return cls(table, settings.loss, settings.tau, earlier is not None and earlier.lenient)

    def has_played(self, name: Name) -> bool:
        """Whether earlier runs combined this column or model."""
        reading = self.table.reading
        expert = find(name, self.table.experts)
        if expert is None or name in reading.options.ignore:
            return False
        return reading.role_of(expert) not in (Role.INTERVAL, Role.COVARIATE, Role.CALENDAR)

    def settled_roles(self) -> Mapping[Name, Decision]:
        return self.table.reading.columns if len(self.table) >= _SETTLING_ROWS else {}

    def options_with(self, given: Options) -> Options:
        """The remembered options and roles, except where this run's options say otherwise."""
        reading = self.table.reading
        if find(given.target, [reading.target]) is None:
            raise ValueError(
                f"the state is for the target {reading.target!r}, not {given.target!r}"
            )
        is_made_up = reading.issued in (WORKED_OUT_ISSUE, FILE_DATE)  # no file has such a column
        saved = replace(
            reading.options,
            model=reading.model,
            value=reading.value,
            by=tuple(reading.by),
            level=reading.level,
            issued=reading.options.issued if is_made_up else reading.issued,
        )
        wanted = (*given.experts, *given.keep)
        ignore = [name for name in saved.ignore if name not in wanted] + list(given.ignore)
        keep = [name for name in saved.keep if name not in given.ignore] + list(given.keep)
        return replace(
            Options.from_json(asdict(saved) | given.given()),
            ignore=tuple(dict.fromkeys(ignore)),
            keep=tuple(dict.fromkeys(given.keep if given.experts else keep)),
        )

    def has_no_forecasts_in(self, frame: pd.DataFrame) -> bool:
        """Whether today's file holds outcomes alone."""
        table, reading = self.table, self.table.reading
        if reading.is_long:
            if find(reading.value, frame.columns) is None:
                return True
            marker = find(reading.model or "output_type_id", frame.columns)
            return marker is None or bool(is_blank(frame[marker]).all())
        known = [reading.target, *table.keys.columns, *reading.options.ignore]
        others = [name for name in frame.columns if find(name, dict.fromkeys(known)) is None]
        return all(name not in table.experts and kind_of(frame[name]) for name in others)

    def reopened(self, options: Options) -> Table:
        """The saved rows alone, with their experts ready to be judged again."""
        reading = replace(self.table.reading, options=options, models={})
        if not reading.is_long:
            reading = reading.assign(self.table.experts, Role.EXPERT, "it holds numbers")
        return replace(self.table, reading=reading)

    def save(self, path: Path) -> None:
        table, reading = self.table, self.table.reading
        variables: Variables = {
            "forecast": (("t", "expert"), table.forecasts, "forecasts"),
            "outcome": ("t", table.outcomes, "outcome"),
        }
        for k, (name, column) in enumerate(table.keys.items()):
            variables[f"key_{k}"] = ("t", column.to_numpy(object), str(name))
        about = {
            "keys": list(table.keys.columns),
            "reading": {
                "options": asdict(reading.options),
                "columns": reading.columns,
                "layout": reading.layout,
                "date": reading.date,
                "row_keys": reading.row_keys,
            },
            "loss": self.loss,
            "tau": self.tau,
            "lenient": self.lenient,
        }
        coordinates = {"expert": table.experts.to_numpy(object)}
        dataset = xr.Dataset(labelled(variables), coordinates, {"table": json.dumps(about)})
        storage.save(dataset, path, KIND)

    @classmethod
    def load(cls, path: Path) -> "SavedState":
        saved = storage.load(path, KIND)
        about = json.loads(saved.attrs["table"])
        names = enumerate(about.get("keys", []))
        columns = {name: saved[f"key_{k}"].values.tolist() for k, name in names}
        table = Table(
            Reading(Options()),
            pd.DataFrame(columns, pd.RangeIndex(saved.sizes["t"]), dtype=object),
            pd.Index(saved["expert"].values.tolist(), dtype=object),
            saved["forecast"].values.copy(),
            saved["outcome"].values,
        )
        if "reading" not in about:
            return cls(_released.upgraded(table, saved), lenient=True)
        stored = about["reading"]
        table.reading = Reading(
            Options.from_json(stored["options"]),
            {
                name: Decision(Role(role), reason, guessed)
                for name, (role, reason, guessed) in stored["columns"].items()
            },
            layout=stored["layout"],
            date=stored["date"],
            row_keys=tuple(stored["row_keys"]),
        )
        return cls(table, about["loss"], about["tau"], about["lenient"])
