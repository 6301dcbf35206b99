"""Lower bounds on the risk, which tell the search where to stop in n."""

from __future__ import annotations

import math

import numpy as np
from scipy.integrate import cumulative_simpson
from scipy.special import gammainc, gammaincc

from .._util.checks import Floats, whole
from ..decision import w1_threshold
from ..model import Problem, require_exponential
from ..posterior.exposure import fast_rate, given_exposure, prior_loss, rate_rule
from ..risk import check_priors, no_test_risk
from ..risk._stakes import perfect_information_risk

WATCHED_ITEMS = 50  # beyond this, the favoured tester is told λ as well
_FINE, _COARSE = 601, 301  # points on the grid of exposure; their gap measures its error


def complete_sample_risk(problem: Problem, n: int) -> float:
    """The cost of the decision after seeing all n lifetimes at normal stress.

    No test of n items has a smaller R₁. Given these lifetimes one could draw φ from its prior
    and act out any such test, so the test can hold no more information about λ than they do.
    Chapter 5 uses it to bound n.

    Parameters
    ----------
    problem : Problem
        The prior of λ, the loss h(λ) and the cost of rejecting, C_r. Lives must be exponential.
    n : int
        The number of items, each of which is run until it fails.

    Returns
    -------
    float
        The expected cost of the decision alone. Nothing is charged for the items or the time.
    """
    require_exponential(problem, "complete_sample_risk")
    check_priors(problem)
    n, reject = whole("n", n), problem.costs.reject
    threshold = float(w1_threshold(problem, 0, n, 0, stress_raised=False))
    if n == 0 or threshold in (0, math.inf):
        return no_test_risk(problem)
    rule = rate_rule(problem, n, threshold)
    excess = rule.weights * (problem.loss(rule.points) - reject)
    # Given λ the lifetimes sum to a Gamma(n, λ), and the lot is accepted above the threshold.
    if prior_loss(problem) > reject:
        return float(reject + excess @ gammaincc(n, rule.points * threshold))
    return float(prior_loss(problem) - excess @ gammainc(n, rule.points * threshold))


def _watched_test_costs(problem: Problem, max_n: int, enough: float, points: int) -> Floats:
    """The least cost, items aside, of an idealised test of each n up to `max_n`.

    With values weighted by the evidence M_d(w) of d failures in exposure w, and k items alive,

        U_d(w) = min over w' ≥ w of  S_d(w') + ∫ (price M_d / k + v_s M_{d+1} + U_{d+1}) dw,

    where S is the weighted cost of deciding now. Past the exposure `enough`, all is accepted.
    """
    costs, scale = problem.costs, fast_rate(problem)
    price = costs.time / max(problem.acceleration_prior.support()[1], 1) / scale
    u, step = np.linspace(0, math.log1p(scale * enough), points, retstep=True)
    d = np.arange(max_n + 2)[:, None]
    log_evidence, loss = given_exposure(problem, d, np.tile(np.expm1(u) / scale, (len(d), 1)))
    evidence = np.exp(np.minimum(log_evidence - d * math.log(scale), 600))
    stop = evidence * np.minimum(loss, costs.reject)
    value = stop[: max_n + 1].copy()  # row n starts from n failures, when nothing is left to watch
    for failed in reversed(range(max_n)):
        alive = np.arange(1, max_n - failed + 1)[:, None]
        flow = price * evidence[failed] / alive + costs.salvage * evidence[failed + 1]
        flow = (flow + value[failed + 1 :]) * np.exp(u)
        to_end = cumulative_simpson(flow[:, ::-1], dx=step, initial=0)
        best = np.minimum.accumulate(stop[failed, ::-1] - to_end, axis=1)
        value[failed + 1 :] = (to_end + best)[:, ::-1]
    return value[:, 0]


def risk_lower_bounds(problem: Problem, max_n: int) -> Floats:
    """For each n from 0 to `max_n`, a risk that no test of n items can go below.

    It is the risk of a tester with every advantage: who knows φ, watches the test, stops at
    will, and runs at the greatest acceleration for no charge. Such a tester could copy any plan
    or policy, and pay less for it. An estimate of the grid's error is taken off. Beyond 50 items
    the tester is told λ too, and pays only for the items. Chapter 5 uses it to bound n.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs. Lives must be exponential.
    max_n : int
        The largest number of items to bound.

    Returns
    -------
    ndarray, shape (max_n + 1,)
        The bound on the Bayes risk R at each n, with the cost of the items included.
    """
    require_exponential(problem, "risk_lower_bounds")
    check_priors(problem)
    max_n = whole("max_n", max_n)
    watched = min(max_n, WATCHED_ITEMS)
    items = np.arange(max_n + 1) * (problem.costs.item - problem.costs.salvage)
    enough = float(w1_threshold(problem, 0, watched, 0, stress_raised=False))
    rest = np.full(max_n + 1, perfect_information_risk(problem))
    if enough == 0:
        rest[: watched + 1] = no_test_risk(problem)
    elif enough < math.inf:
        fine = _watched_test_costs(problem, watched, enough, _FINE)
        coarse = _watched_test_costs(problem, watched, enough, _COARSE)
        rest[: watched + 1] = np.fmax(fine - 2 * np.abs(fine - coarse), rest[0])
    return items + rest
