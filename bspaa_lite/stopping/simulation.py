"""A policy's risk by brute force: draw lots, do as the advice says, and add up the bills."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._util.checks import Floats, instance
from ..posterior import posterior_loss
from ..simulation import SimulatedRisk, average_bills
from .policy import Policy

_LOTS_AT_A_TIME = 2**15


def _run(policy: Policy, lots: int, rng: np.random.Generator) -> Floats:
    """For each lot: the cost of the decision, the failures, the duration and the items stressed."""
    problem = policy.problem
    rates, phi = problem.rate_prior.sample(lots, rng), problem.acceleration_prior.sample(lots, rng)
    w1, w2, clock, stressed = np.zeros((4, lots))
    d1, d2 = np.zeros((2, lots), dtype=np.int_)
    raised, i = np.zeros(lots, dtype=bool), np.arange(lots)
    while i.size:
        second, alive = raised[i], policy.n - d1[i] - d2[i]
        wait, raises = policy.next_step(w1[i], w2[i], d1[i], d2[i], second)
        hazard = alive * rates[i] * np.where(second, phi[i], 1)
        with np.errstate(divide="ignore", over="ignore"):  # at hazard 0, nothing ever fails
            to_failure = rng.standard_exponential(len(i)) / hazard
        fails, elapsed = to_failure < wait, np.minimum(to_failure, wait)
        clock[i] += elapsed
        for w, d, stage in ((w1, d1, ~second), (w2, d2, second)):
            w[i] += stage * alive * elapsed
            d[i] += stage & fails
        raises &= ~fails
        raised[i] |= raises
        stressed[i] += raises * alive
        i = i[fails | raises]
    accept = posterior_loss(problem, w1, w2, d1, d2, raised) <= problem.costs.reject
    decision = np.where(accept, problem.loss(rates), problem.costs.reject)
    return np.stack([decision, d1 + d2, clock, stressed])


def simulate_policy(policy: Policy, lots: int = 10**5, seed: Any = 0) -> SimulatedRisk:
    """Estimate a policy's risk by the rule that `Policy.advise` uses.

    An accepted lot costs its true h(λ). Chapter 8 checks the policy's own risk with it.

    Parameters
    ----------
    policy : Policy
        The result of `optimal_policy`, which holds its problem.
    lots : int, default 100,000
        How many lots to simulate, at least 2. Memory does not grow with it.
    seed : int, Generator or None, default 0
        The source of random numbers. The same integer gives the same result.

    Returns
    -------
    SimulatedRisk
        The estimate as `.total`, with its parts and its `.standard_error`.
    """
    instance("policy", policy, Policy)
    rng = np.random.default_rng(seed)
    return average_bills(
        policy.problem.costs, policy.n, lots, _LOTS_AT_A_TIME, lambda size: _run(policy, size, rng)
    )
