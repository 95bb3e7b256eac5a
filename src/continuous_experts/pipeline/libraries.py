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
    sources = plan.sources(path)
    imported = {name for source in sources for name in plan.packages(source)}
    data = ["river"] * any(Path(source).stem == "polling" for source in sources)
    return NUMERICS | versions(*data, *(d for k in imported for d in _DISTRIBUTIONS.get(k, [])))
