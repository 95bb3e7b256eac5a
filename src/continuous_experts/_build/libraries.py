"""The installed versions that a job's output depends on. As its params, a new one reruns it."""

from importlib.metadata import PackageNotFoundError, version


def versions(*names: str) -> dict[str, str]:
    return {name: _version(name) for name in sorted(names)}


def _version(name: str) -> str:
    try:
        return version(name)
    except PackageNotFoundError:  # only the jobs that import it need fail
        return "absent"
