"""Lays the Markdown out as it is in the repository, so that its links hold, and runs Sphinx."""

import json
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from .. import plan
from . import pages, statements

STYLE = Path(__file__).with_name("site.css")
_SETTINGS: dict[str, Any] = {
    "project": "continuous-experts",
    "html_title": "continuous-experts",
    "html_theme": "furo",
    "extensions": [
        "myst_parser",
        "sphinx.ext.autodoc",
        "sphinx.ext.napoleon",
        f"{__package__}.mathml",
    ],
    "myst_enable_extensions": ["attrs_block", "dollarmath"],
    "myst_heading_anchors": 3,
    "html_math_renderer": "mathml",
    "html_static_path": ["_static"],
    "html_css_files": [STYLE.name],
    "html_copy_source": False,
    "html_show_copyright": False,
    "html_show_search_summary": False,  # a page that is opened as a file may not fetch others
    "autodoc_typehints": "none",
    "autodoc_member_order": "bysource",
    "napoleon_use_ivar": True,
    "default_role": "code",
    "smartquotes": False,  # or --by would get a dash
}
_MENU = {  # any other doc is listed under Using it
    "The paper": [
        "statements/index", "Figures <figures/README>", "Tables <results/tables/index>",
        "docs/errata", "docs/proofs", "docs/methods", "Notebooks <notebooks/index>",
    ],
    "Beyond it": [
        "docs/nested-hedge", "docs/independent-experts", "docs/scale-free",
        "The league <results/tables/league>", "explore",
    ],
    "Using it": ["Getting started <README>", "docs/bench", "docs/forecasts", "docs/api"],
}  # fmt: skip
_EXPLORE = """# The explorer

<p><a href="explorer.html">Open it on a page of its own.</a></p>
<iframe src="explorer.html" title="The explorer" style="width:100%;height:75em;border:0"></iframe>
"""


def _lay_out(source: Path, built: list[Path]) -> None:
    def write(name: str | Path, text: str) -> None:
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).write_text(
            re.sub(r"(\]\([^)\s]+)\.ipynb\)", r"\1.md)", text), encoding="utf-8"
        )

    for path in [*plan.written(), *built]:
        name = path.relative_to(plan.ROOT) if path.is_absolute() else path
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        if path.suffix == ".ipynb":
            write(name.with_suffix(".md"), pages.notebook(path, source / name.parent))
        elif path.suffix == ".md" and path.parent.name == "tables":
            files = f"As [CSV]({path.stem}.csv) or [LaTeX]({path.stem}.tex)."
            title = path.stem.replace("_", " ").capitalize()
            write(
                name, f"---\nhide-toc: true\n---\n# {title}\n\n{path.read_text('utf-8')}\n{files}\n"
            )
        elif path.suffix == ".md":
            write(
                name,
                path.read_text(encoding="utf-8").replace("](notebooks/)", "](notebooks/index.md)"),
            )
        else:
            shutil.copy(path, source / name)

    found = statements.gather(json.loads(Path("results/tables/claims.json").read_text("utf-8")))
    errata = (plan.ROOT / "docs/errata.md").read_text(encoding="utf-8")
    for statement in found:
        write(f"statements/{statement.stem}.md", statements.page(statement, found, errata))
    write("statements/index.md", pages.overview(found))
    for folder, title in (("results/tables", "Tables"), ("notebooks", "Notebooks")):
        names = sorted(
            path.stem for path in (source / folder).glob("*.md") if path.stem != "league"
        )
        listing = pages.contents(names).replace(":hidden:", ":maxdepth: 1")
        write(f"{folder}/index.md", f"# {title}\n\n{listing}\n")
    write("explore.md", _EXPLORE)
    write("reference.rst", pages.reference())
    listed = {entry for entries in _MENU.values() for entry in entries}
    docs = [f"docs/{path.stem}" for path in sorted(source.glob("docs/*.md"))]
    rest = [*(name for name in docs if name not in listed), "config/README", "reference"]
    write("index.md", pages.front(found, _MENU | {"Using it": _MENU["Using it"] + rest}))
    write(f"_static/{STYLE.name}", STYLE.read_text(encoding="utf-8"))


def build(built: list[Path], target: Path) -> None:
    """A warning is an error, and then the old site stays."""
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".site") as scratch:
        source, html = Path(scratch, "source").absolute(), Path(scratch, "html").absolute()
        _lay_out(source, built)
        app = Sphinx(
            source,
            None,
            html,
            Path(scratch, "trees"),
            "html",
            _SETTINGS,
            status=None,
            warningiserror=True,
        )
        app.build()
        if app.statuscode:
            raise SystemExit("Sphinx gave the warnings above.")
        shutil.copy("results/explorer.html", html)
        for picture in source.glob("docs/*.png"):  # the README shows these in plain HTML
            shutil.copy(picture, html / "docs")
        (html / ".nojekyll").touch()
        if target.exists():
            target.rename(Path(scratch, "old"))
        html.rename(target)
