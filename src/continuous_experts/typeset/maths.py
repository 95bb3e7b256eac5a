"""Finds the formulas in a line of text, and writes them in LaTeX.

So a caption or a heading is written once, as in "at most 2√(t ln n)", and is still plain text in
a CSV file. A word is part of a formula if it is made only of numbers, single letters, a few
functions and the symbols below. Words join where an operator, a function or a bracket links them.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

_GREEK = r"""α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa
λ\lambda μ\mu ν\nu ξ\xi π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\phi χ\chi ψ\psi ω\omega Γ\Gamma
Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega"""
SYMBOLS = {
    **{word[0]: f"{word[1:]} " for word in _GREEK.split()},
    **{digit: f"^{k}" for k, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{digit: f"_{k}" for k, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{"≤": r"\le ", "≥": r"\ge ", "≠": r"\ne ", "≈": r"\approx ", "→": r"\to ", "−": "-"},
    **{"±": r"\pm ", "×": r"\times ", "·": r"\cdot ", "∂": r"\partial ", "∞": r"\infty "},
    **{"⌈": r"\lceil ", "⌉": r"\rceil ", "√": r"\surd ", "|": r"\vert ", "′": "'"},
    **{
        "∈": r"\in ",
        "ℓ": r"\ell ",
        "∑": r"\sum ",
        "∫": r"\int ",
        "∝": r"\propto ",
        "∇": r"\nabla ",
    },
    **{"⁻": "^-", "ⁿ": "^n", "ᵢ": "_i", "ₜ": "_t", "⟨": r"\langle ", "⟩": r"\rangle "},
}

_FUNCTION = r"(?<![A-Za-z])(?:ln|log|exp|sin|cos|max|min|erfi|quantile)(?![A-Za-z])"
_NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
# One letter, a differential, the product bV of N.5, or two indices as in f_xx.
_VARIABLES = r"(?<![A-Za-z])(?:[A-Za-z]|d[tx]|bV|(?<=_)[ijtx]{2})(?![A-Za-z])"
_OPERATOR = "[=<>≤≥≠≈→±×·−+/]"
_ATOM = re.compile(rf"{_FUNCTION}|{_NUMBER}|{_VARIABLES}|[{''.join(SYMBOLS)}=<>+/^_(),]|\.\.\.|\s")
_WORD = re.compile(rf"(?:{_ATOM.pattern})++")
_LETTER_THAT_IS_NO_WORD = r"(?<![A-Za-z])[b-zB-HJ-Z](?![A-Za-z])"
_SURELY_MATHS = re.compile(rf"[{''.join(SYMBOLS)}^]|\de-?\d|[=<>]|{_LETTER_THAT_IS_NO_WORD}")
_ENDING = re.compile(r"(?:-[a-z]+|'s)?[.,;:?]*$")  # as in "ε-quantile,"
_LINKS_RIGHT = re.compile(rf"(?:{_OPERATOR}|{_FUNCTION})$")
_LINKS_LEFT = re.compile(rf"{_OPERATOR}$|{_FUNCTION}")
_BETWEEN_DOLLARS = re.compile(r"\$([^$]+)\$(?!\d)")  # and not "from $5 to $6"
_SIGN_OF_PLAIN_TEXT = re.compile(r"[$\\{}`]|<[A-Za-z/!]{2}|<.>")  # LaTeX, code or HTML


class WithLatex(str):
    """Text in which $...$ is LaTeX, as a raw docstring's is."""


class Piece(NamedTuple):
    text: str
    latex: str | None = None
    """None unless it is a formula."""


def pieces(line: str) -> Iterator[Piece]:
    """The line, cut into text and formulas."""
    if isinstance(line, WithLatex):
        for k, part in enumerate(_BETWEEN_DOLLARS.split(line)):
            yield from [Piece(part, part)] if k % 2 else pieces(str(part))
        return
    done = 0
    for start, end in () if _SIGN_OF_PLAIN_TEXT.search(line) else _formulas(line):
        yield Piece(line[done:start])
        yield Piece(line[start:end], _latex(_ATOM.findall(line[start:end])))
        done = end
    yield Piece(line[done:])


def _formulas(line: str) -> Iterator[tuple[int, int]]:
    for start, end in _runs(line):
        while line[start] == "(" and _depth(line[start:end]) > 0:
            start += 1
        while start < end and line[end - 1] == ")" and _depth(line[start:end]) < 0:
            end -= 1
        formula = line[start:end]
        is_whole = _depth(formula) == 0 and not re.search(r"[\^_√]\s|[\^_√]$|^[\^_]", formula)
        is_label = re.fullmatch(r"\([a-z]\)", formula) or line[:start].endswith("Appendix ")
        if is_whole and not is_label and _SURELY_MATHS.search(formula):
            yield start, end


def _runs(line: str) -> list[tuple[int, int]]:
    """The places of the longest runs of linked words that could be formulas."""
    runs: list[tuple[int, int]] = []
    for match in re.finditer(r"\S+", line):
        word = "..." if match[0] == "...," else _ENDING.sub("", match[0], count=1)
        if not _WORD.fullmatch(word):
            continue
        start, end = match.start(), match.start() + len(word)
        if runs:
            before, between = line[slice(*runs[-1])], line[runs[-1][1] : start]
            is_open = _depth(before) > 0 and between in (" ", ", ")
            is_linked = between == " " and (_LINKS_RIGHT.search(before) or _LINKS_LEFT.match(word))
            if is_open or is_linked:
                start, _ = runs.pop()
        runs.append((start, end))
    return runs


def _depth(text: str) -> int:
    return text.count("(") - text.count(")")


def _latex(atoms: list[str]) -> str:
    """Uses up the atoms."""
    written = ""
    while atoms:
        atom = atoms.pop(0)
        if atom == "√" and atoms:
            written += rf"\sqrt{{{_latex(_argument(atoms))}}}"
        elif atom in "^_" or SYMBOLS.get(atom, " ")[0] in "^_":
            spelt = SYMBOLS.get(atom, atom)
            mark, script = spelt[0], spelt[1:] or _latex(_argument(atoms))
            is_second = written.endswith("}") and mark in written  # TeX refuses x^a^b
            written += f"{'{}' * is_second}{mark}{{{script}}}"
        else:
            written += _spelt(atom)
    # A space is needed only between a command and a letter.
    return re.sub(r"(\\[A-Za-z]+ ) *(?=[A-Za-z])| +", lambda space: space[1] or "", written)


def _argument(atoms: list[str]) -> list[str]:
    """Takes off what a root or a script applies to: one atom, or what the next brackets hold."""
    if not atoms:
        return []
    first = atoms.pop(0)
    if first == "(":
        return _up_to_closing(atoms)
    if first == "|" and "|" in atoms:
        return [first, *(atoms.pop(0) for _ in range(atoms.index("|") + 1))]
    if first in ("−", "√", " ") or re.fullmatch(_FUNCTION, first):  # these take one of their own
        is_bracketed = atoms[:1] == ["("]
        inner = _argument(atoms)
        return [first, "(", *inner, ")"] if is_bracketed else [first, *inner]
    return [first]


def _up_to_closing(atoms: list[str]) -> list[str]:
    taken = ["("]
    while atoms and _depth("".join(taken)):
        taken.append(atoms.pop(0))
    return taken[1:-1]


def _spelt(atom: str) -> str:
    if re.fullmatch(_FUNCTION, atom):
        return rf"\mathrm{{{atom}}}" if atom in ("erfi", "quantile") else rf"\{atom} "
    if atom == "...":
        return r"\ldots "
    if re.fullmatch(_NUMBER, atom):
        digits, _, exponent = atom.replace(",", "{,}").partition("e")
        if not exponent:
            return digits
        return ("" if digits == "1" else rf"{digits}\times ") + f"10^{{{int(exponent)}}}"
    return SYMBOLS.get(atom, atom)
