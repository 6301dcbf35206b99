"""Tests that are watched, and stopped early. This goes beyond Das and Pradhan's paper.

`curtailment` keeps a plan and cuts off what cannot change its decision. `policy` drops the plan
and finds the best rule of all, by the backward `induction` on a `grid`.
"""

from .advice import Advice
from .curtailment import Curtailment, curtail, curtail_tests, curtailed_risk
from .policy import Policy
from .search import optimal_policy
from .simulation import simulate_policy

__all__ = [
    "Advice",
    "Curtailment",
    "Policy",
    "curtail",
    "curtail_tests",
    "curtailed_risk",
    "optimal_policy",
    "simulate_policy",
]
