"""The installed versions that a job's numbers depend on. As its params, a new one reruns it."""

from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from . import syntax

_DISTRIBUTIONS = {  # by the name that is imported
    "flint": "python-flint",
    "matplotlib": "matplotlib",
    "mpmath": "mpmath",
    "plotly": "plotly",
}


@cache
def _version(name: str) -> str:
    try:
        return version(name)
    except PackageNotFoundError:  # only the jobs that import it need fail
        return "absent"


def versions(*names: str) -> dict[str, str]:
    return {name: _version(name) for name in sorted(names)}


NUMERICS = versions("h5netcdf", "h5py", "llvmlite", "numba", "numpy", "pandas", "scipy", "xarray")


def imported_by(path: Path) -> dict[str, str]:
    """NUMERICS, and those of the others that a module imports, however indirectly."""
    sources = syntax.sources(path)
    imported = {name for source in sources for name in syntax.packages(source)}
    used = [_DISTRIBUTIONS[name] for name in imported & _DISTRIBUTIONS.keys()]
    if any(source.stem == "polling" for source in sources):  # it reads a file of that library's
        used.append("river")
    return NUMERICS | versions(*used)
