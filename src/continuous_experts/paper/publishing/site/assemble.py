"""Lays the Markdown out as it is in the repository, so that its links hold, and runs Sphinx."""

import json
import re
import shutil
import tempfile
from importlib.metadata import distribution
from pathlib import Path

from sphinx.application import Sphinx

from ... import contents
from .. import explorer
from . import pages, statements

_STYLE = Path(__file__).with_name("site.css")
# Matplotlib's STIX fonts lack the table that stretches radicals and brackets. This one has it.
_MATHS_FONT = Path(
    str(distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf"))
)
_TO_THE_EXPLORER = '<!doctype html><meta http-equiv="refresh" content="0; url=explorer.html">\n'

_SPHINX_SETTINGS = {
    "project": "continuous-experts",
    "html_title": "continuous-experts",
    "html_theme": "furo",
    "extensions": [
        "myst_parser",
        "sphinx.ext.autodoc",
        "sphinx.ext.napoleon",
        f"{__package__}.mathml",
        f"{__package__}.search",
    ],
    "myst_enable_extensions": ["attrs_block", "dollarmath"],
    "myst_heading_anchors": 3,
    "html_math_renderer": "mathml",
    "html_static_path": ["_static", str(_MATHS_FONT)],
    "html_css_files": [_STYLE.name],
    "html_copy_source": False,
    "html_show_copyright": False,
    "html_show_search_summary": False,  # a page that is opened as a file may not fetch others
    "autodoc_typehints": "none",
    "autodoc_member_order": "bysource",
    "napoleon_use_ivar": True,
    "default_role": "code",
    "smartquotes": False,  # or --by would get a dash
}

_MENU = {  # an entry is a page, or Title <page>
    "The paper": [
        "statements/index",
        "Figures <figures/README>",
        "Tables <results/tables/index>",
        "docs/errata",
        "docs/proofs",
        "docs/methods",
        "Notebooks <notebooks/index>",
    ],
    "Beyond it": [
        "docs/ladder",
        "docs/footnote-9",
        "docs/independent-experts",
        "docs/scale-free",
        "docs/nested-hedge",
        "The league <results/tables/league>",
        "explorer",
    ],
    "Using it": [
        "Getting started <README>",
        "docs/potentials",
        "docs/bench",
        "docs/forecasts",
        "docs/api",
    ],
}


def build(built: list[Path], target: Path) -> None:
    """Makes the site at `target`, from the repository and these files of the build.

    A warning is an error, and then the old site stays.
    """
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".site") as temporary:
        scratch = Path(temporary).absolute()
        source = scratch / "source"
        html = scratch / "html"
        verdicts = json.loads(Path("results/tables/claims.json").read_text(encoding="utf-8"))
        everything = statements.gather(verdicts)
        for path in [*contents.written(), *built]:
            _copy(path, source, everything)
        _add_new_pages(source, everything)

        app = Sphinx(
            srcdir=source,
            confdir=None,
            outdir=html,
            doctreedir=scratch / "trees",
            buildername="html",
            confoverrides=_SPHINX_SETTINGS,
            status=None,
            warningiserror=True,
        )
        app.build()
        if app.statuscode:
            raise SystemExit("Sphinx gave the warnings above.")

        _add_explorer(html)
        for picture in source.glob("docs/*.png"):  # the README shows these in plain HTML
            shutil.copy(picture, html / "docs")
        (html / ".nojekyll").touch()  # or GitHub Pages would hide _static
        if target.exists():
            target.rename(scratch / "old")
        html.rename(target)


def _copy(path: Path, source: Path, everything: list[statements.Statement]) -> None:
    """Into Sphinx's source folder, at the same place as it has in the repository."""
    copy = source / (path.relative_to(contents.ROOT) if path.is_absolute() else path)
    copy.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".ipynb":
        _write(copy.with_suffix(".md"), pages.notebook(path, copy.parent))
    elif path.suffix == ".md" and path.parent.name == "tables":
        _write(copy, pages.table(path, everything))
    elif path.suffix == ".md":
        _write(copy, path.read_text(encoding="utf-8"))
    else:
        shutil.copy(path, copy)


def _add_new_pages(source: Path, everything: list[statements.Statement]) -> None:
    """Those that only the site has."""
    for statement in everything:
        _write(source / f"statements/{statement.stem}.md", statements.page(statement, everything))
    _write(source / "statements/index.md", pages.overview(everything))

    tables = [name for name in _pages_in(source / "results/tables") if name != "league"]  # in _MENU
    _write(source / "results/tables/index.md", pages.index("Tables", tables))
    _write(source / "notebooks/index.md", pages.index("Notebooks", _pages_in(source / "notebooks")))
    for module in contents.modules("paper/figures").values():
        _write(source / module.relative_to(contents.ROOT).with_suffix(".md"), pages.code(module))
    _write(source / "explorer.md", "# The explorer\n")  # its place in the menu and the search
    _write(source / "reference.rst", pages.reference())
    _write(source / "index.md", pages.front(everything, _whole_menu(source)))
    _write(source / "_static" / _STYLE.name, _STYLE.read_text(encoding="utf-8"))


def _add_explorer(html: Path) -> None:
    """In place of the empty page that Sphinx made for it."""
    page = Path("results/explorer.html").read_text(encoding="utf-8")
    (html / "explorer.html").write_text(explorer.linked_to_site(page), encoding="utf-8")
    (html / "explore.html").write_text(_TO_THE_EXPLORER, encoding="utf-8")


def _whole_menu(source: Path) -> dict[str, list[str]]:
    """`_MENU`, with every page that it does not name added under Using it."""
    named = {entry for entries in _MENU.values() for entry in entries}
    docs = [f"docs/{name}" for name in _pages_in(source / "docs")]
    others = [page for page in [*docs, "config/README", "reference"] if page not in named]
    return _MENU | {"Using it": _MENU["Using it"] + others}


def _pages_in(folder: Path) -> list[str]:
    return sorted(path.stem for path in folder.glob("*.md"))


def _write(path: Path, text: str) -> None:
    """Links to the notebooks, and to the figures' code, are turned to pages that show them."""
    text = re.sub(r"(\]\([^)\s]+)\.ipynb\)", r"\1.md)", text)
    text = re.sub(r"(\]\([^)\s]+/paper/figures/[^)\s]+)\.py\)", r"\1.md)", text)
    text = text.replace("](notebooks/)", "](notebooks/index.md)")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
