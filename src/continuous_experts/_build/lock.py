"""One build at a time in a folder. The system drops the lock when its process ends, however."""

import fcntl
import os
import sys
from pathlib import Path


class Busy(Exception):
    pass


def hold(path: Path) -> None:
    """For the rest of this process's life."""
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise Busy(
            f"Another build is running in {Path.cwd()} (process {path.read_text() or 'unknown'}). "
            "Wait for it or stop it; there is nothing to unlock."
        ) from None
    except OSError as error:  # some cluster file systems have no locks
        print(f"Cannot lock {path} ({error}), so run one build at a time here.", file=sys.stderr)
    os.ftruncate(descriptor, 0)
    os.write(descriptor, str(os.getpid()).encode())
