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
    """What `simulate_tests` returns: arrays with one row for each lot.

    Chapter 1 uses them.

    Attributes
    ----------
    lives : ndarray, shape (lots, n)
        Every item's clock lifetime, even beyond t₂. They are not sorted.
    w1, w2 : ndarray, shape (lots,)
        w₁ and w₂, the total time on test up to t₁ and after it.
    d1, d2 : ndarray of int, shape (lots,)
        d₁ and d₂, the failures up to t₁, and from then to t₂.
    stress_raised : ndarray of bool, shape (lots,)
        δ, whether fewer than m had failed by t₁.
    duration : ndarray, shape (lots,)
        τ, how long the test ran: to t₂, or to the last failure if every item failed.
    """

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
    """Run the plan item by item, once for each pair of true values (λ, φ).

    Lives are exponential at each stress. Chapter 1 explains the method.

    Parameters
    ----------
    plan : Plan
        The test to run on each lot.
    rates : array_like
        Each lot's true λ, or one number for all.
    accelerations : array_like
        Each lot's true φ, or one number for all.
    seed : int or Generator, optional
        Makes the draws repeatable.

    Returns
    -------
    SimulatedTests
        The lives, the statistics and the duration of each test, with one row for each lot.

    Examples
    --------
    >>> from bspaa_lite import Plan, simulate_tests
    >>> plan = Plan(n=3, t1=0.169, t2=0.238, m=2)
    >>> tests = simulate_tests(plan, rates=[2.5] * 10_000, accelerations=5, seed=1)
    >>> tests.lives.shape
    (10000, 3)
    >>> print(f"The stress rose in a share {tests.stress_raised.mean():.1f} of the tests")
    The stress rose in a share 0.7 of the tests
    """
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
    """The sorted failure times that one run of the plan records.

    Chapter 2 uses it. For many lots at once, see `simulate_tests`.

    Parameters
    ----------
    plan : Plan
        The test to run.
    rate : float
        The lot's true λ.
    acceleration : float
        The lot's true φ.
    seed : int or Generator, optional
        Makes the draws repeatable.

    Returns
    -------
    ndarray
        The clock times of the failures up to t₂, as `decide` takes them. It may be empty.
    """
    rate, acceleration = positive("rate", rate), positive("acceleration", acceleration)
    lives = simulate_tests(plan, rate, acceleration, seed).lives[0]
    return np.sort(lives[lives <= plan.t2])
