"""A risk, and the five costs that it is made of."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from .._util.display import Table, Tabular, number_text
from ..model import Costs


@dataclass(frozen=True)
class Risk(Tabular):
    """An expected total cost, and where it comes from.

    The five parts in money sum to `total`: `item_cost` n (C_s − v_s), `failure_cost` v_s E[D],
    `time_cost` C_t E[τ], `stress_cost` C_a n_as and `decision_loss` R1.
    """

    total: float
    decision_loss: float
    expected_failures: float
    expected_duration: float
    expected_stressed: float
    item_cost: float
    failure_cost: float
    time_cost: float
    stress_cost: float

    def __post_init__(self) -> None:
        if math.isnan(self.total):  # it is a sum of all the rest
            raise ValueError(
                "The risk is not a number. Check that the priors, the loss and the plan use one "
                "unit of time."
            )

    @classmethod
    def from_parts(
        cls,
        costs: Costs,
        n: int,
        decision_loss: float,
        failures: float,
        duration: float,
        stressed: float,
        **extra: Any,
    ) -> Any:
        """Price the means of a test of n items. `extra` holds the fields that a subclass adds."""
        decision_loss, failures = float(decision_loss), float(failures)
        duration, stressed = float(duration), float(stressed)
        money = [
            n * (costs.item - costs.salvage),
            costs.salvage * failures,
            costs.time * duration,
            costs.stress * stressed,
        ]
        total = decision_loss + sum(money)
        return cls(total, decision_loss, failures, duration, stressed, *money, **extra)

    def table(self) -> Table:
        means = self.expected_failures, self.expected_duration, self.expected_stressed
        failures, duration, stressed = (number_text(mean, 4) for mean in means)
        rows = [
            ("items, less their salvage value", "", self.item_cost),
            ("salvage lost to failures", f"E[D] = {failures}", self.failure_cost),
            ("running the test", f"E[τ] = {duration}", self.time_cost),
            ("raising the stress", f"n_as = {stressed}", self.stress_cost),
            ("the decision, R1", "", self.decision_loss),
            ("total", "", self.total),
        ]
        return Table(rows, ("part", "how much", "expected cost"), "Bayes risk")
