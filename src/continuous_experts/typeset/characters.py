"""Any text, spelt so that pdflatex prints it with no package and its first fonts."""

import unicodedata

from .maths import SYMBOLS

_SPELLINGS = {
    **{symbol: f"${{}}{latex.strip()}$" for symbol, latex in SYMBOLS.items()},
    **{character: f"${character}$" for character in "<>"},
    **{character: f"{{{character}}}" for character in "[]*"},  # or a row's \\ would take them
    **{character: f"\\{character}" for character in "&%#_"},
    **{"$": r"$\$$", "{": r"$\{$", "}": r"$\}$", "\\": r"$\backslash$"},
    **{"~": r"\~{}", "^": r"\^{}", "`": r"\`{}", '"': "''"},
    **{"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "…": r"\ldots{}"},
    **{"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ı": r"\i{}"},
    **{"ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "ο": "o", "ς": r"$\varsigma$"},
}
_ACCENTS = {
    **{"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u"},
    **{"\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0327": "c"},
}


def latex_text(text: str) -> str:
    """A character that those fonts lack is shown by its code, as in [U+4E2D]."""
    return "".join(spelt(character) for character in as_typed(text))


def as_typed(text: str) -> list[str]:
    """Its characters. In place of a hyphen that TeX would join to the next, there is LaTeX."""
    characters = list(unicodedata.normalize("NFC", text))
    for k, character in enumerate(characters):
        if character == "-" and characters[k + 1 : k + 2] == ["-"]:
            characters[k] = "{-}\\/"
        elif character == '"' and (k == 0 or characters[k - 1] in " ("):
            characters[k] = "“"
    return characters


def spelt(character: str) -> str:
    """One of `as_typed`."""
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    if character.isspace():
        return " "
    if character.isascii() and character.isprintable():
        return character
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return rf"{{[U+{ord(character):04X}]}}\allowbreak{{}}"
