import csv
import io

from continuous_experts import typeset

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
    text = typeset.as_latex(ROWS, "100% \\sure")
    assert r"=a\_b$|$$<$i$>$\$5\% \& $\varepsilon$ & $-$1.235 & yes \\" in text
    assert r"\caption{100\% \textbackslash{}sure}" in text
    assert "longtable" not in text and "longtable" in typeset.as_latex(ROWS * 40, "")
