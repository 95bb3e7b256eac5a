"""95% confidence intervals, which the bench defines."""

from ...bench.intervals import frequency, mean_and_margin, means_and_margins

__all__ = ["frequency", "mean_and_margin", "means_and_margins"]
