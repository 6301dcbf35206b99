"""Lots of Weibull items, tested and judged many at a time.

Only the failures are drawn, in order: the j-th comes at the cumulative hazard
Σ over i < j of Z_i / (n − i), for standard exponentials Z. So the work follows the number of
failures, and plans with different n can share their random numbers.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._util.checks import Floats, Ints
from ..lifetime import Weibull
from ..model import Plan, Problem
from ..posterior.ageing import _LOG_HUGE, Exits, Terms, likelihood_terms, prior_failures
from ..posterior.exposure import given_exposure
from ..priors import cached_rule
from ..priors.density import NOT_RAISED, Rule

_MOST_AT_A_TIME = 64  # failures of each lot; more would save overhead, and cost memory
_WORTH_A_TABLE = 2  # failures in the second stage of an average lot
# A table's step is in the log of the cumulative hazard. Its relative error is step² / 12.
_TABLE_STEP, _COARSEST_STEP = 0.04, 0.15
_MOST_STEPS = 400  # in one table, which bounds the memory


class Lots(NamedTuple):
    """The truth about some lots. `gaps(j)` gives each its Z_j, and is called for j = 0, 1, ..."""

    rates: Floats
    accelerations: Floats
    shapes: Floats
    gaps: Callable[[int], Floats]

    @classmethod
    def draw(cls, problem: Problem, actual: Weibull, size: int, rng: np.random.Generator) -> "Lots":
        # Each part has its own stream, so one seed gives the same lots whatever the plan.
        """Draw `size` lots: λ and φ from the problem's priors, and the shape from `actual`."""
        seeds = rng.integers(2**63, size=4)
        priors = problem.rate_prior, problem.acceleration_prior, actual.shapes
        rates, phi, shapes = (p.sample(size, seed) for p, seed in zip(priors, seeds, strict=False))
        items = np.random.default_rng(seeds[3])
        return cls(rates, phi, shapes, lambda j: items.standard_exponential(size))


class Outcomes(NamedTuple):
    """What each lot's test came to. `loss` is the posterior loss."""

    loss: Floats
    d1: Ints
    failures: Ints
    duration: Floats
    stressed: Ints


def batch_size(n: int) -> int:
    """Lots at a time, so that memory stays flat even if every item fails."""
    return max(1, min(2**13, 2**21 // max(n, 1)))


def _failures(plan: Plan, lots: Lots, life: float) -> tuple[Ints, Floats, np.ndarray]:
    """The lot and the clock time of every failure, and whether each lot's stress was raised."""
    size, scale = len(lots.rates), lots.rates * life

    def hazard(age: Floats | float) -> Floats:
        with np.errstate(over="ignore"):
            return scale * np.minimum((age / life) ** lots.shapes, 1e200)

    at_t1, if_held = hazard(plan.t1), hazard(plan.t2)
    raised = np.full(size, plan.m > 0)
    at_end = hazard(plan.t1 + lots.accelerations * plan.delta) if plan.m else if_held
    running, level = np.arange(size), np.zeros(size)
    which, levels = [running[:0]], [level[:0]]
    drawn = 0  # failures so far, in each lot that is still running
    while drawn < plan.n and running.size:
        # Draw in blocks that grow with the count, and pause at the m-th failure.
        stop = min(
            drawn + 1 + min(drawn // 4, _MOST_AT_A_TIME), plan.m if drawn < plan.m else plan.n
        )
        block = np.stack([lots.gaps(j)[running] / (plan.n - j) for j in range(drawn, stop)])
        block[0] += level
        block = block.cumsum(axis=0)
        if stop == plan.m:
            held = running[block[-1] < at_t1[running]]
            raised[held], at_end[held] = False, if_held[held]
        failed = block < at_end[running]
        which.append(np.broadcast_to(running, block.shape)[failed])
        levels.append(block[failed])
        running, level, drawn = running[failed[-1]], block[-1, failed[-1]], stop
    lot = np.concatenate(which)
    age = life * (np.concatenate(levels) / scale[lot]) ** (1 / lots.shapes[lot])
    speed = np.where(raised, lots.accelerations, 1)[lot]
    return lot, np.minimum(age, plan.t1) + np.maximum(age - plan.t1, 0) / speed, raised


def _tabulated_terms(belief: Weibull, exits: Exits, plan: Plan, phi: Floats) -> Iterator[Terms]:
    """As `likelihood_terms`, with each late failure shared between two neighbours on a grid.

    The sums over failures, for every φ, are then matrix products. The grid is even in the log of
    the age at the largest φ, on which scale the age at every φ is smooth.
    """
    t1, lots = plan.t1, exits.lots
    time, lot = exits.time[: exits.failures], exits.lot[: exits.failures]
    late = time > t1
    early = int(np.count_nonzero(~late))
    first_stage = Exits(time[~late], lot[~late], np.ones(early), early, lots)

    span = math.log1p(phi[-1] * plan.delta / t1)
    steps = min(math.ceil(span * max(belief.shapes.values[-1], 1) / _TABLE_STEP), _MOST_STEPS)
    position = np.log1p((time[late] - t1) * (phi[-1] / t1)) * (steps / span)
    below = np.minimum(position.astype(np.int_), steps - 1)
    cell, size = lot[late] * (steps + 1) + below, lots * (steps + 1)
    failed = np.bincount(cell, 1 - (position - below), size)
    failed += np.bincount(cell + 1, position - below, size)
    failed = failed.reshape(lots, -1).T  # by [point, lot]
    survivors, d2 = exits.items[exits.failures :], failed.sum(axis=0)

    growth = np.expm1(np.linspace(0, span, steps + 1)) / phi[-1]
    log_age = math.log(t1 / belief.life) + np.log1p(np.outer(phi, growth))  # by [φ, point]
    log_ages = log_age @ failed
    for before in likelihood_terms(belief, first_stage, t1, np.ones(1)):
        shape = before.shape
        worn = belief.life * np.exp(np.minimum(shape * log_age, _LOG_HUGE))
        exposure = before.exposure + worn @ failed + np.outer(worn[:, -1], survivors)
        log_factor = before.log_factor + (shape - 1) * log_ages + np.outer(np.log(shape * phi), d2)
        yield Terms(shape, slice(None), log_factor, exposure)


def _terms(belief: Weibull, exits: Exits, plan: Plan, phi: Floats) -> Iterator[Terms]:
    """The likelihood of each lot: from a table where that is quicker, and fine enough."""
    if plan.t1 and len(phi) > 1:
        late = np.count_nonzero(exits.time[: exits.failures] > plan.t1)
        log_wear = math.log1p(phi[-1] * plan.delta / plan.t1) * max(belief.shapes.values[-1], 1)
        if late > _WORTH_A_TABLE * exits.lots and log_wear < _COARSEST_STEP * _MOST_STEPS:
            return _tabulated_terms(belief, exits, plan, phi)
    return likelihood_terms(belief, exits, plan.t1, phi)


def _posterior_losses(
    problem: Problem, belief: Weibull, exits: Exits, d: Ints, plan: Plan, phi: Rule
) -> Floats:
    peak, total, loss = np.full(exits.lots, -np.inf), 0.0, 0.0
    for terms in _terms(belief, exits, plan, phi.points):
        log_weights, losses = given_exposure(problem, d, terms.exposure)
        log_weights += terms.log_factor + phi.log_weights[terms.which, None]
        higher = np.maximum(peak, log_weights.max(axis=0))
        weights, shrink, peak = np.exp(log_weights - higher), np.exp(peak - higher), higher
        total = total * shrink + weights.sum(axis=0)
        loss = loss * shrink + (weights * losses).sum(axis=0)
    return np.asarray(loss / total)


def _rough_rule(problem: Problem, belief: Weibull, d1: Ints, d2: Ints) -> Rule:
    """A rule for φ that is good to far less than the noise of a simulation.

    φ is known only as well as the less well known of the two stages' rates, and the shape
    sharpens that.
    """
    informative = np.quantile(np.minimum(d1 + prior_failures(problem), d2 + 1), 0.9)
    sharpness = max(belief.shapes.values[-1], 1) ** 2 * (informative + 2) / 6
    return cached_rule(problem.acceleration_prior, 2 ** round(math.log2(max(sharpness, 1))))


def run_tests(problem: Problem, belief: Weibull, plan: Plan, lots: Lots) -> Outcomes:
    """Test every lot, and find its posterior loss in the eyes of one who holds `belief`.

    Parameters
    ----------
    problem : Problem
        The priors of λ and φ, and the loss.
    belief : Weibull
        The lives that the posterior assumes, whatever shapes the lots have.
    plan : Plan
        The test (n, t₁, t₂, m).
    lots : Lots
        The truth about each lot, and its random numbers.

    Returns
    -------
    Outcomes
        Arrays with one entry for each lot.
    """
    size = len(lots.rates)
    lot, time, raised = _failures(plan, lots, belief.life)
    d = np.bincount(lot, minlength=size)
    d1 = np.bincount(lot[time <= plan.t1], minlength=size)
    duration = np.where(d < plan.n, plan.t2, 0.0)
    finished = np.count_nonzero(d == plan.n) if plan.n else 0
    if finished:  # their last failures were drawn last
        duration[lot[-finished:]] = time[-finished:]

    loss = np.empty(size)
    for branch in (True, False):
        here = raised == branch
        if count := int(here.sum()):
            rows = here[lot]
            failures = int(rows.sum())
            exits = Exits(
                time=np.append(time[rows], np.full(count, plan.t2)),
                lot=np.append((np.cumsum(here) - 1)[lot[rows]], np.arange(count)),
                items=np.append(np.ones(failures), plan.n - d[here]),
                failures=failures,
                lots=count,
            )
            phi = _rough_rule(problem, belief, d1[here], (d - d1)[here]) if branch else NOT_RAISED
            loss[here] = _posterior_losses(problem, belief, exits, d[here], plan, phi)
    return Outcomes(loss, d1, d, duration, raised * (plan.n - d1))
