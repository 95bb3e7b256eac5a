"""One forecast out of many, with a guarantee in the units of the loss.

backtest     `combine`, for a whole table in one call
combiner     `Combiner`, which can be continued and saved
groups       splits a table into groups, plays each, and gathers the results
schedule     the order of a group's rows, and which outcomes each may learn from
settings     the rule, the loss and the prior, from which each group starts
aggregator   has the engine play the rule against one group's rows
rowwise      one row's arithmetic: the prediction, and the gains that its outcome gives
losses       the built-in losses, and a user's
dataset, scores, hindsight, wild   report on the result
"""

from .backtest import combine
from .combiner import Combiner

__all__ = ["Combiner", "combine"]
