"""The chance that a lot of a given quality is accepted."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlogy

from .._numerics.quadrature import TINY
from .._numerics.threads import one_thread
from .._util.checks import Floats, nonnegative_array, positive
from ..model import Plan, Problem, require_exponential
from ..posterior.exposure import fast_rate
from ..priors import as_acceleration_prior, cached_rule
from ..priors.density import NOT_RAISED, Rule
from ._cells import NEGLIGIBLE, most_failures, regions
from ._limits import checked_plan
from .counts import _LOG_TINY, _count_rows
from .region import Nodes


@one_thread
def acceptance_probability(
    problem: Problem, plan: Plan, rate: ArrayLike, acceleration: float | None = None
) -> Floats:
    """The operating characteristic P(accept | λ) of the plan with the Bayes rule.

    It is exact, for exponential lives. For Weibull lives, use `simulate_acceptance`. Chapter 7
    draws and reads the curve.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs, which fix the Bayes rule.
    plan : Plan
        The test (n, t₁, t₂, m), of up to 2,000 items.
    rate : float or array_like
        The lot's true failure rate λ, or an array of them.
    acceleration : float, optional
        The true φ. By default the probability is averaged over the prior of φ. The rule goes by
        that prior in either case.

    Returns
    -------
    float or ndarray
        The chance of accepting the lot, in the shape of `rate`.

    Examples
    --------
    >>> from bspaa_lite import acceptance_probability, examples
    >>> chances = acceptance_probability(examples.BASE, examples.BASE_PLAN, [1, 3, 6])
    >>> print(*(f"{chance:.3f}" for chance in chances))
    0.885 0.416 0.093
    """
    require_exponential(problem, "acceptance_probability", "simulate_acceptance")
    plan = checked_plan(problem, plan)
    asked = nonnegative_array("rate", rate)
    rates = np.maximum(asked.ravel(), TINY)
    truth = problem.acceleration_prior
    if acceleration is not None:
        truth = as_acceleration_prior(positive("acceleration", acceleration))
    most = most_failures(problem, plan)
    # The Bayes rule goes by the prior of φ, whatever the true φ that the outcomes come from.
    phi, true_phi = cached_rule(problem.acceleration_prior, most), cached_rule(truth, most)
    beyond_prior = true_phi.points[-1] / phi.points[-1]
    fastest = max(fast_rate(problem), rates.max(initial=0)) * max(beyond_prior, 1)

    chance = np.zeros((most + 1, most + 1))  # of each cell, at the rate that makes it likeliest
    for row, law in _count_rows(plan, rates, true_phi, most):
        chance[row, : law.shape[1]] = law.max(axis=0)

    # First the accepted parts of the cells that the boundary cuts, then the cells accepted whole.
    accept, whole = np.zeros(len(rates)), np.zeros(chance.shape)
    accepted_side = np.full(chance.shape, True)
    for raised, d1, d2, region in regions(problem, plan, phi, chance, accepted_side, fastest):
        whole[d1, d2] = 1
        for nodes in region.nodes():
            accept += _probability(nodes, rates, true_phi if raised else NOT_RAISED)
    for row, law in _count_rows(plan, rates, true_phi, most):
        accept += law @ whole[row, : law.shape[1]]
    return np.clip(accept, 0, 1).reshape(asked.shape)[()]


def _probability(nodes: Nodes, rates: Floats, phi: Rule) -> Floats:
    """The likelihood summed over the nodes, for each λ."""
    # Neighbouring nodes share (w2, d2), so average over φ once for each run of them.
    fresh = (np.diff(nodes.w2, prepend=-1) != 0) | (np.diff(nodes.d2, prepend=-1) != 0)
    run, w2, d2 = np.cumsum(fresh) - 1, nodes.w2[fresh], nodes.d2[fresh]
    # (λφ)^d2 exp(−λφ w2) is at most exp(peak), so that factor is kept with the first stage's.
    peak = xlogy(d2, d2 / np.maximum(w2, TINY)) - d2
    log_weight = nodes.log_weight + peak[run]
    total = np.zeros(len(rates))
    for i, rate in enumerate(rates):
        log_first = log_weight + nodes.d1 * math.log(rate) - rate * nodes.w1
        first = np.bincount(run, np.exp(np.maximum(log_first, _LOG_TINY)), len(w2))
        live = np.flatnonzero(first > NEGLIGIBLE / 100)
        hazard = rate * phi.points
        log_second = d2[live, None] * np.log(hazard) - w2[live, None] * hazard - peak[live, None]
        total[i] = first[live] @ np.exp(np.maximum(log_second, _LOG_TINY)) @ phi.weights
    return total
