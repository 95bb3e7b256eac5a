"""What we write as LaTeX compiles in pdflatex, and stays inside the page."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

import continuous_experts as ce
from continuous_experts import typeset
from continuous_experts.paper import contents
from continuous_experts.typeset.maths import WithLatex

pytestmark = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")

ROOT = Path(__file__).parents[2]
NAMES = [
    *("Ελληνικά τθ", "Кириллица", "中文名字" * 6, "العربية", "हिन्दी", "😀\u200d\x07", "Łódź ñ ǟ"),
    *(r"\end{tabular} & 100% #1 $x^_ {", "[*]", "a--b ~^", "√", "x^", "λ(", "t_", "W" * 90),
]


def faults(folder, name):
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "-draftmode", name]
    status = subprocess.run(command, cwd=folder, capture_output=True).returncode
    log = (folder / name).with_suffix(".log").read_text(errors="replace")
    signs = r"^(?:!|Overfull|Missing character|.*(?:too large|multiply defined)).*"
    return re.findall(signs, log, re.M) or ["it failed"] * bool(status)


def faults_alone(folder, tables, options=""):
    """With only the packages that each table names. They are all the same."""
    (packages,) = {re.match(r"% Needs (.*)", table)[1] for table in tables}
    body = "\\clearpage\n".join(tables)
    text = (
        rf"\documentclass[{options}]{{article}}{packages}\begin{{document}}{body}\end{{document}}"
    )
    (folder / "alone.tex").write_text(text, encoding="ascii")
    return faults(folder, "alone.tex")


def test_a_fault_is_seen(tmp_path):
    table = typeset.as_latex([{"a": "b"}], "")
    assert not faults_alone(tmp_path, [table])
    assert faults_alone(tmp_path, [table + r"\mbox{" + "wide " * 40 + "}"])
    assert faults_alone(tmp_path, [table.replace("b \\", "b_ \\")])


@pytest.mark.parametrize("options", ["11pt", "twocolumn"])
def test_the_committed_tables_alone(tmp_path, options):
    tables = [ROOT / f"results/tables/{name}.tex" for name in contents.listed_tables()]
    assert not faults_alone(tmp_path, [table.read_text() for table in tables], options)


def test_a_raw_caption_and_its_titles(tmp_path):
    table = typeset.as_latex([{r"$\text{Reg}$": 1}], WithLatex(r"In $\mathbb{R}$"))
    assert r"$\text{Reg}$ \\" in table and not faults_alone(tmp_path, [table])


def compile_gallery(build, folder):
    shutil.copytree(build / "figures", folder / "figures")
    shutil.copytree(build / "results/tables", folder / "results/tables")
    assert not faults(folder / "figures", "all.tex")
    labels = set(re.findall(r"newlabel\{(.*?)\}", (folder / "figures/all.aux").read_text()))
    figures = {f"fig:{name}" for name in contents.modules("paper/figures")}
    assert labels == figures | {f"tab:{name}" for name in contents.listed_tables()}


def test_the_committed_gallery(tmp_path):
    compile_gallery(ROOT, tmp_path)


def test_the_gallery_of_a_new_build(built, tmp_path):
    compile_gallery(built.build, tmp_path)


@pytest.mark.parametrize("options", ["12pt", "twocolumn"])
def test_names_in_any_script(tmp_path, options):
    rows = [{"algorithm": name, "note": name, "value": 1e-9} for name in NAMES]
    tables = [typeset.as_latex(rows * 4, " ".join(NAMES[:7]), "τ}")]
    tables.append(typeset.as_latex([dict.fromkeys(NAMES, 1.5)], "wide", "wide"))
    rules = dict.fromkeys(NAMES, "uniform")
    tables.append(ce.compare(rules, ["coin-flips"], n=2, rounds=3, paths=2).to_latex())
    assert not faults_alone(tmp_path, tables, options)
