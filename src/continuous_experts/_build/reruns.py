"""Tells Snakemake when the code behind an output has changed.

No reading of the source can tell all that a job will run, since it may call a rule by a name that
it computes. So each job notes the files that it did import, with their digests, as a C compiler
does for make. The output's `revision` changes when any of those files differs from its note,
and Snakemake, which has the revision among the job's params, then runs the job again.

A simulation follows only the code of those files. Any other job might print a docstring or a
comment, and so follows their whole text.
"""

import json
import os
import sys
import time
from collections.abc import Iterable
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

from .._files import visible_files
from .._registry import LISTED_PACKAGES
from ..storage.atomic import write_text
from . import digests

_ROOT = Path(__file__).resolve().parents[3]
_SOURCES = ("src/continuous_experts/**/*.py", "workflow/scripts/*.py")
_MACHINERY = Path(__file__).resolve().parent
_LIBRARIES = tuple(f"{prefix}/lib/" for prefix in (sys.prefix, sys.base_prefix))
_AT_START = Path(".snakemake/sources.json")
_NOTES = Path(".snakemake/imports")
_EDITED = "edited during the build"

Sources = dict[str, dict[str, str]]
"""By each file's path in the checkout, the digests of its "text" and of its "code"."""


class _Note(NamedTuple):
    revision: str
    digests: dict[str, str]
    """Of the files that the job imported: the sources, and the user's own modules."""
    listed: list[str]
    """Patterns for the folders that it listed whole, where a new file counts as a change."""


def survey() -> Sources:
    """The sources as they are now. Only an edited file is parsed again."""
    known = _sources_at_start()
    found = {}
    for path in (path for pattern in _SOURCES for path in visible_files(_ROOT, pattern)):
        if path.parent == _MACHINERY:
            continue
        name = path.relative_to(_ROOT).as_posix()
        text = digests.of_bytes(path.read_bytes())
        is_unchanged = name in known and known[name]["text"] == text
        found[name] = known[name] if is_unchanged else {"text": text, "code": digests.of_code(path)}
    return found


def leave_for_jobs(sources: Sources) -> None:
    write_text(json.dumps(sources), _AT_START)


def _sources_at_start() -> Sources:
    return json.loads(_AT_START.read_text(encoding="utf-8")) if _AT_START.is_file() else {}


def revision(output: str, sources: Sources) -> str:
    """The same as when the job last ran, unless a file that it imported has changed since.

    Otherwise it follows every source: `snakemake --touch` accepts an output without running its
    job, and then nothing is known of what that would import.
    """
    now = _followed_by(output, sources)
    file = _NOTES / f"{output}.json"
    earlier = ""
    if file.is_file():
        note = _Note(**json.loads(file.read_text(encoding="utf-8")))
        names = {*note.digests, *_matching(note.listed, now)}
        if all((now.get(name) or _of_own_file(name)) == note.digests.get(name) for name in names):
            return note.revision
        earlier = note.revision  # so that the new one differs, even if the sources do not
    return digests.of_bytes(json.dumps([earlier, now]).encode())[:12]


def _of_own_file(name: str) -> str | None:
    path = _ROOT / name
    return digests.of_bytes(path.read_bytes()) if path.is_file() else None


def _is_users_own(name: str) -> bool:
    path = _ROOT / name
    is_ours = name.startswith("src/continuous_experts/") or "site-packages" in path.parts
    return path.suffix == ".py" and path.is_file() and not is_ours


def _followed_by(output: str, sources: Sources) -> dict[str, str]:
    part = "code" if output.endswith(".nc") else "text"
    return {name: both[part] for name, both in sources.items()}


def _matching(patterns: list[str], names: Iterable[str]) -> set[str]:
    return {name for pattern in patterns for name in names if fnmatch(name, pattern)}


class Imports:
    """Watches a job from its start, and notes what it has used."""

    def __init__(self, script: str) -> None:
        self._sources = _sources_at_start()
        self._began = time.time()
        self._files = [script]
        self._listed: list[str] = []
        # What its workers import is not known, so it may be anything.
        os.register_at_fork(after_in_parent=lambda: self._listed.append("src/*.py"))

    def add(self, files: Iterable[str | None], listed_packages: Iterable[str]) -> None:
        """The files of a process's modules, and its `LISTED_PACKAGES`."""
        self._files += [file for file in files if file and not file.startswith(_LIBRARIES)]
        self._listed += [f"src/{package.replace('.', '/')}/*.py" for package in listed_packages]

    def note(self, output: str) -> None:
        modules = list(sys.modules.values())
        self.add([getattr(module, "__file__", None) for module in modules], LISTED_PACKAGES)
        at_start = _followed_by(output, self._sources)
        listed = sorted(set(self._listed))
        names = {os.path.relpath(os.path.realpath(file), _ROOT) for file in self._files}
        used = {
            name: at_start[name] if self._is_as_at_start(name) else _EDITED
            for name in (names | _matching(listed, at_start)) & at_start.keys()
        }
        for name in filter(_is_users_own, names - at_start.keys()):
            is_edited = (_ROOT / name).stat().st_mtime > self._began
            used[name] = _EDITED if is_edited else str(_of_own_file(name))
        file = _NOTES / f"{output}.json"
        file.parent.mkdir(parents=True, exist_ok=True)
        write_text(json.dumps(_Note(revision(output, self._sources), used, listed)._asdict()), file)

    def _is_as_at_start(self, name: str) -> bool:
        path = _ROOT / name
        return path.is_file() and digests.of_bytes(path.read_bytes()) == self._sources[name]["text"]
