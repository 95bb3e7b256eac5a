"""Executes the notebooks, and gives them the build's results, figures and tables."""

import io
import tempfile
from pathlib import Path
from typing import Any

from IPython.display import Image, Markdown, display

from .results import Results, write_text

_BUILD = Path("..")  # a notebook runs in notebooks/
_PIXELS = 720


def use_style() -> None:
    """For the rest of the notebook."""
    import matplotlib

    from .style import Page

    matplotlib.rcParams.update(Page().settings())


def built() -> Results:
    return Results(sorted((_BUILD / "results").rglob("[!.]*.*")))


def say(text: str) -> None:
    """Prose whose numbers are computed."""
    display(Markdown(text))


def show(figure: Any) -> None:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=160)
    display(Image(picture.getvalue(), width=_PIXELS))


def show_figure(name: str) -> None:
    display(Image((_BUILD / "figures" / f"{name}.png").read_bytes(), width=_PIXELS))


def show_table(name: str) -> None:
    say((_BUILD / "results" / "tables" / f"{name}.md").read_text(encoding="utf-8"))


def execute(source: str, target: str) -> None:
    """Without times, versions or random ids, so that the same results give the same file."""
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
        cell.id, cell.metadata = f"cell-{k}", {}
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                raise RuntimeError(f"{source} printed a warning in cell {k}:\n{output.text}")
    write_text(nbformat.writes(notebook) + "\n", target)
