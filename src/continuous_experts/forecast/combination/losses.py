"""Convex losses of a prediction."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._checks import Array

LossFunction = Callable[[Any, Any], Any]  # of a prediction and an outcome: numbers, or arrays
LOSSES = ("square", "absolute", "pinball")


@dataclass(frozen=True)
class Loss:
    """A built-in loss of the error e = prediction - outcome, or a user's functions.

    A built-in one has slope curvature * e, plus `over` where e > 0, minus `under` where e < 0.
    """

    name: str
    curvature: float = 0.0
    over: float | Array = 0.0
    under: float | Array = 0.0
    """Numbers, or one for each row."""
    gradient: LossFunction | None = None
    function: LossFunction | None = None

    @classmethod
    def choose(
        cls, loss: str | LossFunction | None, tau: float | None, gradient: LossFunction | None
    ) -> "Loss":
        """The one that the user's three arguments describe."""
        if tau is not None and loss != "pinball":
            raise ValueError("tau applies to the pinball loss only")
        if gradient is not None or callable(loss):
            if not callable(gradient) or isinstance(loss, str):
                raise ValueError(
                    "a loss of your own needs gradient(prediction, outcome); `loss` is then "
                    "its function, or left out"
                )
            return cls("custom", gradient=gradient, function=loss)
        if loss in (None, "square"):
            return cls("square", curvature=2.0)
        if loss == "absolute":
            return cls("absolute", over=1.0, under=1.0)
        if loss != "pinball":
            raise ValueError(f"unknown loss {loss!r}; choose one of: {', '.join(LOSSES)}")
        if tau is None or not 0 < tau < 1:
            raise ValueError(f"the pinball loss needs a level tau in (0, 1); got {tau!r}")
        return cls("pinball", over=1.0 - tau, under=float(tau))

    @property
    def known(self) -> bool:
        """False if there is only a gradient."""
        return self.gradient is None or self.function is not None

    @property
    def coefficients(self) -> tuple[float, float, float]:
        """Curvature, over and under, as compiled code takes them."""
        return float(self.curvature), float(self.over), float(self.under)

    def __call__(self, prediction: Array, outcome: Array) -> Array:
        if self.function is not None:
            values = np.asarray(self.function(prediction.copy(), outcome.copy()), dtype=float)
            return np.where(np.isnan(prediction + outcome), np.nan, values)
        error = prediction - outcome
        if self.curvature:
            return np.square(error, out=error)
        return np.asarray(np.maximum(self.over * error, -self.under * error))

    def slope(self, prediction: float, outcome: float) -> float:
        """By the user's gradient."""
        assert self.gradient is not None
        slope = float(self.gradient(prediction, outcome))
        if not np.isfinite(slope):
            raise ValueError(f"the gradient is {slope} at {prediction}, {outcome}")
        return slope

    def steepest(self, low: float, high: float) -> float:
        """The largest size of the slope, while predictions and outcomes lie in [low, high]."""
        if self.gradient is not None:
            return max(abs(self.slope(low, high)), abs(self.slope(high, low)))
        curvature, over, under = self.coefficients
        return curvature * (high - low) + max(over, under)
