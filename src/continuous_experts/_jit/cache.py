"""Keeps compiled functions on disk, in place of Numba's cache.

Numba's misses an edit to a helper in another file, and raises where it cannot write. Here a file
is named by a digest of the function's source file, the shared helpers and the processor. So it is
never stale, and builds that share a folder never write different code to one name.
"""

import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.compiler import CompileResult
from numba.core.runtime.nrt import rtsys
from numba.core.serialize import dumps

_PACKAGE = Path(__file__).parents[1]
_SHARED = ("_jit/*.py", "special/*.py")  # all that kernels may call outside their own file


def _candidates() -> list[Path]:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folders = [_PACKAGE / "__pycache__" / "kernels", Path(home, "continuous-experts")]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "continuous-experts").absolute()]
    return [folder for folder in folders if folder.is_absolute()]


@cache
def _writable() -> Path | None:
    for folder in _candidates():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


@cache
def _announce() -> None:
    if sys.stderr and sys.stderr.isatty():
        later = "Later runs start at once" if _writable() else "Set NUMBA_CACHE_DIR to keep it"
        print(f"Compiling for this processor, which takes some seconds. {later}.", file=sys.stderr)


@cache
def _digest(source: str) -> bytes:
    shared = sorted(path for pattern in _SHARED for path in _PACKAGE.glob(pattern))
    return hashlib.sha256(b"".join(path.read_bytes() for path in [Path(source), *shared])).digest()


class Cache:
    """Has the two methods that Numba's dispatchers call."""

    cache_path = None

    def __init__(self, function: Callable[..., Any], options: object) -> None:
        self._function, self._options = function, options

    def _name(self, signature: Any, context: Any) -> str | None:
        function = self._function
        if function.__closure__ or not os.path.isfile(function.__code__.co_filename):
            return None  # its source file does not say all that it does
        versions = numba.__version__, llvmlite.__version__, sys.version_info[:2]
        about = function.__module__, function.__code__.co_firstlineno, self._options, signature
        switches = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_BOUND"))
        key = repr((versions, about, switches, context.codegen().magic_tuple())).encode()
        digest = hashlib.sha256(_digest(function.__code__.co_filename) + key).hexdigest()
        return f"{function.__name__}-{digest[:32]}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        if name := self._name(getattr(signature, "args", signature), context):
            for folder in _candidates():
                with suppress(OSError, EOFError, pickle.UnpicklingError):
                    stored = pickle.loads((folder / name).read_bytes())
                    rtsys.initialize(context)
                    return CompileResult._rebuild(context, *stored)  # type: ignore[no-untyped-call]  # noqa: SLF001
        _announce()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        name = self._name(getattr(signature, "args", signature), result.target_context)
        if name and (folder := _writable()) and not result.library.has_dynamic_globals:
            draft = folder / f".{name}.{os.urandom(8).hex()}"
            with suppress(OSError):  # a full disk costs only the next start
                try:
                    draft.write_bytes(dumps(result._reduce()))  # type: ignore[no-untyped-call]  # noqa: SLF001
                    draft.replace(folder / name)
                finally:
                    draft.unlink(missing_ok=True)
