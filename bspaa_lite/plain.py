"""The paper on one page: Das and Pradhan, arXiv:2408.00734, whose equation numbers are used here.

Should we accept a lot whose failure rate λ we do not know? Put n items on test. If fewer than m
have failed by time t1, raise the stress, which makes them fail φ times as fast. Stop at t2, and
make the cheaper decision. This page finds the (n, t1, t2, m) that costs least on average.

It stands alone, for the paper's own priors and loss, and every integral is a plain weighted sum.
That suits up to a dozen items, and gives about six digits, or three in a test of many mean lives.
To find the plan of Table 1, run `python -m bspaa_lite.plain`.
"""

import math
import warnings
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import BSpline
from scipy.optimize import minimize
from scipy.special import gammaincinv, gammaln, roots_sh_legendre, softmax

# How many points stand in for an integral. More are slower, and more accurate.
_PHI_POINTS, _RATE_POINTS = 16, 64
_ROUGH, _FINE = 8, 80  # for each stage's time on test: while searching, and for an answer
_FIRST_TRIES = (0, 0.03, 0.15, 0.75, 4)  # lengths of a stage, in mean lives
_LONGEST = 20  # mean lives; if time were free, the search would never stop lengthening a stage


@dataclass(frozen=True)
class Setting:
    """The priors and the costs. The defaults are the example of Section 6.1."""

    alpha: float = 3  # λ is gamma, with shape α and rate β: equation (7)
    beta: float = 1
    max_phi: float = 10  # φ is uniform from 1 to here, the paper's l: equation (8)
    a0: float = 2  # accepting the lot costs h(λ) = a0 + a1 λ + a2 λ²
    a1: float = 3
    a2: float = 2
    reject: float = 30  # C_r, for the lot
    item: float = 0.5  # C_s, for each item on test
    salvage: float = 0.2  # v_s, back for each item that survives
    time: float = 5  # C_t, for each unit of time
    stress: float = 0.1  # C_a, for each item put under the higher stress

    def __post_init__(self) -> None:
        if not all(0 <= value < math.inf for value in astuple(self)):
            raise ValueError(f"Every value must be finite, and none negative: {self}.")
        if self.alpha == 0 or self.beta == 0 or self.max_phi < 1:
            raise ValueError("alpha and beta must be above 0, and max_phi at least 1.")


@dataclass(frozen=True)
class Plan:
    """Test n items until t2. At t1, raise the stress if fewer than m have failed."""

    n: int
    t1: float
    t2: float
    m: int

    def __post_init__(self) -> None:
        if not (self.m in range(self.n + 1) and 0 <= self.t1 <= self.t2 < math.inf):
            raise ValueError(f"A plan needs 0 ≤ m ≤ n and 0 ≤ t1 ≤ t2, unlike {self}.")


class Outcome(NamedTuple):
    """All that matters in a test's data. w1 and w2 may be arrays, for many outcomes at once."""

    w1: Any  # the time that the items spent on test before t1, added up
    w2: Any  # the time that they spent on test after t1, added up
    d1: int  # the failures before t1
    d2: int  # the failures after t1
    raised: bool  # whether the stress was raised: δ of equation (1)


# After the test: what do the data say, and what should we do?


def statistics(plan: Plan, failures: Sequence[float]) -> Outcome:
    """Reduce the failure times to the statistics of equation (2). The other items survived."""
    if len(failures) > plan.n or not all(0 <= t <= plan.t2 for t in failures):
        raise ValueError(f"Give at most {plan.n} failure times, each from 0 to {plan.t2}.")
    times = [*failures] + [plan.t2] * (plan.n - len(failures))
    w1 = sum(min(t, plan.t1) for t in times)
    w2 = sum(max(t - plan.t1, 0) for t in times)
    d1 = len([t for t in failures if t <= plan.t1]) if plan.t1 > 0 else 0  # no first stage
    return Outcome(w1, w2, d1, len(failures) - d1, raised=d1 < plan.m)


def _posterior(setting: Setting, x: Outcome) -> tuple[np.ndarray, float, np.ndarray]:
    """Equation (9), as a mixture of gammas: the log of each one's weight, their shape and rates.

    The likelihood (2) is λ^(d1 + d2) φ^d2 exp(−λ (w1 + φ w2)). So if φ were known, λ would be gamma
    again. Each φ weighs as much as its prior chance times its likelihood, averaged over λ.
    """
    phi, chance = _phi_prior(setting.max_phi, x.raised)
    shape = setting.alpha + x.d1 + x.d2
    rate = setting.beta + np.asarray(x.w1)[..., None] + np.multiply.outer(x.w2, phi)
    constant = gammaln(shape) - gammaln(setting.alpha) + setting.alpha * math.log(setting.beta)
    log_weight = np.log(chance) + constant + x.d2 * np.log(phi) - shape * np.log(rate)
    return log_weight, shape, rate


def posterior_loss(setting: Setting, x: Outcome) -> Any:
    """E[h(λ) | x], the cost to expect if we accept the lot after seeing x: equation (10)."""
    log_weight, shape, rate = _posterior(setting, x)
    loss = setting.a0 + setting.a1 * shape / rate + setting.a2 * shape * (shape + 1) / rate**2
    return (softmax(log_weight, axis=-1) * loss).sum(axis=-1)


def accepts(setting: Setting, x: Outcome) -> Any:
    """The Bayes rule, below equation (10): accept unless rejecting is cheaper."""
    return posterior_loss(setting, x) <= setting.reject


# Before the test: what will a plan cost?


def decision_loss(setting: Setting, plan: Plan, points: int = _FINE) -> float:
    """R1 of equation (6): the cost of always rejecting, less what the Bayes rule saves on that.

    Go through every outcome: the counts d1 and d2, and then a grid of w1 and w2. Its chance is its
    likelihood averaged over the prior, times the volume of the failure times that lead to it.
    """
    n, t1, wait = plan.n, plan.t1, plan.t2 - plan.t1  # wait is the length of the second stage
    saved = 0.0
    for d1 in range(n + 1):
        u1, volume1 = _time_on_test(n, d1, points)
        for d2 in range(n - d1 + 1):
            u2, volume2 = _time_on_test(n - d1, d2, points)
            x = Outcome(t1 * u1[:, None], wait * u2, d1, d2, d1 < plan.m)  # each w1 with each w2
            saving = np.maximum(setting.reject - posterior_loss(setting, x), 0)
            if not saving.any():  # all are rejected, as they would be with yet more failures
                break
            evidence = np.exp(_posterior(setting, x)[0]).sum(axis=-1)  # p(x) of equation (3)
            saved += (t1**d1 * volume1) @ (evidence * saving) @ (wait**d2 * volume2)
    return float(setting.reject - saved)


def cost_of_testing(setting: Setting, plan: Plan) -> float:
    """The other terms of equation (5), as in Appendix A. In print, E[D] lacks its factor v_s."""
    shares, weights = _gauss(_RATE_POINTS)
    rate = gammaincinv(setting.alpha, shares) / setting.beta  # quantiles of the prior of λ
    n, wait = plan.n, plan.t2 - plan.t1
    early = -np.expm1(-rate * plan.t1)  # the chance that an item fails by t1

    # The mean cost at each λ: that of the first stage, and then of the second after each d1.
    cost = n * setting.item + setting.time * _duration(n, rate, plan.t1)
    for d1 in range(n + 1):
        alive, raised = n - d1, d1 < plan.m
        phi, chance = _phi_prior(setting.max_phi, raised)
        hazard = np.outer(rate, phi)
        survivors = alive * np.exp(-hazard * wait)
        later = setting.time * _duration(alive, hazard, wait) - setting.salvage * survivors
        if raised:
            later += setting.stress * alive
        cost += math.comb(n, d1) * early**d1 * (1 - early) ** alive * (later @ chance)
    return float(weights @ cost)


def risk(setting: Setting, plan: Plan, points: int = _FINE) -> float:
    """The Bayes risk of equation (5): the mean cost of the test and of the decision after it."""
    return cost_of_testing(setting, plan) + decision_loss(setting, plan, points)


# Which plan costs least?


def algorithm_a(setting: Setting, n0: int = 8) -> Plan:
    """Algorithm A, of Section 5: the best times for each n ≤ n0 and each m, then the best of all.

    As in the paper's step 1, it is for you to choose n0 large enough. Going downhill can end in
    a dip that is not quite the deepest; `bspaa_lite.optimal_plan` looks harder.
    """
    mean_life = setting.beta / setting.alpha
    lengths = [mean_life * share for share in _FIRST_TRIES]
    plans = [Plan(0, 0, 0, 0)]  # not testing is a plan too
    for n in range(1, n0 + 1):
        for m in range(n + 1):
            # The risk has several dips, so look around before going downhill.
            tries = [Plan(n, t1, t1 + wait, m) for t1, wait in product(lengths, lengths[1:])]
            start = min(tries, key=lambda plan: risk(setting, plan, _ROUGH))
            plans.append(_best_times(setting, start, _ROUGH, tolerance=1e-2))
    best = min(plans, key=lambda plan: risk(setting, plan))
    if best.n == n0:
        warnings.warn(f"The best plan uses all {n0} items. Try a larger n0.", stacklevel=2)
    return _best_times(setting, best, _FINE, tolerance=1e-5)


def _best_times(setting: Setting, start: Plan, points: int, tolerance: float) -> Plan:
    """Step 3: go downhill from `start` in the lengths of the two stages, counted in mean lives."""
    mean_life = setting.beta / setting.alpha

    def plan(lengths: np.ndarray) -> Plan:
        t1, wait = (mean_life * lengths).tolist()
        return Plan(start.n, t1, t1 + wait, start.m)

    found = minimize(
        lambda lengths: risk(setting, plan(lengths), points),
        np.array([start.t1, start.t2 - start.t1]) / mean_life,
        method="Nelder-Mead",
        bounds=[(0, _LONGEST)] * 2,
        tol=tolerance,
    )
    return plan(found.x)


# The sums that stand in for integrals.

_gauss = cache(roots_sh_legendre)  # points in (0, 1), and weights that add up to 1


@cache
def _phi_prior(max_phi: float, raised: bool) -> tuple[np.ndarray, np.ndarray]:
    """Values of φ, spread out in logs, and their chances. If the stress is not raised, φ is 1."""
    if not raised:
        return np.ones(1), np.ones(1)
    shares, weights = _gauss(_PHI_POINTS)
    phi = max_phi**shares  # so dφ is proportional to φ
    return phi, weights * phi / (weights @ phi)


@cache
def _time_on_test(items: int, failed: int, points: int) -> tuple[np.ndarray, np.ndarray]:
    """Values of the time on test in a stage of length 1, and the volume of data that gives each.

    A survivor adds 1, and a failure anything from 0 to 1. The volume for a sum of such terms is a
    B-spline, which Appendix C writes out, times the ways to choose the items that fail.
    """
    if failed == 0:
        return np.array([items]), np.ones(1)
    edges = knots = np.arange(failed + 1.0)
    if failed == items:  # in a long test they all fail early, so look closely near 0
        edges = np.union1d(knots, 0.4 ** np.arange(7))
    shares, weights = _gauss(points // failed + 2)  # for each piece between two edges
    sums = (edges[:-1, None] + np.outer(np.diff(edges), shares)).ravel()
    volume = np.outer(np.diff(edges), weights).ravel() * BSpline.basis_element(knots)(sums)
    return items - failed + sums, math.comb(items, failed) * volume


def _duration(items: int, hazard: np.ndarray, length: float) -> Any:
    """The mean time that a stage runs: the integral over it of P(some item is still working)."""
    failed = -np.expm1(-hazard * length)
    return sum(failed**k / k for k in range(1, items + 1)) / hazard


if __name__ == "__main__":
    best = algorithm_a(Setting())
    print(f"n = {best.n}, t1 = {best.t1:.3f}, t2 = {best.t2:.3f}, m = {best.m}")
    print(f"risk = {risk(Setting(), best):.3f}")
