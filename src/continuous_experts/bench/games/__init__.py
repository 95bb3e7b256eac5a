"""How a game is described, played and held to a bound.

layouts      the experts: their number, their prior, and the groups that share a gain
phases       the gains: a few phases, each a move, a scale and a length
script       phases or a table, written out round by round
playing      plays a script against a rule
rules_bound  the rule's own bound
users_bound  the `bound=` and `regret=` of `check`
ratios       how near a game is to its bound, in each round
checker      every game goes through it, and it keeps the records
errors       a user's error, with their line
"""
