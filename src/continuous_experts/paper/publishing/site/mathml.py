"""A Sphinx extension that typesets mathematics as MathML, which needs no script and no network."""

import html
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from docutils import nodes
from latex2mathml.converter import convert_to_element
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

_ROWS = ("math", "mrow", "mstyle", "mtd")  # their children stand side by side
_SCRIPTED = ("msub", "msup", "msubsup", "munder", "mover", "munderover")
_OPENING = ("(", "[", "{", "⟨", "⌈", "⌊")
_CLOSING = (")", "]", "}", "⟩", "⌉", "⌋")
_UNSPACED = ("/", ".", "∂", "∞")  # operators to a browser, and ordinary symbols to TeX
_THIN_SPACE = "0.167em"


def _typeset(latex: str, display: str) -> str:
    """With TeX's spacing, which latex2mathml leaves to a browser that does not know it."""
    math = convert_to_element(latex, display=display)
    for element in math.iter():
        element.text = html.unescape(element.text or "")
        if element.tag == "mo" and (element.text in _UNSPACED or _is_function(element)):
            element.attrib.update(lspace="0", rspace="0")
    for row in [element for element in math.iter() if element.tag in _ROWS]:
        _space(row)
    return tostring(math, encoding="unicode", short_empty_elements=False)


def _space(row: Element) -> None:
    if [child.text for child in row] == [","]:  # as in 10{,}000
        row[0].set("rspace", "0")
    for left, right in pairwise(list(row)):
        if right.text == "−" and not _ends_operand(left):  # a sign, and no subtraction
            right.set("form", "prefix")
        is_before_function = _is_function(right) and _ends_operand(left)
        is_after_function = _is_function(left) and _starts_bare_operand(right)
        if is_before_function or is_after_function:
            row.insert(list(row).index(right), Element("mspace", width=_THIN_SPACE))


def _base(element: Element) -> Element:
    """Without its subscript and superscript."""
    return element[0] if element.tag in _SCRIPTED else element


def _is_function(element: Element) -> bool:
    """Such as ln, max or erfi: a word in upright letters."""
    base = _base(element)
    if base.tag == "mrow":
        return len(base) > 1 and all(letter.get("mathvariant") == "normal" for letter in base)
    word = base.text or ""
    return base.tag in ("mi", "mo") and len(word) > 1 and word.isalpha()


def _ends_operand(element: Element) -> bool:
    base = _base(element)
    if base.tag == "mo":
        return base.text in _CLOSING
    return base.tag != "mspace" and base.text not in _OPENING


def _starts_bare_operand(element: Element) -> bool:
    """One with no brackets around it."""
    base = _base(element)
    if base.tag == "mrow" and len(base):
        return _starts_bare_operand(base[0])
    return base.tag not in ("mo", "mspace") or _is_function(base)


def _inline(translator: HTML5Translator, node: nodes.math) -> None:
    translator.body.append(_typeset(node.astext(), "inline"))
    raise nodes.SkipNode  # or its text would be written too


def _block(translator: HTML5Translator, node: nodes.math_block) -> None:
    translator.body.append(_typeset(node.astext(), "block"))
    raise nodes.SkipNode


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_html_math_renderer("mathml", (_inline, None), (_block, None))
    return {"parallel_read_safe": True}
