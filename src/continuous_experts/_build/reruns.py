"""Tells Snakemake when the code behind an output has changed.

No reading of the source can tell all that a job will run, since it may call a rule by a name that
it computes. So each job notes the files that it did import, with their digests, as a C compiler
does for make. The output's `revision` changes when any of those files differs from its note,
and Snakemake, which has the revision among the job's params, then runs the job again.
"""

import atexit
import hashlib
import json
import os
import sys
from collections.abc import Callable
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple, TypeGuard

from .._registry import LISTED_PACKAGES
from ..storage.atomic import write_text

_ROOT = Path(__file__).resolve().parents[3]
_SOURCES = ("src/**/*.py", "workflow/scripts/*.py")
_DIGESTS = Path(".snakemake/sources.json")
_NOTES = Path(".snakemake/imports")

Digests = dict[str, str]
"""Of each source file's code, by its path in the checkout."""


class _Note(NamedTuple):
    revision: str
    digests: Digests
    """Of the files that the job imported."""
    listed: list[str]
    """Patterns for the folders that it listed whole, where a new file counts as a change."""


def take_digests(of_bytes: Callable[[bytes], str], of_code: Callable[[Path], str]) -> Digests:
    """At the start of a build, for its jobs to read. Only an edited file is parsed again."""
    known = _read_digests()
    found = {}
    for pattern in _SOURCES:
        for path in sorted(_ROOT.glob(pattern)):
            if "__pycache__" in path.parts:
                continue
            name, text = _name(path), of_bytes(path.read_bytes())
            is_unchanged = name in known and known[name]["text"] == text
            found[name] = known[name] if is_unchanged else {"text": text, "code": of_code(path)}
    if found != known:
        _DIGESTS.parent.mkdir(exist_ok=True)
        write_text(json.dumps(found), _DIGESTS)
    return {name: digests["code"] for name, digests in found.items()}


def digests_at_start() -> Digests:
    """What `take_digests` found when this build began."""
    return {name: digests["code"] for name, digests in _read_digests().items()}


def _read_digests() -> dict[str, dict[str, str]]:
    return json.loads(_DIGESTS.read_text(encoding="utf-8")) if _DIGESTS.is_file() else {}


def revision(output: str, digests: Digests) -> str:
    """The same as when the job last ran, unless a file that it imported has changed since."""
    file = _NOTES / f"{output}.json"
    if not file.is_file():
        return "first"
    note = _Note(**json.loads(file.read_text(encoding="utf-8")))
    names = sorted({*note.digests, *_matching(note.listed, digests)})
    now = [digests.get(name) for name in names]
    if now == [note.digests.get(name) for name in names]:
        return note.revision
    # Each edit gives another, since `snakemake --touch` accepts one without running the job.
    return hashlib.sha256(json.dumps([note.revision, now]).encode()).hexdigest()[:12]


def note_imports_at_exit(output: str, script: str) -> None:
    """For a job to call as it starts."""
    digests = digests_at_start()
    forks: list[bool] = []
    os.register_at_fork(after_in_parent=lambda: forks.append(True))
    atexit.register(lambda: _note_imports(output, script, digests, has_forked=bool(forks)))


def _note_imports(output: str, script: str, digests: Digests, has_forked: bool) -> None:
    files = [getattr(module, "__file__", None) for module in list(sys.modules.values())]
    names = {_name(Path(file).resolve()) for file in [script, *files] if _may_be_ours(file)}
    listed = [f"src/{package.replace('.', '/')}/*.py" for package in sorted(LISTED_PACKAGES)]
    if has_forked:  # what its workers imported is not known, so it may be anything
        listed.append("src/*.py")
    names |= _matching(listed, digests)
    used = {name: digest for name, digest in digests.items() if name in names}
    note = _Note(revision(output, digests), used, listed)

    file = _NOTES / f"{output}.json"
    file.parent.mkdir(parents=True, exist_ok=True)
    write_text(json.dumps(note._asdict()), file)


def _may_be_ours(file: object) -> TypeGuard[str]:
    """Spares thousands of libraries' files a look at the disk."""
    return isinstance(file, str) and "site-packages" not in file


def _name(path: Path) -> str:
    """Its key in `Digests`. A file outside the checkout gets "", which is no key."""
    return path.relative_to(_ROOT).as_posix() if path.is_relative_to(_ROOT) else ""


def _matching(patterns: list[str], digests: Digests) -> set[str]:
    return {name for name in digests for pattern in patterns if fnmatch(name, pattern)}
