"""The posterior loss as a mixture over φ, for many outcomes at once.

Given φ, the data are d failures in s = w1 + φ w2 units of normal-stress time. So the posterior
is a mixture over φ of the simple posteriors in `exposure`.

One rule for φ, made in advance, serves most outcomes. An outcome's *surprise* says how far into the
prior's tails its posterior may lie. A surprising one gets a rule fitted to it.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlogy

from .._numerics.panels import Panels, log_size
from .._numerics.threads import one_thread
from .._util.checks import Floats, Ints, count_array, nonnegative_array
from ..model import Problem, require_exponential
from ..priors import Discrete, Gamma, Uniform, cached_rule
from ..priors.density import NOT_RAISED, Density, Rule
from .exposure import given_exposure

_BLOCK = 2**14  # values at a time, so that the work stays in the processor's cache
# Depths into the tails, in logs. A greater one serves stranger data, and makes a rule longer.
_NEGLIGIBLE = 40.0  # a part of the posterior with less than exp(−40) of it is left out
_READY_DEPTH = 60.0  # how far into the prior's tails a rule made in advance goes
_FITTED_DEPTH = 2 * _NEGLIGIBLE  # how far into the prior's tails a fitted rule goes at first
_SURPRISING = 16.0  # a greater surprise gets a fitted rule, which is slow to make
_PANELS_AT_ONCE = 1000  # outcomes that are fitted together share their panels, up to so many


def mix(
    problem: Problem, phi: Rule, w1: Floats, w2: Floats, d1: Ints, d2: Ints
) -> tuple[Floats, Floats]:
    """The log evidence and the posterior loss at many outcomes, given as flat arrays.

    This is the inner loop of the risk, so the arguments are not checked; `posterior_loss` checks
    them. Every verdict, risk and plan passes through here, so a loss of NaN is refused. Chapter 2
    derives the integral over φ that this sums.

    Parameters
    ----------
    problem : Problem
        The prior of λ, and the loss.
    phi : Rule
        Points and weights for the prior of φ, from `acceleration_rule`. It is `NOT_RAISED`, the
        one point φ = 1, if the stress stayed normal.
    w1, w2 : ndarray
        w₁ and w₂, the time on test up to t₁ and after it, for each outcome.
    d1, d2 : ndarray of int
        d₁ and d₂, the failures up to t₁ and after it, for each outcome.

    Returns
    -------
    log_evidence : ndarray
        The log of the evidence M, which is the prior mean of the likelihood.
    loss : ndarray
        The posterior loss, E[h(λ) | data].
    """
    log_evidence, loss = np.empty(len(w1)), np.empty(len(w1))
    points, log_weights = phi.points[:, None], phi.log_weights[:, None]
    log_points = np.log(points)
    step = max(64, _BLOCK // len(points))
    for start in range(0, len(w1), step):
        i = slice(start, start + step)
        terms, losses = given_exposure(problem, d1[i] + d2[i], w1[i] + points * w2[i])
        terms += log_weights + log_points * d2[i]
        peak = terms.max(axis=0)
        terms = np.exp(terms - peak)
        total = terms.sum(axis=0)
        log_evidence[i], loss[i] = peak + np.log(total), (terms * losses).sum(axis=0) / total
    if np.isnan(loss).any():
        j = np.isnan(loss).argmax()
        raise ValueError(
            f"The posterior loss cannot be computed after {d1[j] + d2[j]} failures with w1 = "
            f"{w1[j]:.4g} and w2 = {w2[j]:.4g}. Check that the priors, the loss and the data use "
            "one unit of time."
        )
    return log_evidence, loss


def _one_rule_serves(problem: Problem) -> bool:
    """Whether a rule for φ can be made in advance for any data, however surprising."""
    rate, phi = problem.rate_prior, problem.acceleration_prior
    paper = (
        isinstance(rate, Gamma) and not rate._narrow and isinstance(phi, Uniform) and phi.low > 0
    )
    return paper or isinstance(phi, Discrete)


def acceleration_rule(problem: Problem, failures: int, stress_raised: bool = True) -> Rule:
    """Points and weights that turn an average over the prior of φ into a sum.

    The rule stays accurate for data that the prior finds surprising. Chapter 2 derives the integral
    that it serves.

    Parameters
    ----------
    problem : Problem
        Its priors decide the points.
    failures : int
        The most failures, d₁ + d₂, that the rule must serve.
    stress_raised : bool, default True
        δ. If False, the rule is the one point φ = 1.

    Returns
    -------
    Rule
        Its `points` and `weights`, as `mix` takes them.
    """
    if not stress_raised:
        return NOT_RAISED
    prior = problem.acceleration_prior
    if not _one_rule_serves(problem):
        return _close_rule(prior, max(4, _power_of_two_above(failures)))
    size = max(32, _power_of_two_above(failures + _worth_in_failures(problem.rate_prior)))
    return cached_rule(prior, size, _READY_DEPTH)


def _power_of_two_above(failures: float) -> int:
    """Round a count up coarsely, so that similar tests share a cached rule."""
    return 2 ** int(failures).bit_length()


def _worth_in_failures(rate_prior: Density) -> float:
    """How many failures would pin λ down as closely as its prior does: about α, for a gamma."""
    low, high = rate_prior.log_range(2.0)
    return 16 / (high - low) ** 2


@lru_cache(maxsize=64)
def _close_rule(prior: Density, failures: int) -> Rule:
    return Density.rule(prior, failures, _READY_DEPTH)


def _surprise(problem: Problem, log_evidence: Floats, loss: Floats, *data: Any) -> Floats:
    """How far, in logs, the evidence falls short of the most that any φ could give it."""
    w1, w2, d1, d2 = data
    most, first_loss = given_exposure(problem, d1, w1)
    most = most + xlogy(d2, d2) - d2 - xlogy(d2, w2)
    # A loss that the second stage has made small needs the tails to that many more digits.
    fall_in_loss = np.clip(log_size(first_loss) - log_size(loss), 0, 10)
    return most - log_evidence + fall_in_loss


def _fitted_panels(problem: Problem, *data: Any, power: int = 0) -> Panels:
    """Panels in log φ that follow the posteriors of a few outcomes, wherever they lie."""
    prior = problem.acceleration_prior
    assert isinstance(prior, Density)
    w1, w2, d1, d2 = (np.reshape(values, (-1, 1, 1)) for values in data)

    def log_likelihoods(phi: Floats) -> Floats:
        terms, losses = given_exposure(problem, d1 + d2, w1 + phi * w2)
        terms += d2 * np.log(phi)
        averaged = power * np.log(phi) if power else log_size(losses)
        return np.concatenate([terms, terms + averaged])

    if power:  # a moment of φ can rest on any part of the tail
        return prior._resolve(log_likelihoods)
    panels = prior._resolve(log_likelihoods, depth=_FITTED_DEPTH)
    flat = [values.ravel() for values in (w1, w2, d1, d2)]
    log_evidence, loss = mix(problem, prior._rule_on(panels, _NEGLIGIBLE), *flat)
    depth_needed = _NEGLIGIBLE + _surprise(problem, log_evidence, loss, *flat).max()
    if depth_needed > _FITTED_DEPTH:
        panels = prior._resolve(log_likelihoods, depth=depth_needed)
    return panels


def _raised_loss(problem: Problem, phi: Rule, *data: Any) -> Floats:
    """The posterior loss by the rule `phi`, or by a fitted one where the data are far from it."""
    log_evidence, loss = mix(problem, phi, *data)
    prior = problem.acceleration_prior
    if isinstance(prior, Density) and not _one_rule_serves(problem):
        # Written this way round so that a surprise of NaN gets a fitted rule too.
        is_ordinary = _surprise(problem, log_evidence, loss, *data) < _SURPRISING
        far = np.flatnonzero(~is_ordinary)
        step = 1 + _PANELS_AT_ONCE // len(prior._survey.edges)
        for start in range(0, len(far), step):
            some = [values[far[start : start + step]] for values in data]
            fitted = prior._rule_on(_fitted_panels(problem, *some), _NEGLIGIBLE)
            loss[far[start : start + step]] = mix(problem, fitted, *some)[1]
    return loss


@one_thread
def posterior_loss(
    problem: Problem,
    w1: ArrayLike,
    w2: ArrayLike,
    d1: ArrayLike,
    d2: ArrayLike,
    stress_raised: ArrayLike = True,
) -> Floats:
    """E[h(λ) | data], the expected cost of accepting. Arrays broadcast against each other.

    The Bayes rule accepts when this is at most C_r. It holds for exponential lives; for Weibull
    lives use `decide`. Chapter 2 derives it, and chapter 3 studies its shape.

    Parameters
    ----------
    problem : Problem
        The priors and the loss.
    w1, w2 : array_like
        w₁ and w₂, the total time on test up to t₁ and after it.
    d1, d2 : array_like of int
        d₁ and d₂, the numbers of failures up to t₁ and after it.
    stress_raised : array_like of bool, default True
        δ, whether the second stage ran at the higher stress.

    Returns
    -------
    float or ndarray
        The posterior loss of each outcome.

    Examples
    --------
    >>> from bspaa_lite import posterior_loss
    >>> from bspaa_lite.examples import BASE
    >>> losses = posterior_loss(BASE, w1=0.45, w2=0.1, d1=1, d2=[0, 1, 2])
    >>> print(*(f"{loss:.2f}" for loss in losses))
    20.55 25.78 31.28
    """
    require_exponential(problem, "posterior_loss", "decide(problem, plan, failures).posterior_loss")
    *data, raised = np.broadcast_arrays(
        nonnegative_array("w1", w1),
        nonnegative_array("w2", w2),
        count_array("d1", d1),
        count_array("d2", d2),
        np.asarray(stress_raised, dtype=bool),
    )
    failures = int((data[2] + data[3]).max(initial=0))
    loss = np.empty(raised.shape)
    if not raised.all():
        loss[~raised] = mix(problem, NOT_RAISED, *(values[~raised] for values in data))[1]
    if raised.any():
        phi = acceleration_rule(problem, failures)
        loss[raised] = _raised_loss(problem, phi, *(values[raised] for values in data))
    return loss[()]
