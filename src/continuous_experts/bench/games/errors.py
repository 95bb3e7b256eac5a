"""What went wrong in a user's code, told under the right heading and with their own line."""

import linecache
import sys
from traceback import walk_tb
from types import FrameType

_LIBRARIES = {
    *("continuous_experts", "h5netcdf", "h5py", "numba", "numpy", "pandas", "scipy", "xarray"),
    *sys.stdlib_module_names,
}


class Broken(Exception):
    """A breach of the contract. With no `heading`, it belongs to the test that raised it."""

    def __init__(self, message: str, heading: str | None = None) -> None:
        super().__init__(message)
        self.heading = heading


def problem_of(error: Exception, test: str) -> tuple[str, str]:
    """The heading and the account of an error that was raised during that test."""
    if isinstance(error, Broken):
        return error.heading or test, str(error)
    if frames := _users_frames(error):
        outermost, _ = frames[0]
        return outermost.f_code.co_name, f"{users_error(error)}\n    during: {test}"
    return test, users_error(error)


def users_error(error: Exception) -> str:
    """The error, and the last line of the user's own code that led to it."""
    account = f"{type(error).__name__}: {error}"
    if frames := _users_frames(error):
        frame, number = frames[-1]
        file = frame.f_code.co_filename
        account += f"\n    at {file}, line {number}, in {frame.f_code.co_name}"
        if line := linecache.getline(file, number, frame.f_globals).strip():
            account += f":\n      {line}"
    return account


def _users_frames(error: Exception) -> list[tuple[FrameType, int]]:
    """Each with its line number, from the outermost in."""
    return [
        (frame, number)
        for frame, number in walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__", "").partition(".")[0] not in _LIBRARIES
    ]
