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

_READ = (".nc", ".json")
_RECORDED_VERSIONS = ("continuous-experts", "numpy", "scipy", "numba", "xarray")


def matches(file: str | Path, pattern: str) -> bool:
    """Whether a file, such as results/experiments/herd.nc, fits a pattern like experiments/*."""
    without_ending = str(file).rpartition(".")[0]
    return fnmatch(without_ending, f"*results/{pattern}")


class Results:
    """The files that a job was given, by their path under results/ without its ending.

    A .nc file is read as a Dataset, and a .json file as a list of verdicts.

    `planned` are all the files of the build. To ask for one that was not given is an error, since
    the job would not wait for it, nor run again when it changed.
    """

    def __init__(self, files: Iterable[str | Path], planned: Iterable[str | Path] = ()) -> None:
        given = [Path(file) for file in files]
        self._files = [file for file in given if file.suffix in _READ]
        self._withheld = set(map(Path, planned)) - set(given)

    def require(self, file: Path) -> Path:
        """Returns the file, unless it is planned and was not given."""
        if file in self._withheld:
            raise LookupError(
                f"this job reads {file}, which is not among its inputs: "
                "add it in workflow/rules/reads.smk"
            )
        return file

    def all(self, pattern: str, required: bool = True) -> list[Any]:
        """Every match. It leaves out the empty result of a pairing that the grid skipped."""
        for file in sorted(self._withheld):
            if file.suffix in _READ and matches(file, pattern):
                self.require(file)
        found = [_read(file) for file in self._files if matches(file, pattern)]
        if required and not found:
            raise LookupError(f"the config plans no result that matches {pattern!r}")
        return [result for result in found if len(result)]

    def one(self, pattern: str) -> Any:
        """The only match."""
        found = self.all(pattern)
        if len(found) != 1:
            raise ValueError(f"{len(found)} results match {pattern!r}, not one: use `results.all`")
        return found[0]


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
