"""What `check` says.

summary   the `Report`; `plot` draws it
datasets  a game as a Dataset
stories   a game in words
slips     guesses at what the user got wrong
"""

from .summary import Report

__all__ = ["Report"]
