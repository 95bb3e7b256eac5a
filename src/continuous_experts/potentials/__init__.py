"""The paper's method, for any potential: check one inequality, and read off a rule and its bound.

rule        `potential`, and the algorithm that it gives
function    the user's f, checked, and turned to be concave and falling
drift       how much f gains or loses in a round, or in unit time
bounds      the quantile bound that follows
inequality  the report on the backwards heat inequality

docs/potentials.md has the mathematics.
"""

from .rule import potential

__all__ = ["potential"]
