"""Keeps the import paths of earlier releases. An old name gives the very module that has moved."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "bench.stated": "bench.games.users_bound",
    "cli": "forecast.cli",
    "combination": "forecast.combination",
    "reading": "forecast.reading",
    "pipeline": "_build",
    "pipeline.entries": "paper.entries",
    "pipeline.explorer": "paper.publishing.explorer",
    "pipeline.gallery": "paper.publishing.gallery",
    "pipeline.grid": "paper.grid",
    "pipeline.plan": "paper.contents",
    "pipeline.profiles": "paper.profiles",
    "pipeline.site": "paper.publishing.site",
    "pipeline.typeset": "typeset",
}
"""A package takes its modules along, but for those that have an entry of their own."""

_PREFIX = f"{__package__}."


class OldNames:
    """A finder and a loader, for `sys.meta_path`."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if not name.startswith(_PREFIX):
            return None
        moved = name.removeprefix(_PREFIX)
        while moved and moved not in MOVED:
            moved = moved.rpartition(".")[0]
        if not moved:
            return None
        home = name.replace(_PREFIX + moved, _PREFIX + MOVED[moved], 1)
        try:
            return ModuleSpec(name, self, loader_state=import_module(home))  # type: ignore[arg-type]
        except ModuleNotFoundError as error:
            if error.name != home:
                raise
            return None

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes an empty one, and `exec_module` replaces it."""

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        sys.modules[module.__name__] = module.__spec__.loader_state
