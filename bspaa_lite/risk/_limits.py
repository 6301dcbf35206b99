"""What is beyond the exact method. Each refusal points to simulation, which has no limits."""

from __future__ import annotations

import math

from .._util.checks import instance
from ..model import Plan, Problem
from ..priors import cached_rule

MAX_EXACT_ITEMS = 2000
MAX_MEAN_LIVES = 1e12
# The points of a rule grow with the range of logs that it covers, so these bound time and memory.
_WIDEST_LOG_RATES = 180  # about that of a gamma with shape 0.2
_WIDEST_PHI_RATIO = 1e30


def check_priors(problem: Problem) -> None:
    """Refuse a prior that is too spread out for quadrature to cover.

    `bayes_risk`, the exact method of chapter 4, makes this check itself.

    Parameters
    ----------
    problem : Problem
        The problem whose priors of λ and φ are checked.

    Raises
    ------
    ValueError
        If the prior of λ is wider than about that of a gamma with shape 0.2, or the prior of φ
        spans over 30 decades. `simulate_risk` has no such limits.
    """
    instance("problem", problem, Problem)
    lowest, highest = problem.rate_prior.log_range()
    least_phi, most_phi = problem.acceleration_prior.support()
    if least_phi == 0 or most_phi == math.inf:
        points = cached_rule(problem.acceleration_prior, 0).points
        least_phi, most_phi = float(points[0]), float(points[-1])
    if highest - lowest > _WIDEST_LOG_RATES:
        raise ValueError(
            "rate_prior is too vague for the exact method: a gamma needs a shape of at least 0.2. "
            "Use simulate_risk, which has no such limit."
        )
    if most_phi / least_phi > _WIDEST_PHI_RATIO:
        raise ValueError(
            "acceleration_prior is too vague for the exact method: it spans over 30 decades. "
            "Bound it, or use simulate_risk."
        )


def checked_plan(problem: Problem, plan: Plan) -> Plan:
    """Refuse a plan beyond the exact method. Make a test that never raises a one-stage test."""
    check_priors(problem)
    instance("plan", plan, Plan)
    if plan.n > MAX_EXACT_ITEMS:
        raise ValueError(
            f"n = {plan.n} is beyond the exact method's limit of {MAX_EXACT_ITEMS:,} items. "
            "Use simulate_risk, which has no such limit."
        )
    if plan.t2 * problem.rate_prior.median() > MAX_MEAN_LIVES:
        raise ValueError(
            f"t2 = {plan.t2:g} is beyond the exact method's limit of {MAX_MEAN_LIVES:g} typical "
            "lives. Check that the plan and the prior use one time unit, or use simulate_risk."
        )
    return plan if plan.m else Plan(plan.n, plan.t2, plan.t2, 0)
