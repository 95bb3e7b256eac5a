"""A time that was worked out from a lead is a real one."""

import numpy as np

from ..kinds import folded
from ..periods import WORKED_OUT_DATE, WORKED_OUT_ISSUE
from ..table import Table
from ..timing import as_counts

_PACKED = {100: 53, 10: 4}  # 202301 is a week or a month, and 20231 a quarter: the most in a year
_FIX = "Write it as dates; or weeks like 2023-W01, months like 2023-01, quarters like 2023Q1"


def refuse_steps_out_of_the_year(table: Table) -> None:
    """A lead is added to a plain number as it stands, so week 202301 less 4 is 202297."""
    reading = table.reading
    if reading.issued == WORKED_OUT_ISSUE:
        name, worked_out = reading.date, reading.issued
    elif reading.date == WORKED_OUT_DATE:
        name, worked_out = reading.issued, reading.date
    else:
        return
    given, found = as_counts(table.keys[name]), as_counts(table.keys[worked_out])
    if given is None or found is None or (given % 1).any():
        return
    unit = reading.options.lead_unit
    if "year" in folded(name) and given.max() < 3000 and unit and "year" not in unit:
        raise ValueError(
            f"{name!r} counts years, so a lead in {unit}s cannot be added to it. {_FIX}"
        )

    for base, most in _PACKED.items():
        years, within = np.divmod(given, base)
        if not ((years >= 1900) & (years <= 2100) & (within >= 1) & (within <= most)).all():
            continue
        # 202300 and 202353 are no weeks, but sort rightly, between two years. Beyond them, a time
        # has skipped weeks of the next or last year, which matters if the table has that year.
        place = found - years * base
        is_unreal = (place < 0) & np.isin(years - 1, years)
        is_unreal |= (place > within.max() + 1) & np.isin(years + 1, years)
        if is_unreal.any():
            row = is_unreal.argmax()
            raise ValueError(
                f"{name!r} packs a year with a part of it, so its lead takes {given[row]:.0f} to "
                f"{found[row]:.0f}, which is no time. {_FIX}"
            )


def refuse_unpadded_periods(table: Table) -> None:
    """As plain numbers, 20251 comes before 202410."""
    name = table.reading.date
    if table.times is None or table.times.calendar or name not in table.keys:
        return
    given = as_counts(table.keys[name])
    if given is None or not given.min() < 100_000 <= given.max():
        return
    short = given < 100_000
    years = np.where(short, given // 10, given // 100)
    if ((years >= 1900) & (years <= 2100)).all() and years[short].max() > years[~short].min():
        raise ValueError(
            f"{name!r} packs a year with a part of it, so {given[short].max():.0f} would be played "
            f"before {given[~short].min():.0f}. {_FIX}"
        )
