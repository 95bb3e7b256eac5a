"""One module for each experiment.

Its `run` takes the seed, and the settings under `experiments: NAME:` in the config. The Dataset
that it returns becomes results/experiments/NAME.nc.
"""

from typing import TypedDict


class Size(TypedDict):
    """A number of experts, and how many games to play with it."""

    n: int
    paths: int
