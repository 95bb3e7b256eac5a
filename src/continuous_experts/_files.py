"""Folders, as they are on other people's machines."""

import os
import tempfile
from pathlib import Path

_LONGEST_FOR_SOCKETS = 50  # bytes; a socket's whole path may have about 100


def visible_files(folder: Path, pattern: str) -> list[Path]:
    """In order. It leaves out caches, and what editors leave, such as the dangling link .#mwu.py"""

    def is_hidden(path: Path) -> bool:
        return any(part.startswith((".", "__pycache__")) for part in path.relative_to(folder).parts)

    return [path for path in sorted(folder.glob(pattern)) if not is_hidden(path) and path.is_file()]


def short_private_folder() -> "tempfile.TemporaryDirectory[str]":
    """For sockets. Only this user can enter it."""
    is_too_long = len(os.fsencode(tempfile.gettempdir())) > _LONGEST_FOR_SOCKETS
    return tempfile.TemporaryDirectory(dir="/tmp" if is_too_long else None)
