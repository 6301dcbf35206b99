"""A second route to the Bayes risk, which shares no numerical code with the package.

The package sums positive terms over quadrature rules for λ and φ. This route integrates both in
closed form where it can, by the gamma Laplace transform and the incomplete beta function, and
adds up the bill as equation (4) reads. It takes the paper's priors and loss, and small n.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from math import comb, factorial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import betainc, gamma, roots_legendre

from .._util.checks import Floats
from .._util.display import plain_signature
from ..losses import QuadraticLoss
from ..model import Costs, Plan, Problem
from ..priors import Gamma, Uniform


@plain_signature
class Setting(NamedTuple):
    """A problem in the paper's own symbols. The defaults are the example of Section 6.1.

    Chapter 9 uses it for the second route to the risk.

    Parameters
    ----------
    alpha, beta : float
        The shape α and the rate β of the gamma prior of λ.
    l : float
        The top of the uniform prior of φ, which starts at 1.
    a0, a1, a2 : float
        The loss on accepting is a₀ + a₁λ + a₂λ².
    Cr, Cs, vs, Ct, Ca : float
        The cost of rejecting C_r, of an item C_s, its salvage value v_s, the cost of a unit of
        time C_t, and that of stressing an item C_a.
    """

    alpha: float = 3
    beta: float = 1
    l: float = 10
    a0: float = 2
    a1: float = 3
    a2: float = 2
    Cr: float = 30
    Cs: float = 0.5
    vs: float = 0.2
    Ct: float = 5
    Ca: float = 0.1

    def problem(self) -> Problem:
        """The same setting in the package's terms.

        Returns
        -------
        Problem
            With gamma and uniform priors, and quadratic loss.
        """
        return Problem(
            Gamma(self.alpha, self.beta),
            Uniform(1, self.l),
            QuadraticLoss(self.a0, self.a1, self.a2),
            Costs(item=self.Cs, salvage=self.vs, time=self.Ct, stress=self.Ca, reject=self.Cr),
        )


class DirectRisk(NamedTuple):
    """The Bayes risk, and its parts R1, E[D], E[τ] and n_as."""

    total: float
    decision: float
    failures: float
    duration: float
    stressed: float


@lru_cache
def _gauss(nodes: int) -> tuple[Floats, Floats]:
    points, weights = roots_legendre(nodes)
    return (points + 1) / 2, weights / 2


def h1(s: Setting, raised: bool, w1: Any, w2: Any, d1: int, d2: int, p: float) -> Any:
    """The integral H1 of Result 4.1. If the stress was raised, w2 must be above 0."""
    first, a, b = s.beta + w1, d2 + 1, p + d1 + s.alpha - 1
    if not raised:
        return gamma(a + b) * (s.l - 1) / (first + w2) ** (a + b)
    mass = betainc(a, b, s.l * w2 / (first + s.l * w2)) - betainc(a, b, w2 / (first + w2))
    return gamma(a) * gamma(b) * mass / (first**b * w2**a)


def _uniform_sum_pdf(d: int, x: Floats) -> Floats:
    terms = ((-1) ** j * comb(d, j) * (x > j) * (x - j) ** (d - 1) for j in range(d))
    return np.asarray(sum(terms)) / factorial(d - 1)


def _roots(g: Callable[[Floats], Floats], top: int, size: int) -> Floats:
    """Where in (0, top) each of `size` functions turns positive, as a column, by bisection."""
    root = np.full((size, 1), top / 2)
    for halving in range(2, 22):
        root -= np.sign(g(root)) * top / 2**halving
    return np.where(root < 1e-6 * top, 0, np.where(root > (1 - 1e-6) * top, top, root))


def _mean_below_zero(g: Callable[[Floats], Floats], d: int, size: int, nodes: int) -> Floats:
    """E[min(g(X), 0)] for `size` functions that turn positive once. X is a sum of d uniforms."""
    if d == 0:
        return np.minimum(g(np.zeros((size, 1))), 0)[:, 0]
    root = _roots(g, d, size)
    points, weights = _gauss(nodes)
    total = np.zeros(size)
    for knot in range(d):
        width = np.clip(root - knot, 0, 1)
        if width.any():
            x = knot + width * points
            total += (width * _uniform_sum_pdf(d, x) * g(x)) @ weights
    return total


def rejection_term(s: Setting, plan: Plan, d1: int, d2: int, nodes: int = 32) -> float:
    """H(d1, d2): the mean of C_r − h(λ) over the lots with these counts that are rejected."""
    n, t1, delta = plan.n, plan.t1, plan.delta
    ways = comb(n, d1) * comb(n - d1, d2) * t1**d1 * delta**d2
    if ways == 0:
        return 0.0
    raised = d1 < plan.m and delta > 0

    def g(x: Any, y: Any) -> Floats:
        w1, w2 = t1 * (n - d1 + x), delta * (n - d1 - d2 + y)
        coefficients = enumerate((s.Cr - s.a0, -s.a1, -s.a2))
        return np.asarray(sum(a * h1(s, raised, w1, w2, d1, d2, p) for p, a in coefficients))

    if d1 == 0:
        mean = _mean_below_zero(lambda y: g(0, y), d2, 1, 3 * nodes)[0]
    elif d2 == 0:
        mean = _mean_below_zero(lambda x: g(x, 0), d1, 1, nodes)[0]
    else:
        kinks = _roots(lambda y: g(np.arange(d1 + 1)[:, None], y), d2, d1 + 1)
        edges = np.union1d(kinks, np.arange(d2 + 1))
        widths, (points, weights) = np.diff(edges)[:, None], _gauss(nodes // 2)
        y = (edges[:-1, None] + widths * points).ravel()
        inner = _mean_below_zero(lambda x: g(x, y[:, None]), d1, len(y), nodes // 4)
        mean = (_uniform_sum_pdf(d2, y) * inner) @ (widths * weights).ravel()
    return float(ways * mean * s.beta**s.alpha / (gamma(s.alpha) * (s.l - 1)))


def count_chance(s: Setting, plan: Plan, d1: int, exposure: Any = 0.0) -> Any:
    """The prior mean of P(D1 = d1 | λ) exp(−λ · exposure)."""
    n, t1 = plan.n, plan.t1
    return comb(n, d1) * sum(
        comb(d1, j) * (-1) ** j * (1 + ((n - d1 + j) * t1 + exposure) / s.beta) ** -s.alpha
        for j in range(d1 + 1)
    )


def _outlasts(s: Setting, plan: Plan, d1: int, k: int, time: Any, nodes: int) -> Any:
    """P(D1 = d1, and k given survivors all last `time` beyond t1)."""
    points, weights = _gauss(nodes)
    phi = 1 + (s.l - 1) * points * (d1 < plan.m)
    return count_chance(s, plan, d1, k * np.multiply.outer(time, phi)) @ weights


def still_running(s: Setting, plan: Plan, t: Any, nodes: int = 64) -> Any:
    """P(some item is alive at time t), by inclusion and exclusion."""
    so_far = plan.replace(t1=min(np.max(t), plan.t1)) if np.ndim(t) == 0 else plan
    return sum(
        comb(plan.n - d1, k) * (-1) ** (k + 1) * _outlasts(s, so_far, d1, k, t - so_far.t1, nodes)
        for d1 in range(plan.n)
        for k in range(1, plan.n - d1 + 1)
    )


@lru_cache(maxsize=1024)
def direct_risk(s: Setting, plan: Plan, nodes: int = 32) -> DirectRisk:
    """The Bayes risk and its parts. Compare two values of `nodes` to estimate the error."""
    n, (points, weights) = plan.n, _gauss(2 * nodes)
    decision = s.a0 + s.a1 * s.alpha / s.beta + s.a2 * s.alpha * (s.alpha + 1) / s.beta**2
    for d1 in range(n + 1):
        decision += sum(rejection_term(s, plan, d1, d2, nodes) for d2 in range(n - d1 + 1))
    survivors = sum((n - d1) * _outlasts(s, plan, d1, 1, plan.delta, 2 * nodes) for d1 in range(n))
    stressed = sum((n - d1) * count_chance(s, plan, d1) for d1 in range(plan.m))
    first = sum(
        comb(n, k) * (-1) ** (k + 1) * (1 + k * plan.t1 * points / s.beta) ** -s.alpha
        for k in range(1, n + 1)
    )
    second = still_running(s, plan, plan.t1 + plan.delta * points, 2 * nodes)
    duration = np.sum(weights * (plan.t1 * first + plan.delta * second))
    total = decision + n * s.Cs - survivors * s.vs + duration * s.Ct + stressed * s.Ca
    return DirectRisk(*map(float, (total, decision, n - survivors, duration, stressed)))
