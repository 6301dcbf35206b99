"""Run a plan on simulated items."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._util.checks import Floats, Ints, instance, nonnegative_array, positive
from .._util.display import plain_signature
from ..model import Plan


@plain_signature
class SimulatedTests(NamedTuple):
    """One row for each lot. `lives` holds every item's clock lifetime, even beyond t2."""

    lives: Floats
    w1: Floats
    w2: Floats
    d1: Ints
    d2: Ints
    stress_raised: np.ndarray
    duration: Floats


def simulate_tests(
    plan: Plan, rates: ArrayLike, accelerations: ArrayLike, seed: Any = None
) -> SimulatedTests:
    """Run the plan item by item, once for each pair of true values (λ, φ)."""
    instance("plan", plan, Plan)
    lam, phi = np.broadcast_arrays(
        nonnegative_array("rates", rates).reshape(-1, 1),
        nonnegative_array("accelerations", accelerations).reshape(-1, 1),
    )
    if np.any(phi == 0):
        raise ValueError("accelerations must be above 0.")
    with np.errstate(divide="ignore", over="ignore"):  # at rate 0 an item lasts for ever
        normal = np.random.default_rng(seed).standard_exponential((len(lam), plan.n)) / lam
        d1 = np.sum(normal <= plan.t1, axis=1)
        raised = d1 < plan.m
        first = np.minimum(normal, plan.t1)
        second = (normal - first) / np.where(raised[:, None], phi, 1)
    lives = first + second
    return SimulatedTests(
        lives=lives,
        w1=first.sum(axis=1),
        w2=np.minimum(second, plan.delta).sum(axis=1),
        d1=d1,
        d2=np.sum(second <= plan.delta, axis=1) - d1,
        stress_raised=raised,
        duration=np.minimum(lives.max(axis=1, initial=0), plan.t2),
    )


def simulate_test(plan: Plan, rate: float, acceleration: float, seed: Any = None) -> Floats:
    """The sorted failure times that one run of the plan records."""
    rate, acceleration = positive("rate", rate), positive("acceleration", acceleration)
    lives = simulate_tests(plan, rate, acceleration, seed).lives[0]
    return np.sort(lives[lives <= plan.t2])
