"""The Bayes risk: the cost of the test, and of the decision that follows it."""

from __future__ import annotations

import numpy as np
from scipy.special import bdtr, bdtrc

from .._numerics.threads import one_thread
from .._util.checks import instance
from ..model import Plan, Problem, require_exponential
from ..posterior.exposure import fast_rate, heavy_tail, prior_loss, rate_rule
from ..priors import cached_rule
from ..priors.density import NOT_RAISED, Rule
from ._cells import most_early_failures, most_failures, regions
from ._limits import checked_plan
from ._parts import Risk
from .counts import _NEVER, _count_rows, _failed_and_stressed, _oldest_age, mean_duration

_OUTCOME_WORK = 6  # judging an outcome takes about as long as this many terms of a table


def no_test_risk(problem: Problem) -> float:
    """The risk of deciding on the prior alone: min(E[h], C_r).

    A test pays only if its Bayes risk is lower. Chapter 0 introduces it.

    Parameters
    ----------
    problem : Problem
        Only the prior of λ, the loss h(λ) and the cost of rejecting, C_r, are used.

    Returns
    -------
    float
        The expected cost of accepting untested, or the cost of rejecting if that is less.

    Examples
    --------
    Accepting untested would cost 35 on average, so it is better to reject for 30.

    >>> from bspaa_lite import examples, no_test_risk, prior_loss
    >>> print(f"{prior_loss(examples.BASE):.1f} {no_test_risk(examples.BASE):.1f}")
    35.0 30.0
    """
    instance("problem", problem, Problem)
    return min(prior_loss(problem), problem.costs.reject)


@one_thread
def bayes_risk(problem: Problem, plan: Plan) -> Risk:
    """The expected total cost of running `plan` and then deciding by the Bayes rule.

    It is computed by quadrature for up to 2,000 items. The relative error is below 1e-7 up to 50
    items, and below 1e-6 beyond. Chapter 4 derives it.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs. Lives must be exponential.
    plan : Plan
        The test (n, t₁, t₂, m), in the problem's unit of time.

    Returns
    -------
    Risk
        The Bayes risk R as `.total`, and its parts.

    Raises
    ------
    ValueError
        If lives are Weibull, the plan is too large or too long, or a prior is too vague for
        quadrature. `simulate_risk` has no such limits.

    References
    ----------
    Das and Pradhan, arXiv:2408.00734, equation (5), with E[D] multiplied by v_s.

    Examples
    --------
    >>> from bspaa_lite import Plan, bayes_risk, examples
    >>> risk = bayes_risk(examples.BASE, Plan(n=3, t1=0.169, t2=0.238, m=2))
    >>> print(f"{risk.total:.3f}, of which the decision costs {risk.decision_loss:.3f}")
    27.704, of which the decision costs 25.139
    """
    require_exponential(problem, "bayes_risk", "simulate_risk")
    return risk_and_work(problem, plan)[0]


def risk_and_work(problem: Problem, plan: Plan) -> tuple[Risk, float]:
    """The risk, and about how many terms were summed for it.

    A search budgets by this count, and not by the clock, so that its result repeats.
    """
    plan = checked_plan(problem, plan)
    most = most_failures(problem, plan)
    phi = cached_rule(problem.acceleration_prior, most) if plan.m else NOT_RAISED
    # The chance of a raise turns at m failures, so the rule for λ must resolve that count too.
    sharpest = max(most, plan.m) if plan.m < plan.n else most
    rates = rate_rule(problem, sharpest, plan.n * _oldest_age(plan, phi))
    failures, stressed = _failed_and_stressed(plan, rates.points, phi)
    duration = mean_duration(plan, rates.points, phi)
    means = np.stack([failures, duration, stressed]) @ rates.weights
    decision_loss, work = _decision_loss(problem, plan, rates, phi, most)
    return Risk.from_parts(problem.costs, plan.n, decision_loss, *means), work


def _decision_loss(
    problem: Problem, plan: Plan, rates: Rule, phi: Rule, most: int
) -> tuple[float, float]:
    """R1 and its work, for a plan under which more than `most` failures are rejected."""
    if not plan.n or not plan.t2:
        return no_test_risk(problem), 0
    reject, weights = problem.costs.reject, rates.weights

    # By [d1, d2]: the chance of each cell, and that chance times the mean loss of accepting there.
    most_early = most_early_failures(problem, plan, rates, most)
    early = -np.expm1(-rates.points * plan.t1)
    losses = problem.loss(rates.points)
    # Rates that never give so few failures are left out, unless their loss makes up for it.
    within = bdtr(most_early, plan.n, early) * np.maximum(losses, reject) >= _NEVER * reject
    summands = np.stack([weights, weights * losses])[:, within]
    tables = np.zeros((2, most_early + 1, most + 1))
    for row, law in _count_rows(plan, rates.points[within], phi, most, most_early):
        tables[:, row, : law.shape[1]] = summands @ law
    chance, accepting = tables
    rejecting = reject * chance
    work = summands.shape[1] * most * (len(phi.points) + most_early) if plan.delta else 0

    beyond = 0.0  # the chance of the counts that were left out
    if most_early < plan.n:
        # Rounding in 1 − Σ chance would be multiplied by C_r, so it is held to a bound.
        failed = -np.expm1(-rates.points * _oldest_age(plan, phi))
        bound = bdtrc(most, plan.n, failed) + bdtrc(most_early, plan.n, early)
        beyond = min(max(1 - chance.sum(), 0), weights @ bound)

    # The best rule that sees only the counts. Under a heavy tail, a cell's cost of accepting may
    # rest on rates beyond the last of `rates`, or be infinite, so it starts from rejecting all.
    rejected = (accepting > rejecting) | heavy_tail(problem)
    loss = reject * beyond + np.where(rejected, rejecting, accepting).sum()

    # The times gain on the accepted outcomes of a rejected cell, and the other way about.
    # An unlikely cell deserves care too, if a wrong decision there is dear.
    excess = np.abs(accepting - rejecting)
    care = np.maximum(chance, np.minimum(excess / (reject or 1), 1))
    for _, d1, d2, region in regions(problem, plan, phi, care, rejected, fast_rate(problem)):
        loss -= excess[d1, d2].sum() + region.gain()
        work += _OUTCOME_WORK * region._work
    return loss, work
