"""How to learn: the rule, the loss and the prior, from which each group's aggregator starts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from ...algorithms.base import Algorithm
from ...algorithms.scale_free import ScaleFree
from ...engine.player import Player
from ...engine.weights import Monitor
from .aggregator import Aggregator
from .losses import Loss, LossFunction

DEFAULT_ALGORITHM = ScaleFree.name

Prior = ArrayLike | Mapping[Any, float] | pd.Series | None  # in the experts' order, or by name
Start = Callable[[int, float | None], Aggregator]  # from a group's number of rows, and its level


@dataclass(frozen=True)
class Settings:
    """`Combiner` documents each."""

    rule: Algorithm
    loss: str | LossFunction | None = None
    tau: float | None = None
    gradient: LossFunction | None = None
    prior: Prior = None
    value_range: tuple[float, float] | None = None
    horizon: int | None = None
    """By default, each group's number of rows."""

    def starter(self, experts: pd.Index) -> Start:
        """A function that starts one group's aggregator, for these experts."""
        prior = self.prior_of(experts)
        monitor = Monitor(self.rule.label)

        def start(rows: int, level: float | None) -> Aggregator:
            horizon = self.horizon
            if horizon is None and rows > 0:
                horizon = rows
            loss = self._loss_at(level)
            player = Player.start(self.rule, len(experts), prior, horizon)
            player.monitor = monitor.sibling()  # one warning for all the groups
            return Aggregator.start(player, loss, self.value_range)

        return start

    def prior_of(self, experts: pd.Index) -> ArrayLike | None:
        """In the order of these experts."""
        if not isinstance(self.prior, Mapping | pd.Series):
            return self.prior
        require_same(pd.Index(list(self.prior.keys())), experts, "the prior")
        return [self.prior[name] for name in experts]

    def _loss_at(self, level: float | None) -> Loss:
        if level is None:
            return Loss.choose(self.loss, self.tau, self.gradient)
        if self.loss in (None, "pinball") and self.tau is None and self.gradient is None:
            return Loss.choose("pinball", level, None)
        raise ValueError("each level has its own pinball loss: give no other loss, and no tau")


def require_same(given: pd.Index, experts: pd.Index, what: str) -> None:
    lacking = [name for name in experts if name not in given]
    extra = [name for name in given if name not in experts]
    if lacking or extra:
        raise ValueError(f"{what} must name the same experts: lacking {lacking}, extra {extra}")
