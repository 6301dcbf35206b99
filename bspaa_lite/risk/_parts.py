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

    `bayes_risk` returns one. The five parts in money sum to `total`: `decision_loss` and the four
    costs. Chapter 4 derives each.

    Attributes
    ----------
    total : float
        The Bayes risk R.
    decision_loss : float
        R₁, the expected cost of the decision: h(λ) if the lot is accepted, and C_r if not.
    expected_failures : float
        E[D], the mean number of failures.
    expected_duration : float
        E[τ], the mean length of the test, which ends early if every item fails.
    expected_stressed : float
        n_as, the mean number of items that are moved to the higher stress.
    item_cost : float
        n (C_s − v_s), the price of the items less their salvage value.
    failure_cost : float
        v_s E[D], the salvage value that is lost to failures.
    time_cost : float
        C_t E[τ], the cost of running the test.
    stress_cost : float
        C_a n_as, the cost of raising the stress.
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
        """Price the means of a test of n items.

        Parameters
        ----------
        costs : Costs
            The prices C_s, v_s, C_t and C_a.
        n : int
            The number of items on test.
        decision_loss : float
            R₁, the expected cost of the decision.
        failures, duration, stressed : float
            The means E[D], E[τ] and n_as.
        **extra
            The fields that a subclass adds.

        Returns
        -------
        Risk
            An instance of this class, with the costs and their total filled in.
        """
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
        """The risk as `print` and Jupyter show it.

        Returns
        -------
        Table
            A row for each of the five parts, and one for the total.
        """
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
