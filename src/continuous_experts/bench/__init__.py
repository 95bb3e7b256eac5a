"""The test bench: check, attack and compare any rule.

What users call:

    adapting     `adapt`, for a class that plays one game
    checking     `check`, which returns a `report`
    worst        `worst_case`
    comparison   `compare`
    listing      `catalogue`

How a game is described, played and judged:

    layouts      the experts: their number, their prior, and the groups that share a gain
    phases       the gains: a few phases, each a move, a scale and a length
    script       phases or a table, written out round by round
    playing      plays a script against a rule
    declared     the rule's own bound; `stated` has the `bound=` and `regret=` of `check`
    standings    how near a game is to its bound, in each round
    referee      every game goes through it, and it keeps the records

Where the games come from:

    search       climbs from the `starts`, by `mutations`, within a `budget`
    attack       the order in which `check` searches, from short games to long
    beam         dynamic programming over the lead of one group
    stock        the library's adversaries
    contract     what any rule must do, whatever its bound
    shrinking    makes a counterexample shorter

What the report says:

    exhibits     a game as a Dataset; `telling` puts it in a sentence
    errors       a user's error, with their line
    slips        guesses at what the user got wrong
"""
