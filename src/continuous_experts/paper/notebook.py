"""Executes the notebooks, and gives them the build's results, figures and tables."""

import inspect
import io
import json
import os
from collections.abc import Callable, Sequence
from pathlib import Path

import matplotlib
from IPython.display import Image, Markdown, display
from matplotlib.figure import Figure

from .._files import short_private_folder, visible_files
from ..plotting import Page
from .results import Results, write_text

_BUILD = Path("..")  # a notebook runs in notebooks/
_PIXELS = 720  # the width at which a picture is shown
_DPI = 160  # enough for that width on a dense screen
_FILES = "CONTINUOUS_EXPERTS_FILES"  # names a file that lists what is given, and what is planned
_LAST_CELL = """import json, sys
from continuous_experts._registry import LISTED_PACKAGES
files = [getattr(module, "__file__", None) for module in list(sys.modules.values())]
print(json.dumps([files, list(LISTED_PACKAGES)]))"""


def use_style() -> None:
    """Gives the rest of the notebook the figures' style."""
    matplotlib.rcParams.update(Page().settings())


def built() -> Results:
    """The results that the build gave this notebook. Outside a build, all that there are."""
    if _FILES not in os.environ:
        return Results(visible_files(_BUILD / "results", "**/*.*"))
    given, planned = json.loads(Path(os.environ[_FILES]).read_text(encoding="utf-8"))
    return Results([_BUILD / file for file in given], [_BUILD / file for file in planned])


def say(text: str) -> None:
    """Prose whose numbers are computed."""
    display(Markdown(text))


def show(figure: Figure) -> None:
    """A figure that the notebook has drawn."""
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=_DPI)
    display(Image(picture.getvalue(), width=_PIXELS))


def show_figure(name: str) -> None:
    """A figure that the build has drawn."""
    file = built().require(_BUILD / "figures" / f"{name}.png")
    display(Image(file.read_bytes(), width=_PIXELS))


def show_table(name: str) -> None:
    """A table that the build has made."""
    file = built().require(_BUILD / "results" / "tables" / f"{name}.md")
    say(file.read_text(encoding="utf-8"))


def show_source(*functions: Callable[..., object]) -> None:
    """The functions' own text, so that a notebook cannot show a stale copy."""
    text = "\n\n".join(inspect.getsource(function) for function in functions)
    say(f"```python\n{text}```")


def execute(
    source: str, target: str, given: Sequence[str] = (), planned: Sequence[str] = ()
) -> tuple[list[str | None], list[str]]:
    """Runs a jupytext script, and writes it as a notebook. A warning is an error.

    It keeps no times, versions or random ids, so that the same results give the same file.
    Returns the files that the kernel imported, and the packages that it listed.
    """
    import jupytext
    import nbformat
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient

    notebook = jupytext.read(source)
    notebook.cells.append(nbformat.v4.new_code_cell(_LAST_CELL))
    with short_private_folder() as folder:
        kernel = AsyncKernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),  # so it is this very Python
            transport="ipc",  # private sockets, so that no port is opened
            ip=f"{folder}/kernel",
        )
        settings = os.environ | {"IPYTHONDIR": folder}  # none of the user's start-up files
        if planned:
            settings[_FILES] = f"{folder}/files.json"
            write_text(json.dumps([given, planned]), settings[_FILES])
        client = NotebookClient(notebook, kernel, record_timing=False, shutdown_kernel="immediate")
        client.execute(cwd=Path(target).parent, env=settings, cleanup_kc=True)
    printed = [output.text for output in notebook.cells.pop().outputs if output.name == "stdout"]
    files, listed_packages = json.loads("".join(printed))

    notebook.metadata = {
        "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
        "language_info": {"name": "python"},
    }
    for k, cell in enumerate(notebook.cells):
        cell.id = f"cell-{k}"
        cell.metadata = {}
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                raise RuntimeError(f"{source} printed a warning in cell {k}:\n{output.text}")
    write_text(nbformat.writes(notebook) + "\n", target)
    return files, listed_packages
