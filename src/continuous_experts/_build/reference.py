"""Compares a build's numbers with those that were accepted."""

import csv
import json
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from ..storage import FORMAT_VERSION, load
from ..storage.atomic import write_text
from .old_reference import without_place

FILE = "config/reference.json"

# Other processors add in another order. Tables hold 7 digits; margins may be rounding about 0.
RELATIVE = 1e-5
ABSOLUTE = 1e-8
_LOCATIONS = ("worst_t", "worst_eps", "least_a", "least_b", "gains")  # a flat extreme may move

Entry = float | str  # a number, or a verdict
Numbers = dict[str, dict[str, Entry]]  # by file, then by name


def _of_result(path: Path) -> Iterator[tuple[str, Entry]]:
    """A variable is summed up by the mean size of its entries, at each n."""
    for name, values in load(path, "result").items():
        if name in _LOCATIONS or values.dtype.kind not in "fib":
            continue
        parts = {f"{name}": values}
        if "n" in values.dims:
            parts = {f"{name}, n = {n}": values.sel(n=n) for n in values["n"].values}
        for label, part in parts.items():
            numbers = np.ravel(part).astype(float)
            numbers = numbers[~np.isnan(numbers)]
            if numbers.size:
                yield label, float(f"{np.abs(numbers).mean():.8g}")


def _of_table(path: Path) -> Iterator[tuple[str, Entry]]:
    """A row is known by its label, and not by its place, which a new rule would move."""
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    seen: Counter[str] = Counter()
    for row in rows:
        for column, cell in zip(header[1:], row[1:], strict=True):
            try:
                value: Entry = float(cell)
            except ValueError:
                if column != "verdict":
                    continue
                value = cell
            yield _counted(f"{row[0]}, {column}", seen), value


def _counted(name: str, seen: Counter[str]) -> str:
    """A name that comes again gets a number."""
    seen[name] += 1
    return name if seen[name] == 1 else f"{name} #{seen[name]}"


def _with_todays_names(numbers: dict[str, Entry]) -> dict[str, Entry]:
    seen: Counter[str] = Counter()
    renamed = {}
    for name, value in numbers.items():
        label = without_place(name)
        renamed[_counted(label, seen) if label else name] = value
    return renamed


def _numbers(files: Iterable[str]) -> Numbers:
    read = {".nc": _of_result, ".csv": _of_table}
    return {file: dict(read[Path(file).suffix](Path(file))) for file in sorted(files)}


def _same(old: Entry, new: Entry) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    return old == new


def differences(accepted: Numbers, built: Numbers) -> tuple[list[str], dict[str, int]]:
    """What changed or went, and how many numbers of each file are new."""
    changed = []
    new = {}
    for file in sorted(accepted | built):
        if file not in built:
            changed.append(f"{file}: no longer built")
            continue
        before = _with_todays_names(accepted.get(file, {}))
        for name, old in before.items():
            now = built[file].get(name, "absent")
            if not _same(old, now):
                changed.append(f"{file}: {name}: was {old}, is {now}")
        if added := built[file].keys() - before.keys():
            new[file] = len(added)
    return changed, new


def verify(files: Iterable[str], reference: str) -> tuple[bool, str]:
    """Whether the reference's numbers all match, and what to tell the user."""
    if not Path(reference).is_file():
        return False, f"There is no {reference}. `snakemake accept` writes it."
    built = _numbers(files)
    accepted = json.loads(Path(reference).read_text(encoding="utf-8"))
    changed, new = differences(accepted["files"], built)
    limits = f"{reference} (relative {RELATIVE:g}, absolute {ABSOLUTE:g})"
    listed = [f"{file}: {count:,} new" for file, count in new.items()]
    added = sum(new.values())
    about_new = f"{added:,} numbers in {len(new)} files are new. `snakemake accept` records them."
    note = [about_new] if new else []
    if not changed:
        matched = sum(map(len, built.values())) - added
        return True, "\n".join([f"All {matched:,} numbers match {limits}.", *note, *listed])
    advice = f"{len(changed):,} numbers changed from {limits}. If that is meant: snakemake accept"
    return False, "\n".join([*changed, *listed, *note, advice])


def accept(files: Iterable[str], reference: str) -> None:
    content = {"format_version": FORMAT_VERSION, "files": _numbers(files)}
    write_text(json.dumps(content, indent=0, ensure_ascii=False) + "\n", reference)
