"""Compiles a function for one signature, and keeps ours on disk with Numba's own cache.

That cache misses an edit to a global or to a helper, and is not safe for two signatures at once. So
each function and signature gets a folder of its own, named by a digest. Users' code is never kept.
The cache saves over four fifths of a short script's time (docs/performance.md).
"""

import gc
import os
import pickle
import sys
import tempfile
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba

from .fingerprint import Fingerprint

COMPILING = threading.RLock()
_config: Any = numba.config


@cache
def _root() -> Path | None:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folders = [Path(__file__).parents[1] / "__pycache__/kernels", Path(home, "continuous-experts")]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        folders = [Path(chosen, "continuous-experts").absolute()]
    for folder in filter(Path.is_absolute, folders):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


@cache
def _machine() -> tuple[Any, ...]:
    switches = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_BOUND"))
    processor = llvmlite.binding.get_host_cpu_features().flatten()
    return numba.__version__, llvmlite.__version__, sys.version, processor, switches


@cache
def _announce() -> None:
    if sys.stderr and sys.stderr.isatty():
        later = "Later runs start at once" if _root() else "Set NUMBA_CACHE_DIR to keep it"
        print(f"Compiling for this processor, which takes some seconds. {later}.", file=sys.stderr)


def folder_for(*identity: Any) -> Path | None:
    """None where nothing can be written."""
    root = _root()
    folder = root and root / Fingerprint(*identity, _machine()).digest
    if not (folder and folder.exists()):
        _announce()
    return folder


@contextmanager
def _no_collection() -> Iterator[None]:
    """Compiling makes many small objects, and searching them for garbage is slow."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def compile_now(
    function: Callable[..., Any], signature: Any, folder: Path | None, **options: Any
) -> Any:
    with COMPILING, warnings.catch_warnings(), _no_collection():
        warnings.filterwarnings("ignore", "First-class function type")  # the driver takes kernels
        if folder:
            before, _config.CACHE_DIR = _config.CACHE_DIR, str(folder)
            try:
                folder.mkdir(exist_ok=True)
                return numba.njit(signature, cache=True, **options)(function)
            except (OSError, EOFError, pickle.UnpicklingError):
                pass  # a full disk or a damaged file costs only time
            finally:
                _config.CACHE_DIR = before
        return numba.njit(signature, **options)(function)
