"""Reads and writes the workflow's result files.

The workflow imports this module to plan its jobs, so xarray loads only when a file is opened.
"""

from __future__ import annotations

import json
import subprocess
from collections.abc import Iterable, Mapping
from fnmatch import fnmatch
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..storage import load, save
from ..storage.atomic import write_text as write_text

if TYPE_CHECKING:
    import xarray as xr

_RECORDED_VERSIONS = ("continuous-experts", "numpy", "scipy", "numba", "xarray")


def matches(file: str | Path, pattern: str) -> bool:
    """Whether a file, such as results/experiments/herd.nc, fits a pattern like experiments/*."""
    without_ending = str(file).rpartition(".")[0]
    return fnmatch(without_ending, f"*results/{pattern}")


class Results:
    """The files that a job was given, by their path under results/ without its ending.

    A .nc file is read as a Dataset, and a .json file as a list of verdicts.

    The workflow finds a module's inputs by looking for the strings in `results.all("...")` and
    `results.one("...")`, so write them out in the call.
    """

    def __init__(self, files: Iterable[str | Path]) -> None:
        self._files = [Path(file) for file in files if Path(file).suffix in (".nc", ".json")]

    def all(self, pattern: str, required: bool = True) -> list[Any]:
        """Every match. It leaves out the empty result of a pairing that the grid skipped."""
        found = [_read(file) for file in self._files if matches(file, pattern)]
        if required and not found:
            raise LookupError(f"the config plans no result that matches {pattern!r}")
        return [result for result in found if len(result)]

    def one(self, pattern: str) -> Any:
        """The only match."""
        (result,) = self.all(pattern)
        return result


def _read(file: Path) -> xr.Dataset | list[object]:
    if file.suffix == ".json":
        return list(json.loads(file.read_text(encoding="utf-8")))
    return load(file, "result")


def settings_of(result: xr.Dataset) -> dict[str, Any]:
    """The settings from the config that `write` stored with a result."""
    return dict(json.loads(result.attrs["parameters"]))


def write(dataset: xr.Dataset, path: str | Path, settings: Mapping[str, object]) -> None:
    """Saves a result, with all that is needed to make it again."""
    played_with = json.loads(dataset.attrs.get("parameters", "{}"))
    sides = {key: played_with[key] for key in ("algorithm", "adversary") if key in played_with}
    provenance: dict[str, object] = {}
    if "seed" in settings:
        provenance["seed"] = settings["seed"]
    provenance["parameters"] = json.dumps({**sides, **settings})
    provenance["commit"] = _commit()
    provenance["versions"] = json.dumps({name: version(name) for name in _RECORDED_VERSIONS})
    save(dataset.assign_attrs(provenance), path, "result")


def _commit() -> str:
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40"]
    here = Path(__file__).parent
    try:
        answer = subprocess.run(command, cwd=here, capture_output=True, text=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return "unknown"
    return answer.stdout.strip()
