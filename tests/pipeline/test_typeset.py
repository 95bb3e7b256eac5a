import csv
import io

import pytest
import xarray as xr

from continuous_experts import typeset
from continuous_experts.paper import contents
from continuous_experts.plotting import plain
from continuous_experts.typeset.maths import WithLatex

ROWS = [{"name": "=a_b|<i>$5% & ε", "value": -1.23456789, "ok": True}, {"name": "x", "value": None}]


def test_csv():
    assert list(csv.reader(io.StringIO(typeset.as_csv(ROWS, "")))) == [
        ["name", "value", "ok"],
        ["'=a_b|<i>$5% & ε", "-1.234568", "yes"],
        ["x", "", ""],
    ]


def test_markdown():
    assert r"| =a\_b\|\<i\>\$5% \& ε | -1.235 | yes |" in typeset.as_markdown(ROWS, "")


def test_html():
    page = typeset.as_html(ROWS, "<script>")
    assert "&lt;i&gt;$5% &amp; ε" in page and "<script>" not in page


def test_latex():
    text = typeset.as_latex(ROWS, "100% \\sure", "a b}")
    assert r"=a\_b${}\vert$$<$i$>$$\$$5\% \& ${}\varepsilon$ & $-1.235$ & yes \\" in text
    assert r"\caption{100\% $\backslash$sure}\label{tab:a20b7d}" in text
    assert text.startswith(r"% Needs \usepackage{array,booktabs,graphicx}")


def test_an_array_of_one_is_its_number():
    assert typeset.as_csv([{"x": xr.DataArray(0.5), "y": xr.DataArray([2])}], "") == "x,y\n0.5,2\n"


def test_a_figure_spells_what_its_font_lacks():
    assert plain("Ηλίας 中 $") == r"Ηλίας [U+4E2D] \$"


def test_prices_in_a_raw_docstring_stay_text():
    assert typeset.markdown_prose(WithLatex("from $5 to $6")) == r"from \$5 to \$6"


def test_decimal_points_line_up():
    text = typeset.as_latex([{"x": 0.25}, {"x": 3.5}, {"x": 7}], "")
    assert "0.25 \\\\\n3.5\\phantom{0} \\\\\n7\\phantom{.00} \\\\" in text


def test_latex_has_the_fields_names_and_the_other_formats_the_configs():
    rows = [{"algorithm": "mwu-anytime", "note": "cover"}, {"algorithm": "n − 1"}]
    assert "Anytime MWU & cover" in typeset.as_latex(rows, "")
    assert "| mwu-anytime | cover |\n| n − 1 |" in typeset.as_markdown(rows, "")


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("it tends to 2√2.", r"it tends to $2\sqrt{2}$."),
        ("0 at λ(0), for any n", r"0 at $\lambda(0)$, for any $n$"),
        ("ε-quantile regret ≤ √(t ln n)", r"$\varepsilon$-quantile regret $\le\sqrt{t\ln n}$"),
        ("M₀′(x²/2) > 1e-6", r"$M_{0}'(x^{2}/2)>10^{-6}$"),
        ("at x = (a, b, ..., b)", r"at $x=(a,b,\ldots,b)$"),
        ("(b) A game, as in Appendix D", "(b) A game, as in Appendix D"),
        ("√ln n & √log(n) for n>2", r"$\sqrt{\ln n}$ \& $\sqrt{\log(n)}$ for $n>2$"),
        ("√|x| + e^−t", r"$\sqrt{\vert x\vert}+e^{-t}$"),
        ("from $5 to $n", r"from \$5 to \$n"),
    ],
)
def test_a_formula_is_written_once(text, written):
    assert typeset.markdown_prose(text) == written
    assert typeset.latex_prose(text) == written.replace(r"\$", r"$\$$")


@pytest.mark.parametrize(("prefix", "written"), [("r", "Of $a_i$"), ("", r"Of \$a\_i\$")])
def test_only_a_raw_docstring_holds_latex(tmp_path, prefix, written):
    module = tmp_path / "figure.py"
    module.write_text(f'# A comment\n{prefix}"""Of $a_i$"""\n')
    assert typeset.markdown_prose(contents.caption(module)) == written
