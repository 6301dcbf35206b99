"""What any test could save, and so how many items it can afford. Every search starts here."""

from __future__ import annotations

import numpy as np

from ..model import Problem
from . import check_priors, no_test_risk


def perfect_information_risk(problem: Problem) -> float:
    """The cost of the decision if λ were known: E[min(h(λ), C_r)]. No test does better.

    `no_test_risk` less this is the most that any test can save. Chapter 5 calls it the oracle's
    risk, and uses it to bound n.

    Parameters
    ----------
    problem : Problem
        The prior of λ, the loss h(λ) and the cost of rejecting, C_r. The prices of a test play no
        part.

    Returns
    -------
    float
        The expected cost of the decision, with nothing charged for learning λ.

    Examples
    --------
    >>> from bspaa_lite import examples, no_test_risk, perfect_information_risk
    >>> known = perfect_information_risk(examples.BASE)
    >>> print(f"{known:.2f}, so no test saves over {no_test_risk(examples.BASE) - known:.2f}")
    21.45, so no test saves over 8.55
    """
    check_priors(problem)
    reject = problem.costs.reject

    def best(rate: np.ndarray) -> np.ndarray:
        return np.minimum(problem.loss(rate), reject)

    prior = problem.rate_prior
    rule = prior.rule_between(*prior.log_range(), 0, weight=best)
    return float(rule.weights @ best(rule.points))


class Stakes:
    """The sums of money that bound a search.

    Attributes
    ----------
    untested
        The risk of deciding with no test.
    floor
        The risk of deciding with λ known, for nothing. No test goes below it.
    stake
        Their difference: the value of perfect information, and the most that a test can save.
    per_item
        The least that an item costs to test, which is its price less its salvage.
    """

    def __init__(self, problem: Problem) -> None:
        self.untested, self.floor = no_test_risk(problem), perfect_information_risk(problem)
        self.stake = self.untested - self.floor
        self.per_item = problem.costs.item - problem.costs.salvage

    def _least_risk(self, n: int) -> float:
        """No test of n items, or of more, has a lower risk."""
        return n * self.per_item + self.floor

    def _affordable(self, max_n: int, tie: float) -> int:
        """The most items, up to `max_n`, whose price leaves more than `tie` of the stake."""
        prices = self.per_item * np.arange(1, max_n + 1)
        return int(np.count_nonzero(prices < self.stake - tie))
