"""Turns tables, figures and verdicts into pages: `typeset`, `gallery`, `explorer` and `site`."""
