"""One build at a time in a folder. The system drops the lock when its process ends, however."""

import fcntl
import os
import sys
from pathlib import Path

_FILE = Path(".snakemake/build.lock")
_BUILDING_IN = "CONTINUOUS_EXPERTS_BUILDING_IN"  # for a cluster's jobs, which may see no locks


class Busy(Exception):
    pass


def hold() -> None:
    """For the rest of this process's life."""
    descriptor = os.open(_FILE, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise Busy(
            f"Another build is running in {Path.cwd()} (process {_FILE.read_text() or 'unknown'}). "
            "Wait for it or stop it; there is nothing to unlock."
        ) from None
    except OSError as error:  # some cluster file systems have no locks
        print(f"Cannot lock {_FILE} ({error}), so run one build at a time here.", file=sys.stderr)
    os.ftruncate(descriptor, 0)
    os.write(descriptor, str(os.getpid()).encode())
    os.environ[_BUILDING_IN] = os.getcwd()


def is_held() -> bool:
    """Whether a build is running in this folder."""
    if os.environ.get(_BUILDING_IN) == os.getcwd():
        return True
    try:
        with _FILE.open() as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False
