"""One forecast out of many, with a guarantee in the units of the loss.

`combiner` has the public names. Once the table is read, `groups` splits it, and gives each group a
`schedule` and an `aggregator`, started from the user's `settings`. The aggregator has the engine
play the rule against the rows, whose arithmetic is in `rowwise`. `dataset`, `scores` and `wild`
report on the result.
"""

from .combiner import Combiner, combine

__all__ = ["Combiner", "combine"]
