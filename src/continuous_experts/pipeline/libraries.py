"""The installed versions that a job's numbers depend on. As its params, a new one reruns it."""

from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from . import plan

_DISTRIBUTIONS = {  # by the name that is imported
    "flint": ["python-flint"],
    "matplotlib": ["matplotlib"],
    "mpmath": ["mpmath"],
    "plotly": ["plotly"],
    "river": ["river"],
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
    imported = {name for source in plan.sources(path) for name in plan.packages(source)}
    return NUMERICS | versions(*(d for name in imported for d in _DISTRIBUTIONS.get(name, [])))
