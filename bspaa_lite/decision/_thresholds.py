"""The Bayes rule as a threshold on the time on test."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.quadrature import find_roots
from .._numerics.threads import one_thread
from .._util.checks import Floats, nonnegative_array, whole
from ..model import Problem, require_exponential
from ..posterior import posterior_loss
from ..posterior.exposure import fast_rate

_NEEDS_EVERY_TIME = "decide, as the verdict then rests on the time of every failure"


@one_thread
def w1_threshold(
    problem: Problem, w2: ArrayLike, d1: int, d2: int, stress_raised: bool = True
) -> Floats:
    """The Bayes rule as a threshold: accept exactly when w1 is at least this.

    It holds for every prior, with exponential lives. Chapter 3 derives it as c(w₂), and the paper
    calls it c2(d1, d2, w2).

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the cost of rejecting.
    w2 : array_like
        w₂, the total time on test after t₁.
    d1, d2 : int
        d₁ and d₂, the numbers of failures up to t₁ and after it.
    stress_raised : bool, default True
        δ, whether the second stage ran at the higher stress.

    Returns
    -------
    float or ndarray
        The least w₁ that accepts, in the shape of `w2`. It is 0 where any w₁ accepts, and infinite
        where none does.

    Examples
    --------
    At the threshold, accepting costs just what rejecting does:

    >>> from bspaa_lite import posterior_loss, w1_threshold
    >>> from bspaa_lite.examples import BASE
    >>> w1 = w1_threshold(BASE, w2=0.1, d1=1, d2=1)
    >>> print(f"w1 = {w1:.3f}, loss {posterior_loss(BASE, w1, 0.1, 1, 1):.2f}")
    w1 = 0.289, loss 30.00
    """
    require_exponential(problem, "w1_threshold", _NEEDS_EVERY_TIME)
    w2 = nonnegative_array("w2", w2)
    d1, d2 = whole("d1", d1), whole("d2", d2)

    def loss(w1: Floats, which: np.ndarray) -> Floats:
        return posterior_loss(problem, w1, w2.ravel()[which], d1, d2, stress_raised)

    return _first_acceptance(problem, loss, w2.size).reshape(w2.shape)[()]


@one_thread
def w2_threshold(problem: Problem, d1: int, d2: int, stress_raised: bool = True) -> float:
    """The w2 beyond which the lot is accepted whatever w1 is: the paper's c1(d1, d2).

    It rests on Theorem 3.1(ii), so it is refused for a prior of φ under which that can fail.
    Chapter 3 derives it, and shows such a prior.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the cost of rejecting.
    d1, d2 : int
        d₁ and d₂, the numbers of failures up to t₁ and after it.
    stress_raised : bool, default True
        δ, whether the second stage ran at the higher stress.

    Returns
    -------
    float
        c₁. It is 0 if any w₂ accepts, and infinite if none does at w₁ = 0.

    Raises
    ------
    ValueError
        If lives are Weibull, or if the stress was raised and the prior of log φ is not log-concave.
        For such a prior, use `w1_threshold`.
    """
    require_exponential(problem, "w2_threshold", _NEEDS_EVERY_TIME)
    if stress_raised and not problem.acceleration_prior.log_concave:
        raise ValueError(
            "Under this acceleration_prior the posterior loss can rise with w2, so there may be "
            "no single threshold in w2. Use w1_threshold, which holds for every prior."
        )

    def loss(w2: Floats, which: np.ndarray) -> Floats:
        return posterior_loss(problem, 0, w2, d1, d2, stress_raised)

    return float(_first_acceptance(problem, loss, 1)[0])


def _first_acceptance(
    problem: Problem, loss: Callable[[Floats, np.ndarray], Floats], size: int
) -> Floats:
    """Where each of `size` falling losses reaches the cost of rejecting."""
    scale = fast_rate(problem)

    def excess(u: Floats, which: np.ndarray) -> Floats:
        return np.arcsinh(loss(np.expm1(u) / scale, which) - problem.costs.reject)

    low, result = np.zeros(size), np.zeros(size)
    at_low = excess(low, np.arange(size))
    open_ = np.flatnonzero(at_low > 0)
    result[open_] = math.inf
    for reach in (6.0, 12.0, 24.0, 48.0):
        if not open_.size:
            break
        high = np.full(len(open_), reach)
        at_high = excess(high, open_)
        found = at_high < 0
        i, open_ = open_[found], open_[~found]
        u = find_roots(
            lambda u, i=i: excess(u, i),  # type: ignore[misc]
            low[i],
            high[found],
            at_low[i],
            at_high[found],
            1e-9,
        )
        result[i] = np.expm1(u) / scale
    return result
