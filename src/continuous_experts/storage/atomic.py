"""Writes that leave either the old file or the whole new one."""

import errno
import os
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

PathLike = str | os.PathLike[str]

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """A path to write to, which replaces `path` only if the block finishes."""
    path = Path(path).resolve()
    if not path.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: there is no folder {path.parent}")
    if path.exists() and not path.is_file():
        raise OSError(f"cannot write {path}: it is not a regular file")
    draft = path.with_name(f".{uuid.uuid4().hex}{path.suffix}")
    try:
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        if path.exists():
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    except OSError as error:
        if error.errno in _NO_ROOM and error.filename in (None, str(draft)):
            raise OSError(error.errno, "there is no room to write", str(path)) from None
        raise
    finally:
        draft.unlink(missing_ok=True)


def write_text(text: str, path: PathLike) -> None:
    with atomic(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")


def version_of(path: Path) -> tuple[int, ...] | None:
    """It changes when the file is replaced. None if there is no file."""
    if not path.exists():
        return None
    status = path.stat()
    return status.st_ino, status.st_mtime_ns, status.st_size


@contextmanager
def unchanged(path: Path, version: tuple[int, ...] | None) -> Iterator[None]:
    """For replacing a file that was read at this version, so that no other run's work is lost."""
    with ExitStack() as closing:
        with suppress(ImportError, OSError):  # without locks, only the check is left
            import fcntl

            folder = os.open(path.resolve().parent, os.O_RDONLY)
            closing.callback(os.close, folder)
            fcntl.flock(folder, fcntl.LOCK_EX)
        if version_of(path) != version:
            raise OSError(
                f"another run has changed {path}, so this one saved nothing: run it again"
            )
        yield
