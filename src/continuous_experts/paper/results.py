"""Reads and writes the workflow's result files."""

import json
import subprocess
from collections.abc import Iterable
from fnmatch import fnmatch
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..storage.atomic import write_text as write_text


def matches(file: str | Path, pattern: str) -> bool:
    return fnmatch(str(file).rpartition(".")[0], f"*results/{pattern}")


class Results:
    """The files that a job was given, by their path under results/ without its ending.

    The workflow finds a module's inputs by looking for the strings in `results.all("...")` and
    `results.one("...")`, so write them out in the call.
    """

    def __init__(self, files: Iterable[str | Path]) -> None:
        self._files = [Path(file) for file in files if Path(file).suffix in (".nc", ".json")]

    def all(self, pattern: str, required: bool = True) -> list[Any]:
        """Every match, but for pairings that the grid skipped altogether."""
        found = [_read(file) for file in self._files if matches(file, pattern)]
        if required and not found:
            raise LookupError(f"the config plans no result that matches {pattern!r}")
        return [result for result in found if len(result)]

    def one(self, pattern: str) -> Any:
        (result,) = self.all(pattern)
        return result


def _read(file: Path) -> Any:
    if file.suffix == ".json":
        return json.loads(file.read_text(encoding="utf-8"))
    from ..storage import load

    return load(file, "result")


def write(dataset: Any, path: str | Path, settings: dict[str, Any]) -> None:
    """Save a Dataset with its provenance."""
    from ..storage import save

    packages = ("continuous-experts", "numpy", "scipy", "numba", "xarray")
    versions = json.dumps({name: version(name) for name in packages})
    own = json.loads(dataset.attrs.get("parameters", "{}"))
    parameters = {key: own[key] for key in ("algorithm", "adversary") if key in own} | settings
    attributes = {"seed": settings["seed"]} if "seed" in settings else {}
    attributes |= {"parameters": json.dumps(parameters), "commit": _commit(), "versions": versions}
    save(dataset.assign_attrs(attributes), path, "result")


def _commit() -> str:
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40"]
    try:
        return subprocess.run(
            command, cwd=Path(__file__).parent, capture_output=True, text=True, check=True
        ).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown"
