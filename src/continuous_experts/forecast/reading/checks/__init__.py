"""Checks the result of a reading, whatever flags, layouts and guesses led to it.

1. `leaks`: no expert gives the outcome away.
2. `meeting`: something is combined, as the experts do meet in the rows.
3. `order`: no row learns from its own outcome, and no column of times goes unused.
4. `real_times`: a time that was worked out is a real one.

A table that fails one stops, with the cause and the way on. If it may be right after all, it warns.
The checks ask their questions of the columns' codes, which `keys.py` explains.
"""

from collections.abc import Collection

from ..options import Name
from ..table import Table
from . import leaks, meeting, order, real_times


def check_result(table: Table, growing: bool, doubted: Collection[Name]) -> None:
    """Raises a ValueError, or adds to the table's warnings and guesses.

    A `growing` table is a state's, and may yet get the rows that it lacks.
    The experts that are `doubted` do not look like forecasts.
    """
    leaks.refuse_errors_as_experts(table)
    meeting.require_dates_to_meet(table)
    meeting.refuse_models_in_one_column(table, doubted)
    meeting.require_experts_to_meet(table, growing)
    order.refuse_file_order_beside_times(table)
    order.refuse_learning_own_outcome(table, doubted)
    real_times.refuse_steps_out_of_the_year(table)
    real_times.refuse_unpadded_periods(table)
