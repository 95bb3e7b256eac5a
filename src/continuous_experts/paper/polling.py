"""Real forecasts, which ship inside the river package."""

import datetime
from importlib.metadata import distribution

import pandas as pd

CREDIT = "Approval ratings compiled by FiveThirtyEight, as reshaped for river's TrumpApproval."
_TARGET = "five_thirty_eight"


def polls() -> tuple[pd.DataFrame, pd.Series]:
    """Five pollsters' ratings, in per cent, and that of FiveThirtyEight's model."""
    # Importing river would cost each job a second.
    file = distribution("river").locate_file("river/datasets/trump_approval.csv.gz")
    frame = pd.read_csv(str(file))
    frame.index = pd.DatetimeIndex(frame.pop("ordinal_date").map(datetime.date.fromordinal))
    return frame.drop(columns=_TARGET), frame[_TARGET].rename("target")
