"""Pieces of MyST, which is Markdown with Sphinx's directives."""

import re
from collections.abc import Iterable

WITHOUT_SIDEBAR = "---\nhide-toc: true\n---"
"""Begins a page that needs the room of the right-hand table of contents."""


def paragraphs(parts: Iterable[str]) -> str:
    return "\n\n".join(parts) + "\n"


def fenced(text: str, language: str) -> str:
    """A block of code, or a directive. Its fence is longer than any run of backticks inside."""
    longest_run = max(map(len, re.findall("`+", text)), default=0)
    fence = "`" * max(3, longest_run + 1)
    return f"{fence}{language}\n{text.strip()}\n{fence}"


def folded(summary: str, body: str) -> str:
    """What the reader sees only after a click."""
    return f"<details><summary>{summary}</summary>\n\n{body}\n\n</details>"


def menu(pages: Iterable[str], caption: str = "") -> str:
    """Puts pages in the site's menu, and shows nothing where it stands."""
    options = [":hidden:"]
    if caption:
        options.append(f":caption: {caption}")
    return fenced("\n".join([*options, "", *pages]), "{toctree}")


def listing(pages: Iterable[str]) -> str:
    """Puts pages in the site's menu, and lists them where it stands too."""
    return fenced("\n".join([":maxdepth: 1", "", *pages]), "{toctree}")
