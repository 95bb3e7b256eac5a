"""Compares a build's numbers with those that were accepted."""

import csv
import json
import math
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
    header, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
    for k, row in enumerate(rows, 1):
        for column, cell in zip(header[1:], row[1:], strict=True):
            try:
                yield f"row {k} ({row[0]}), {column}", float(cell)
            except ValueError:
                if column == "verdict":
                    yield f"row {k} ({row[0]}), {column}", cell


def _numbers(files: Iterable[str]) -> Numbers:
    read = {".nc": _of_result, ".csv": _of_table}
    return {file: dict(read[Path(file).suffix](Path(file))) for file in sorted(files)}


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    return bool(old == new)


def differences(accepted: Numbers, built: Numbers) -> Iterator[str]:
    for file in sorted(accepted | built):
        if file not in accepted or file not in built:
            yield f"{file}: {'not in the reference' if file in built else 'no longer built'}"
            continue
        for name in accepted[file] | built[file]:
            old, new = accepted[file].get(name, "absent"), built[file].get(name, "absent")
            if not _same(old, new):
                yield f"{file}: {name}: was {old}, is {new}"


def verify(files: Iterable[str], reference: str) -> tuple[bool, str]:
    """Whether they match, and what to tell the user."""
    if not Path(reference).is_file():
        return False, f"There is no {reference}. `snakemake accept` writes it."
    built = _numbers(files)
    found = list(
        differences(json.loads(Path(reference).read_text(encoding="utf-8"))["files"], built)
    )
    limits = f"{reference} (relative {RELATIVE:g}, absolute {ABSOLUTE:g})"
    if not found:
        return True, f"All {sum(map(len, built.values())):,} numbers match {limits}."
    advice = f"{len(found):,} differences from {limits}. If they are meant: snakemake accept"
    return False, "\n".join([*found, advice])


def accept(files: Iterable[str], reference: str) -> None:
    content = {"format_version": FORMAT_VERSION, "files": _numbers(files)}
    write_text(json.dumps(content, indent=0, ensure_ascii=False) + "\n", reference)
