"""What d failures in s units of time at normal stress say about λ.

Given φ, a step-stress test is such a test with s = w1 + φ w2. The rest of the package needs
only two functions of (d, s), the evidence and the posterior loss, and this is the one place
where the form of the prior and of the loss matters.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from scipy.special import gammaln

from .._util.checks import Floats, Ints
from ..losses import FunctionLoss, Loss
from ..model import Problem
from ..priors import NARROWEST_SHAPE, Gamma
from ..priors.density import TAIL, Density, Rule
from ._table import table

_TOO_HEAVY = (
    "rate_prior has so heavy a tail that the mean loss rests on rates too large to compute. "
    "Truncate the prior, or cap the loss."
)
_HEAVY = 10.0  # a tail is heavy if the mean loss rests on rates exp(10) times the likely ones


def given_exposure(problem: Problem, d: Ints, s: Floats) -> tuple[Floats, Floats]:
    """The log evidence and the posterior loss after d failures in an exposure s.

    Parameters
    ----------
    problem : Problem
        The prior of λ, and the loss.
    d : ndarray of int
        The numbers of failures. It must broadcast to the shape of `s`.
    s : ndarray
        The exposures: time on test, as its equivalent at normal stress.

    Returns
    -------
    log_evidence : ndarray
        log E[λ^d exp(−λ s)], over the prior.
    loss : ndarray
        E[h(λ) | d, s].
    """
    prior, loss = problem.rate_prior, problem.loss
    if isinstance(prior, Gamma) and not isinstance(loss, FunctionLoss):
        shape, rate = prior.shape + d, prior.rate + s
        if prior._narrow:  # by Stirling's series, as the terms below would cancel
            constant = (shape - 0.5) * np.log1p(d / prior.shape) + d * (math.log(prior.mean()) - 1)
            constant = constant + (1 / shape - 1 / prior.shape) / 12
            return constant - shape * np.log1p(s / prior.rate), loss.gamma_mean(shape, rate)
        constant = gammaln(shape) - gammaln(prior.shape) + prior.shape * math.log(prior.rate)
        return constant - shape * np.log(rate), loss.gamma_mean(shape, rate)
    if isinstance(prior, Gamma) and prior.shape > NARROWEST_SHAPE:
        raise ValueError(
            "rate_prior is too narrow to integrate a loss function over. Give it a shape of at "
            f"most {NARROWEST_SHAPE:g}."
        )
    return table(prior, loss)(d, s)


def rate_rule(problem: Problem, failures: int, exposure: float) -> Rule:
    """A rule for averaging over the prior of λ any test of at most this size.

    Parameters
    ----------
    problem : Problem
        The prior of λ, and the loss that the rule must follow.
    failures : int
        The most failures that the test can have.
    exposure : float
        The most exposure s that it can run up.

    Returns
    -------
    Rule
        Values of λ as its `points`, and their `weights`.
    """
    prior, loss = problem.rate_prior, problem.loss
    if not _closed_form(prior, loss):  # such a rule takes longer to make, so share it more widely
        failures = math.ceil(1.5 ** math.ceil(math.log(failures + 4, 1.5))) - 4
    return _prior_rule(prior, loss, heavy_tail(problem), failures, _reach(prior, exposure))


def prior_loss(problem: Problem) -> float:
    """E[h(λ)], the cost of accepting untested. Infinite if the prior's tail is too heavy.

    `no_test_risk` is the smaller of this and C_r. Chapter 0 compares the two.

    Parameters
    ----------
    problem : Problem
        The prior of λ, and the loss.

    Returns
    -------
    float
        The prior mean of the loss.

    Raises
    ------
    ValueError
        If the tail is so heavy that the mean can neither be computed nor shown to be infinite.
    """
    mean = _prior_loss(problem.rate_prior, problem.loss)
    if math.isnan(mean):
        raise ValueError(_TOO_HEAVY)
    return mean


def heavy_tail(problem: Problem) -> bool:
    """Whether E[h] exceeds C_r, and rests partly on rates far beyond those of any likely lot.

    `rate_rule` then leaves those rates out, so it gives the cost of accepted outcomes only.
    """
    prior, loss, mean = problem.rate_prior, problem.loss, prior_loss(problem)
    if not problem.costs.reject < mean < math.inf:
        return mean == math.inf
    top_for_loss = _log_range(prior, loss, False, TAIL)[1]
    top_for_prior = _log_range(prior, loss, True, TAIL)[1]
    return top_for_loss > top_for_prior + _HEAVY


def fast_rate(problem: Problem) -> float:
    """A failure rate near the top of the prior. Nothing changes on a shorter time scale."""
    about = problem.rate_prior, problem.loss, heavy_tail(problem)
    rate = math.exp(_log_range(*about, 12.0)[1]) / 5
    if isinstance(problem.rate_prior, Gamma):
        return rate
    return max(rate, math.exp(_log_range(*about, 19.0)[1]) / 15)  # a faint, distant peak


def _closed_form(prior: Density, loss: Loss) -> bool:
    return isinstance(prior, Gamma) and not (prior._narrow or isinstance(loss, FunctionLoss))


@lru_cache(maxsize=64)
def _prior_loss(prior: Density, loss: Loss) -> float:
    if isinstance(prior, Gamma) and not isinstance(loss, FunctionLoss):
        return float(loss.gamma_mean(np.array(prior.shape), np.array(prior.rate)))
    return prior._mean(loss)


@lru_cache(maxsize=256)
def _log_range(prior: Density, loss: Loss, heavy: bool, depth: float) -> tuple[float, float]:
    """The range of log λ that matters to the prior or, unless `heavy`, to the loss under it."""
    low, high = prior.log_range(depth)
    return low, high if heavy else max(high, prior.log_range(depth, loss)[1])


def _reach(prior: Density, exposure: float) -> float:
    """Round an exposure up coarsely, so that similar tests share a cached rule."""
    median = prior.median()
    return 100.0 ** math.ceil(math.log(max(exposure * median, 100), 100)) / median


@lru_cache(maxsize=128)
def _prior_rule(prior: Density, loss: Loss, heavy: bool, failures: int, reach: float) -> Rule:
    low, high = _log_range(prior, loss, heavy, TAIL)
    if isinstance(prior, Gamma) and _closed_form(prior, loss):
        # A gamma density is the likelihood of α more failures, so the resolution is known.
        failures += math.ceil(2 * prior.shape)
        return prior.rule_between(low, high, failures, -math.log(reach), refine=False)
    rule = prior._short_rule(low, high, failures, 1e-9, 1e-13, loss, -math.log(reach))
    terms = rule.weights * loss(rule.points)
    if not heavy and not abs(terms.sum() - _prior_loss(prior, loss)) <= 1e-6 * np.abs(terms).sum():
        raise ValueError(_TOO_HEAVY)
    return rule
