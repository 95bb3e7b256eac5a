"""Compares a build's numbers with those that were accepted."""

import csv
import json
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..paper.results import write_text
from ..storage import FORMAT_VERSION, load

# Other processors add in another order. Tables hold 7 digits; margins may be rounding about 0.
RELATIVE, ABSOLUTE = 1e-5, 1e-8
_LOCATIONS = ("worst_t", "worst_eps", "least_a", "least_b", "gains")  # a flat extreme may move

Numbers = dict[str, dict[str, Any]]  # by file, then by name


def _of_result(path: Path) -> Iterator[tuple[str, Any]]:
    for name, values in load(path, "result").items():
        if name in _LOCATIONS or values.dtype.kind not in "fib":
            continue
        sizes = values["n"].values if "n" in values.dims else [None]
        for n in sizes:
            part = np.ravel(values if n is None else values.sel(n=n)).astype(float)
            if (part := part[~np.isnan(part)]).size:
                yield (
                    f"{name}" if n is None else f"{name}, n = {n}",
                    float(f"{np.abs(part).mean():.8g}"),
                )


def _of_table(path: Path) -> Iterator[tuple[str, Any]]:
    """A row is known by its label, and not by its place, which a new rule would move."""
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    seen: Counter[str] = Counter()
    for row in rows:
        for column, cell in zip(header[1:], row[1:], strict=True):
            try:
                value: Any = float(cell)
            except ValueError:
                if column != "verdict":
                    continue
                value = cell
            yield _counted(f"{row[0]}, {column}", seen), value


def _counted(name: str, seen: Counter[str]) -> str:
    seen[name] += 1
    return name if seen[name] == 1 else f"{name} #{seen[name]}"


def _without_places(numbers: dict[str, Any]) -> dict[str, Any]:
    """Some references name a cell "row 3 (label), column"."""
    seen: Counter[str] = Counter()
    placed = {name: re.fullmatch(r"row \d+ \((.*?)\)(, .*)", name) for name in numbers}
    return {_counted(m[1] + m[2], seen) if m else k: numbers[k] for k, m in placed.items()}


def _numbers(files: Iterable[str]) -> Numbers:
    read = {".nc": _of_result, ".csv": _of_table}
    return {file: dict(read[Path(file).suffix](Path(file))) for file in sorted(files)}


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    return bool(old == new)


def differences(accepted: Numbers, built: Numbers) -> tuple[list[str], dict[str, int]]:
    """What changed or went, and how many numbers of each file are new."""
    changed, new = [], {}
    for file in sorted(accepted | built):
        if file not in built:
            changed.append(f"{file}: no longer built")
            continue
        before = _without_places(accepted.get(file, {}))
        for name, old in before.items():
            if not _same(old, now := built[file].get(name, "absent")):
                changed.append(f"{file}: {name}: was {old}, is {now}")
        if added := built[file].keys() - before.keys():
            new[file] = len(added)
    return changed, new


def verify(files: Iterable[str], reference: str) -> tuple[bool, str]:
    """Whether the reference's numbers all match, and what to tell the user."""
    if not Path(reference).is_file():
        return False, f"There is no {reference}. `snakemake accept` writes it."
    built, accepted = _numbers(files), json.loads(Path(reference).read_text(encoding="utf-8"))
    changed, new = differences(accepted["files"], built)
    limits = f"{reference} (relative {RELATIVE:g}, absolute {ABSOLUTE:g})"
    listed = [f"{file}: {count:,} new" for file, count in new.items()]
    added = sum(new.values())
    note = [f"{added:,} numbers in {len(new)} files are new. `snakemake accept` records them."]
    note *= bool(new)
    if not changed:
        matched = sum(map(len, built.values())) - added
        return True, "\n".join([f"All {matched:,} numbers match {limits}.", *note, *listed])
    advice = f"{len(changed):,} numbers changed from {limits}. If that is meant: snakemake accept"
    return False, "\n".join([*changed, *listed, *note, advice])


def accept(files: Iterable[str], reference: str) -> None:
    content = {"format_version": FORMAT_VERSION, "files": _numbers(files)}
    write_text(json.dumps(content, indent=0, ensure_ascii=False) + "\n", reference)
