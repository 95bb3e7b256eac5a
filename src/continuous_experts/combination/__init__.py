"""One forecast out of many, with a guarantee in the units of the loss."""

from .combiner import Combiner, combine

__all__ = ["Combiner", "combine"]
