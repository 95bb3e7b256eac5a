"""A combination as the labelled dataset that `combine` returns."""

import json

import numpy as np
import pandas as pd
import xarray as xr

from ..._checks import Array
from ...storage import Variables, labelled
from .groups import Combination


def as_dataset(combination: Combination, index: pd.Index, keys: pd.DataFrame) -> xr.Dataset:
    """`index` labels the rows, and each column of `keys` is a coordinate along them."""
    table, reading = combination.table, combination.table.reading
    variables = _variables(combination)
    coordinates: Variables = {
        "t": ("t", index.to_flat_index().rename("t"), "row"),
        "expert": ("expert", table.experts.to_flat_index().rename("expert"), "expert"),
    }
    if reading.groups:
        names = [" ".join(map(str, row)) for row in combination.group_keys().to_numpy(object)]
        coordinates["group"] = ("group", names, " ".join(map(str, reading.groups)))
    for name, column in keys.items():
        is_taken = str(name) in variables | coordinates
        coordinates[f"key_{name}" if is_taken else str(name)] = ("t", column.to_numpy(), str(name))
    attributes = {
        "algorithm": combination.algorithm,
        "loss": combination.loss_name,
        "rows_without_forecasts": int((combination.arrays.given == 0).sum()),
        "left_out": json.dumps({str(name): why for name, why in reading.left_out().items()}),
        "columns": json.dumps(reading.explained()),
        "notes": "\n".join(table.notes),
    }
    return xr.Dataset(labelled(variables), labelled(coordinates), attributes)


def _variables(combination: Combination) -> Variables:
    arrays = combination.arrays
    aggregators = [group.aggregator for group in combination.groups]
    expert_loss = np.array([aggregator.expert_loss for aggregator in aggregators])
    if not aggregators[0].loss.known:
        expert_loss[:] = np.nan

    def by_group(values: Array, long_name: str) -> tuple[tuple[str, ...], Array, str]:
        if combination.table.reading.groups:
            return ("group", "expert"), values, long_name
        return ("expert",), values[0], long_name

    both = ("t", "expert")
    return {
        "prediction": ("t", arrays.predictions, "combined forecast"),
        "outcome": ("t", arrays.outcomes.copy(), "outcome"),
        "weights": (both, arrays.weights, "weights used"),
        "loss": ("t", combination.loss, "loss of the combined forecast"),
        "regret": (both, combination.regret, "regret to each expert, over the rows it forecast"),
        "bound": ("t", arrays.bound, "guaranteed bound on the regret to every expert"),
        "forecasts_given": ("t", arrays.given, "number of forecasts in the row"),
        "expert_loss": by_group(
            expert_loss, "total loss of each expert, over the rows it forecast"
        ),
        "next_weights": by_group(combination.next_weights(), "weights for the next row"),
    }
