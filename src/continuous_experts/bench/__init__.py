"""The test bench: check, attack and compare any rule.

What users call:

    adapting    `adapt`, for a class that plays one game
    checking    `check`
    worst       `worst_case`
    comparison  `compare`; with `comparison_plot`, `comparison_table` and `intervals`
    listing     `catalogue`

What they are made of, each from the one before: `games/`, `search/` and `report/`.
"""
