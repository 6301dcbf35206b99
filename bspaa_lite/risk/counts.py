"""The law of the failure counts, and the length of the test, for a known λ.

Each is a sum of positive terms. The alternating sums of the paper's Appendix A are equal to
these, but lose their digits as n grows.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import bdtr, gammaln

from .._numerics.quadrature import TINY
from .._util.checks import Floats, Ints
from ..model import Plan
from ..priors.density import NOT_RAISED, Rule

_BLOCK = 2**17  # values at a time, which bounds the memory
_LOG_TINY = -300.0  # smaller chances become 0, as subnormal numbers are very slow
_NEVER = 1e-30  # a d1 with less chance at every λ gets no row
_ALL_FAIL = 1e-14  # with less chance that every item fails, a test is taken to run to t2


def _oldest_age(plan: Plan, phi: Rule) -> float:
    """The most that the test can age an item, in time at normal stress."""
    return plan.t1 + max(phi.points[-1], 1) * plan.delta


def _binomial(n: float, counts: Ints | Floats, hazard: Floats) -> Floats:
    """The chance of each count of failures among n items, along a new last axis."""
    hazard = np.asarray(hazard)[..., None]
    log = counts * np.log(np.maximum(-np.expm1(-hazard), TINY)) - (n - counts) * hazard
    log += gammaln(n + 1) - gammaln(counts + 1) - gammaln(n - counts + 1)
    return np.where(log <= _LOG_TINY, 0, np.exp(np.maximum(log, _LOG_TINY)))


def first_stage_law(n: int, hazard: Floats) -> Floats:
    """P(D1 = d1) along a new last axis, where `hazard` is λ t1."""
    return _binomial(n, np.arange(n + 1), hazard)


def _count_rows(
    plan: Plan, rates: Floats, phi: Rule, most: int, most_d1: int | None = None
) -> Iterator[tuple[int, Floats]]:
    """Each d1 that can happen, with P(D1 = d1, D2 = d2 | λ) by [λ, d2], for d1 + d2 ≤ `most`."""
    n, counts = plan.n, np.arange(most + 1)
    first = _binomial(n, counts if most_d1 is None else counts[: most_d1 + 1], rates * plan.t1)
    possible = np.flatnonzero(first.max(axis=0, initial=0) > _NEVER)
    rows = int(possible[-1]) + 1 if possible.size else 0
    for start, stop, rule in ((0, min(plan.m, rows), phi), (plan.m, rows, NOT_RAISED)):
        if start >= stop:
            continue
        most_d2 = most - start if plan.delta else 0
        d2 = counts[: most_d2 + 1]
        hazard = rates[:, None] * rule.points * plan.delta
        second = np.empty((len(rates), len(d2)))  # the law of D2, given that D1 = start
        step = max(1, _BLOCK // (len(d2) * len(rule.points)))
        for i in range(0, len(rates), step):
            second[i : i + step] = rule.weights @ _binomial(n - start, d2, hazard[i : i + step])
        for d1 in range(start, stop):
            yield d1, first[:, d1, None] * second
            if plan.delta and d1 < stop - 1:
                # Taking out one item at random gives the next row, whatever λ and φ are.
                share = d2[: second.shape[1]] / (n - d1)
                second = second[:, :-1] * (1 - share[:-1]) + second[:, 1:] * share[1:]


def count_law(plan: Plan, rates: Floats, phi: Rule) -> Floats:
    """P(D1 = d1, D2 = d2 | λ), averaged over φ.

    Parameters
    ----------
    plan : Plan
        The test (n, t₁, t₂, m).
    rates : ndarray
        The values of λ, in one dimension.
    phi : Rule
        The points and weights that stand in for the prior of φ.

    Returns
    -------
    ndarray
        The chances by [λ, d1, d2], where each count runs from 0 to n.
    """
    law = np.zeros((len(rates), plan.n + 1, plan.n + 1))
    for d1, row in _count_rows(plan, rates, phi, plan.n):
        law[:, d1, : row.shape[1]] = row
    return law


def _failed_and_stressed(plan: Plan, rates: Floats, phi: Rule) -> tuple[Floats, Floats]:
    """E[D | λ] averaged over φ, and the mean number of items that are stressed."""
    # `early`, `raised` and `level` are an item's chances of failing in the stage at hand.
    early = -np.expm1(-rates * plan.t1)
    alive = plan.n * np.exp(-rates * plan.t1)
    # An item is stressed if it is alive at t1, and fewer than m of the others have failed.
    stressed = alive * (bdtr(plan.m - 1, plan.n - 1, early) if plan.m else 0)
    raised = -np.expm1(-rates[:, None] * phi.points * plan.delta) @ phi.weights
    level = -np.expm1(-rates * plan.delta)
    return plan.n * early + stressed * raised + (alive - stressed) * level, stressed


def stage_lengths(rates: Floats, length: Floats | float, phi: Rule) -> Iterator[Floats]:
    """The mean of min(last failure, length) for 0, 1, 2, ... items, averaged over φ.

    With k items at hazard r it is the sum over i ≤ k of (1 − exp(−r length))^i / (i r).

    Parameters
    ----------
    rates : ndarray
        The values of λ. The hazard is r = λφ.
    length : float or ndarray
        The longest that the stage may last. It broadcasts with `rates`.
    phi : Rule
        The points and weights that stand in for the prior of φ.

    Yields
    ------
    ndarray
        The mean length of the stage with one more item each time, without end.
    """
    hazard = rates[..., None] * phi.points
    failed = -np.expm1(-hazard * np.asarray(length)[..., None])
    term = phi.weights / hazard
    total = np.zeros(failed.shape[:-1])
    items = 0
    while True:
        yield total
        items += 1
        term = term * failed
        total = total + term.sum(axis=-1) / items


def mean_duration(plan: Plan, rates: Floats, phi: Rule) -> Floats:
    """E[τ | λ], averaged over φ. The test ends at t2 or at the last failure."""
    may_all_fail = (-np.expm1(-rates * _oldest_age(plan, phi))) ** plan.n > _ALL_FAIL
    duration, rates = np.full(len(rates), plan.t2), rates[may_all_fail]
    if not rates.size:
        return duration

    def by_items(length: float, rule: Rule) -> Floats:
        if not length:
            return np.zeros((len(rates), plan.n + 1))
        lengths = stage_lengths(rates, length, rule)
        return np.column_stack([next(lengths) for _ in range(plan.n + 1)])

    raised, level = by_items(plan.delta, phi), by_items(plan.delta, NOT_RAISED)
    # Reversed, the columns go by d1, since n − d1 items enter the second stage.
    second = np.where(np.arange(plan.n + 1) < plan.m, raised[:, ::-1], level[:, ::-1])
    first = by_items(plan.t1, NOT_RAISED)[:, -1]
    duration[may_all_fail] = first + np.sum(first_stage_law(plan.n, rates * plan.t1) * second, 1)
    return duration
