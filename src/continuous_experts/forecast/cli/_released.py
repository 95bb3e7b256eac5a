"""State files from earlier releases, which stored no `Reading`."""

import json
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from ..reading.keys import as_text
from ..reading.kinds import is_time_of_day, quantities
from ..reading.names import name_codes, respelt
from ..reading.options import Options
from ..reading.roles import Reading, Role
from ..reading.table import Table
from ..reading.timing import choose_date

_LABEL = "row"  # version 1 kept one label for each row, and not the names of its columns
_REASON = "the state has it so"


def upgraded(table: Table, saved: xr.Dataset) -> Table:
    """The saved rows, with the reading that their roles amount to."""
    about = json.loads(saved.attrs["table"])
    if saved.attrs["format_version"] == 1:
        if about["labelled"]:
            table.keys[_LABEL] = pd.Series(saved.indexes["t"].astype(str), dtype=object)
        roles = {"target": about["target"], "dates": list(table.keys.columns)}
    else:
        roles = about["roles"]

    is_long = roles.get("value") is not None
    row_keys = tuple(roles.get("label", ()))
    options = Options(
        target=roles["target"],
        date=roles.get("clock"),
        label=() if is_long else row_keys,
        delay=roles.get("delay"),
        block=roles.get("block"),
        command_line=True,
    )
    reading = Reading(options, layout=roles.get("layout"), row_keys=row_keys)
    reading = reading.assign(roles.get("by", ()), Role.GROUP, _REASON)
    reading = reading.assign(roles["dates"], Role.DATE, _REASON)
    for role in (Role.ISSUED, Role.MODEL, Role.VALUE, Role.LEVEL):
        if roles.get(role) is not None:
            reading = reading.assign([roles[role]], role, _REASON)
    labels = [name for name in table.keys.columns if name not in reading.columns]
    reading = reading.assign(labels, Role.LABEL, _REASON)
    reading = reading.assign([] if is_long else table.experts, Role.EXPERT, _REASON)

    dated = [name for name in reading.dates if not is_time_of_day(name)] or reading.dates
    if options.date is None:
        reading = choose_date(table.keys, reading, dated, table.outcomes)
    else:
        reading = replace(reading, date=options.date)
    table.reading = replace(reading, other_guesses=())
    _respell(table, took_names_for_numbers="clock" in roles)
    return table


def _respell(table: Table, took_names_for_numbers: bool) -> None:
    """One release took 01 and 1 for one group, and saved both spellings.

    They stay one, unless both have a row on one date. 1.1 and 1.10 are two.
    """
    reading, keys = table.reading, table.keys
    numeric = quantities(reading, reading.identity)
    dates = keys[reading.dates]
    rows = np.arange(len(keys))
    source = pd.factorize(keys[reading.date])[0] if reading.date is not None else 0 * rows
    for name in reading.identity:
        own = name_codes(
            keys[name],
            source if took_names_for_numbers else 0 * rows,
            numeric=name in numeric,
            dates=dates,
            fractions=False,
        )
        keys[name] = respelt(keys[name], own)


def with_todays_model_names(old: Table, new: Table) -> Table:
    """One release read models' names as numbers, and so saved the model 1 as 1.0."""
    if not old.reading.is_long:
        return old
    unknown = [name for name in new.experts if name not in old.experts]
    todays = {_as_once_saved(name): name for name in unknown}
    names = [name if name in new.experts else todays.get(name, name) for name in old.experts]
    return replace(old, experts=pd.Index(names, dtype=object))


def doubled_models(table: Table) -> Iterator[str]:
    """The next release took those for two models, and saved both."""
    twins = [name for name in table.experts if _as_once_saved(name) in set(table.experts) - {name}]
    if twins and table.reading.is_long:
        yield (
            f"The state has both {_as_once_saved(twins[0])!r} and {twins[0]!r}. An earlier release "
            "took one model for two, and forgot what it had learnt. To mend that, give all the "
            "rows again, with a new --state."
        )


def _as_once_saved(name: str) -> str | None:
    try:
        return str(float(name))
    except ValueError:
        return None


def with_named_keys(old: Table, new: Table) -> Table:
    """Splits version 1's one label into the columns that today's table has."""
    reading = new.reading
    labelling = reading.row_keys or [*reading.dates, reading.issued]
    names = [name for name in new.keys.columns if name in labelling]
    if _LABEL not in old.keys or _LABEL in new.keys or not names:
        return old
    keys = old.keys.drop(columns=_LABEL)
    words = as_text(old.keys[_LABEL]).str.split()
    sizes = [len(new.keys[name].iloc[0].split()) for name in names]
    if len(names) == 1:
        keys[names[0]] = old.keys[_LABEL]
    elif (words.map(len) == sum(sizes)).all():
        for name, size, end in zip(names, sizes, np.cumsum(sizes), strict=True):
            keys[name] = words.str[end - size : end].str.join(" ")
    else:
        return old
    return replace(old, keys=keys)
