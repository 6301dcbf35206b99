"""Which counts of failures need any work. A *cell* is all the outcomes with one (d1, d2)."""

import math
from collections.abc import Iterator

import numpy as np

from .._util.checks import Floats, Ints
from ..model import Plan, Problem
from ..posterior import mix
from ..priors import Prior, cached_rule
from ..priors.density import NOT_RAISED, Rule
from .counts import _binomial
from .region import SMALL_TEST, Region

NEGLIGIBLE = 1e-14  # a cell with less chance is skipped, which trades that much of C_r for speed
_FEW = 24  # failures; up to here, nothing is saved by leaving out counts
_CELLS_AT_A_TIME = 2000  # more would save some overhead, and cost memory


def most_failures(problem: Problem, plan: Plan) -> int:
    """A count of failures beyond which every lot is rejected, however long its items ran."""
    most = _FEW
    while most < plan.n:
        if _least_loss(problem, plan, most) > problem.costs.reject:
            return most
        most += most // 4
    return plan.n


def most_early_failures(problem: Problem, plan: Plan, rates: Rule, most: int) -> int:
    """A count by t1, up to `most`, that good lots hardly ever exceed.

    Only a good lot gains by being accepted, so past this count nothing is lost by rejecting all.
    """
    if most <= _FEW:
        return most
    if not plan.t1:
        return 0
    losses, reject = problem.loss(rates.points), problem.costs.reject
    good = losses <= reject
    law = _binomial(plan.n, np.arange(most + 1), rates.points[good] * plan.t1)
    cost_of_rejecting = reject * (rates.weights[good] @ law)
    matters = cost_of_rejecting > NEGLIGIBLE * (rates.weights @ np.minimum(losses, reject))
    return int(np.flatnonzero(matters).max(initial=_FEW))


def _least_loss(problem: Problem, plan: Plan, failures: int) -> float:
    """A floor on the posterior loss after this many failures: as if every item ran to the end."""

    def least(phi: Rule, d1: Ints) -> float:
        w1, w2 = np.full(len(d1), plan.n * plan.t1), np.full(len(d1), plan.n * plan.delta)
        return mix(problem, phi, w1, w2, d1, failures - d1)[1].min()

    losses = []
    if plan.t1 or not plan.m:  # without a raise, it does not matter in which stage they failed
        losses.append(least(NOT_RAISED, np.array([failures])))
    if plan.m:
        most_d1 = min(failures, plan.m - 1) if plan.t1 else 0
        phi = _kindest_phi(problem.acceleration_prior, failures)
        losses.append(least(phi, np.arange(most_d1 + 1)))
    return np.min(losses, initial=math.inf)


def _kindest_phi(prior: Prior, failures: int) -> Rule:
    """A rule for φ under which a lot that is rejected stays so with more failures.

    At given exposures the posterior loss rises with d1. It rises with d2 too if log φ is
    log-concave; if not, the lot is given the benefit of the largest φ.
    """
    if prior.log_concave:
        return cached_rule(prior, failures)
    largest = prior.support()[1]
    if largest == math.inf:
        largest = cached_rule(prior, failures).points[-1]
    return Rule(np.array([largest]), np.zeros(1))


def regions(
    problem: Problem, plan: Plan, phi: Rule, chance: Floats, accepted: np.ndarray, rate: float
) -> Iterator[tuple[bool, Ints, Ints, Region]]:
    """The cells that have any `chance`, in batches that are all raised or all not.

    Each batch gives whether it is raised, d1 and d2 of the cells that lie wholly in its region,
    and the region. `chance` and `accepted` are indexed by [d1, d2], and `accepted` says which side
    of the rule is wanted. `rate` is the fastest failure rate to resolve.
    """
    # A large test is held to fewer digits, so it may skip more.
    rows, columns = np.nonzero(chance > NEGLIGIBLE * max(1, plan.n / SMALL_TEST) ** 1.5)
    switch = int(np.searchsorted(rows, plan.m))
    for raised, start, stop in ((True, 0, switch), (False, switch, len(rows))):
        rule = phi if raised else NOT_RAISED
        for first in range(start, stop, _CELLS_AT_A_TIME):
            batch = slice(first, min(first + _CELLS_AT_A_TIME, stop))
            d1, d2 = rows[batch], columns[batch]
            region = Region(problem, plan, rule, d1, d2, accepted[d1, d2], rate, chance[d1, d2])
            yield raised, d1[region.whole], d2[region.whole], region
