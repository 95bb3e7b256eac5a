"""Turns any table of forecasts into one tidy `Table`, for Python and the command line alike.

The reader may guess, but never in silence. Its guesses and layouts are fixed: programs rely on
them, and a new one could change what those read. Any other shape is to be reshaped.

What it understood is one value, the `Reading` in
`roles`: each column's role, and the reason. The summary, warnings and state are views of it.

`reader` takes the first six of these steps, and is the place to start. Its callers take the last.

1. Load a data frame: `files` (with `sheets`, `delimited` and `workbooks`), or `frames`.
2. Give roles by the user's `options`, and then by the known `layouts`.
3. Keep the rows asked for (`selection`), and work out missing times (`periods`, `leads`).
4. Give the other roles, and reshape: `wide` with `joining`, or `long` with `long_keys`.
5. Judge the experts by their values: `screening`, with `intervals` and `covariates`.
6. Join the `outcomes`, if they have a table of their own.
7. Check that the whole makes sense: `audit` runs the `checks` of the result, and then `lookahead`,
   `unfinished`, `repeats` and `stand_ins`.

The helpers `cells`, `dates`, `kinds`, `keys`, `names`, `sources` and `timing` serve all the steps.
"""

MAX_CELLS = 200_000_000
MAX_BYTES = 4_000_000_000
RESHAPE = "reshape the table, as under Reshaping in docs/forecasts.md"
PERIODS = ("day", "week", "month", "quarter", "year")
WEEKS = tuple(f"week-{day}" for day in ("mon", "tue", "wed", "thu", "fri", "sat", "sun"))
"""Weeks, by the day on which they end."""
INSTANT = "instant"
"""In place of a period: an outcome is known at the very time of its date."""
