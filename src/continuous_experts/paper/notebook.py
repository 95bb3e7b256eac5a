"""Executes the notebooks, and gives them the build's results, figures and tables."""

import inspect
import io
import tempfile
from collections.abc import Callable
from pathlib import Path

import matplotlib
from IPython.display import Image, Markdown, display
from matplotlib.figure import Figure

from ..plotting import Page
from .results import Results, write_text

_BUILD = Path("..")  # a notebook runs in notebooks/
_PIXELS = 720  # the width at which a picture is shown
_DPI = 160  # enough for that width on a dense screen


def use_style() -> None:
    """Gives the rest of the notebook the figures' style."""
    matplotlib.rcParams.update(Page().settings())


def built() -> Results:
    """Every result of the build."""
    return Results(sorted((_BUILD / "results").rglob("[!.]*.*")))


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
    display(Image((_BUILD / "figures" / f"{name}.png").read_bytes(), width=_PIXELS))


def show_table(name: str) -> None:
    """A table that the build has made."""
    say((_BUILD / "results" / "tables" / f"{name}.md").read_text(encoding="utf-8"))


def show_source(*functions: Callable[..., object]) -> None:
    """The functions' own text, so that a notebook cannot show a stale copy."""
    text = "\n\n".join(inspect.getsource(function) for function in functions)
    say(f"```python\n{text}```")


def execute(source: str, target: str) -> None:
    """Runs a jupytext script, and writes it as a notebook. A warning is an error.

    It keeps no times, versions or random ids, so that the same results give the same file.
    """
    import jupytext
    import nbformat
    from nbclient import NotebookClient
    from traitlets.config import Config

    notebook = jupytext.read(source)
    with tempfile.TemporaryDirectory() as folder:  # private sockets, so that no port is opened
        sockets = Config({"KernelManager": {"transport": "ipc", "ip": f"{folder}/kernel"}})
        client = NotebookClient(
            notebook,
            kernel_name="python3",
            record_timing=False,
            config=sockets,
            shutdown_kernel="immediate",
        )
        client.execute(cwd=Path(target).parent)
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
