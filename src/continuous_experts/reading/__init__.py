"""Any table of forecasts becomes one tidy `Table`, for Python and the command line alike.

Load (`files`, `frames`), type the keys (`keys`), give each column a role (`roles`, `wide`, `long`),
join the outcomes (`outcomes`), and audit the reading (`audit`). `reader` takes those steps.
"""

MAX_CELLS = 200_000_000
MAX_BYTES = 4_000_000_000
