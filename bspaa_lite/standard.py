"""The standard plan: test n items for a fixed time, and accept at c failures or fewer.

It is chosen to demonstrate a reliability, or to meet two risks, classical or posterior. It can be
priced like any other plan.
"""

from __future__ import annotations

import math
import warnings
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, betaincinv, ndtr

from ._numerics.panels import ORDER
from ._numerics.quadrature import gauss
from ._numerics.threads import one_thread
from ._util.checks import Floats, chance, instance, nonnegative_array, positive, store, whole
from ._util.display import Inline, number_text, plain_signature
from .losses import Loss
from .model import Problem, require_exponential
from .posterior.exposure import prior_loss
from .priors import as_rate_prior
from .priors.density import Density
from .risk import Risk

_MAX_ITEMS = 100_000
_DEPTH = 100.0  # a rare result can move the posterior this far, in log density, into a tail
_FAR = 100  # a life this many times good_life, or bad_life over it, is far from the question
_FAR_SHARE = 0.2  # a prior with more than this on such lives draws a warning
_TIE = 1e-10  # rounding must not cost an item when a confidence is met exactly


@plain_signature
class TwoRisks(NamedTuple):
    """The producer's risk concerns good lots that fail, and the consumer's bad lots that pass.

    Both are probabilities, not costs. Chapter 11 sets the classical pair beside the posterior pair.

    Attributes
    ----------
    producer : float
        P(fail | good) from `CountPlan.risks`, or P(good | fail) from `CountPlan.posterior_risks`.
    consumer : float
        P(pass | bad) from `CountPlan.risks`, or P(bad | pass) from `CountPlan.posterior_risks`.
    """

    producer: float
    consumer: float

    def __str__(self) -> str:
        return "TwoRisks(producer={}, consumer={})".format(*map(number_text, self))


@dataclass(frozen=True)
class CountPlan(Inline):
    """Test n items at normal stress for `duration`, and accept if at most c of them fail.

    Failed items are not replaced. The methods take lives to be exponential, however the plan was
    chosen. Chapter 11 teaches it.

    Parameters
    ----------
    n : int
        The number of items, up to 100,000. With n = 0 the lot is accepted untested.
    c : int
        The acceptance number: the most failures with which the lot passes. It must be below n, or
        0 if n is 0.
    duration : float
        How long the items run, above 0.
    """

    n: int
    c: int
    duration: float

    def __post_init__(self) -> None:
        store(self, n=whole("n", self.n), c=whole("c", self.c))
        store(self, duration=positive("duration", self.duration))
        if self.n > _MAX_ITEMS:
            raise ValueError(f"n must be at most {_MAX_ITEMS:,}, not {self.n:,}.")
        if self.c >= max(self.n, 1):
            raise ValueError(f"c ({self.c}) must be below n ({self.n}), or every lot would pass.")

    def acceptance_probability(self, rate: ArrayLike) -> Floats:
        """The operating characteristic, P(accept | λ).

        Parameters
        ----------
        rate : float or array_like
            The lot's true failure rate λ, or an array of them. A mean life θ is the rate 1 / θ.

        Returns
        -------
        float or ndarray
            The chance that at most c items fail, in the shape of `rate`.
        """
        return _chances(self.n, self.c, nonnegative_array("rate", rate) * self.duration)[0]

    def risks(self, good_life: float, bad_life: float) -> TwoRisks:
        """The classical risks: the chances that a good lot fails, and that a bad lot passes.

        Parameters
        ----------
        good_life, bad_life : float
            The mean lives θ of a good lot and of a bad one. The first must not be below the second.

        Returns
        -------
        TwoRisks
            P(fail | the mean life is `good_life`) and P(pass | it is `bad_life`).
        """
        return _classical_risks(self.n, self.c, self.duration, *_rates(good_life, bad_life))

    @one_thread
    def posterior_risks(self, prior: Any, good_life: float, bad_life: float) -> TwoRisks:
        """The chances that a failed lot is good, and that a passed lot is bad.

        A risk loses digits if the result that it is conditioned on has a chance below about 1e-40.
        It warns of a falsely vague prior, as `assurance_plan` does.

        Parameters
        ----------
        prior : prior or Problem
            The prior of the failure rate λ, such as a `Gamma`, or a `Problem` that holds it.
        good_life, bad_life : float
            The least mean life θ of a good lot, and the greatest of a bad one. They may be equal.

        Returns
        -------
        TwoRisks
            P(mean life ≥ `good_life` | fail) and P(mean life ≤ `bad_life` | pass).
        """
        prior, rates = _rate_prior(prior, "posterior_risks"), _rates(good_life, bad_life)
        _warn_if_falsely_vague(prior, *rates)
        return _posterior_risks(self.n, self.c, self.duration, *rates, prior)


def demonstration_plan(
    reliability: float,
    life: float,
    confidence: float,
    duration: float | None = None,
    failures: int = 0,
    shape: float = 1.0,
) -> CountPlan:
    """The fewest items to show, with `confidence`, that a share `reliability` last for `life`.

    A lot that is no more reliable than that passes with probability at most 1 − `confidence`.
    Chapter 11 derives it.

    Parameters
    ----------
    reliability : float
        The share of items that must last for `life`, between 0 and 1.
    life : float
        The time that they must last. It is not a mean life.
    confidence : float
        The least chance of failing a lot that misses the mark, between 0 and 1: 90% is 0.9.
    duration : float, optional
        How long the items run, in the unit of `life`. By default it is `life`, and then the answer
        holds for any distribution of lives.
    failures : int, default 0
        The acceptance number c: how many of the items may fail.
    shape : float, default 1
        If `duration` is not `life`, the answer rests on lives being Weibull with this shape, where
        1 is the exponential. For a longer test it is safe to understate the shape, and for a
        shorter one to overstate it.

    Returns
    -------
    CountPlan
        The least n, with c = `failures` and the duration.

    Raises
    ------
    ValueError
        If no plan of up to 100,000 items shows it.
    """
    reliability, confidence = chance("reliability", reliability), chance("confidence", confidence)
    life, shape, c = positive("life", life), positive("shape", shape), whole("failures", failures)
    t = life if duration is None else positive("duration", duration)
    if c >= _MAX_ITEMS:
        raise ValueError(f"failures must be below {_MAX_ITEMS:,}, the most items in a plan.")
    with np.errstate(over="ignore"):  # an infinite hazard is a sure failure
        hazard = -math.log(reliability) * np.exp(shape * (math.log(t) - math.log(life)))

    def enough(n: int) -> bool:
        passes, fails = _chances(n, c, hazard)
        # As odds, so that a confidence near 0 or 1 keeps its digits.
        return bool(passes * confidence <= fails * (1 - confidence) * (1 + _TIE))

    n = _first(enough, c + 1, _MAX_ITEMS + 1)
    if n > _MAX_ITEMS:
        raise ValueError(
            f"No plan of up to {_MAX_ITEMS:,} items shows this. The duration is {t / life:.3g} "
            "times the life: lengthen it, allow fewer failures, or ask for less reliability or "
            "confidence. Check that duration and life use one unit of time."
        )
    return CountPlan(n, c, t)


def count_plan(
    good_life: float, bad_life: float, duration: float, producer_risk: float, consumer_risk: float
) -> CountPlan:
    """The count plan with the fewest items that meets two classical risks.

    Lives are taken to be exponential. Some larger n may not meet the risks. Chapter 11 derives it.

    Parameters
    ----------
    good_life, bad_life : float
        The mean lives θ of a good lot and of a bad one. The first must be above the second.
    duration : float
        How long the items run, in the unit of the lives.
    producer_risk : float
        The greatest chance allowed that a lot of mean life `good_life` fails, from 1e-12 to 0.5.
    consumer_risk : float
        The greatest chance allowed that a lot of mean life `bad_life` passes, from 1e-12 to 0.5.

    Returns
    -------
    CountPlan
        The least n, and with it the least c.

    Raises
    ------
    ValueError
        If no plan of up to 100,000 items meets the risks.
    """
    good, bad = _rates(good_life, bad_life)
    if good == bad:
        raise ValueError("good_life must be above bad_life: no test can tell equal lives apart.")
    limits = _limits(producer_risk, consumer_risk)
    t = positive("duration", duration)
    return _smallest(lambda n, c: _classical_risks(n, c, t, good, bad), limits, t, bad)


@one_thread
def assurance_plan(
    prior: Any,
    good_life: float,
    bad_life: float,
    duration: float,
    producer_risk: float,
    consumer_risk: float,
) -> CountPlan:
    """The count plan with the fewest items that meets two posterior risks.

    Lives are taken to be exponential. Chapter 11 sets it beside `count_plan`.

    A prior that is spread very wide to seem vague, such as Gamma(0.001, 0.001), is in fact a strong
    belief in extreme lives. There is a warning if over a fifth of the prior lies above 100 times
    `good_life` or below a hundredth of `bad_life`.

    Parameters
    ----------
    prior : prior or Problem
        The prior of the failure rate λ, such as a `Gamma`, or a `Problem` that holds it.
    good_life, bad_life : float
        The least mean life θ of a good lot, and the greatest of a bad one. They may be equal.
    duration : float
        How long the items run, in the unit of the lives.
    producer_risk : float
        Of the lots that fail, the greatest share that may be good, from 1e-12 to 0.5.
    consumer_risk : float
        Of the lots that pass, the greatest share that may be bad, from 1e-12 to 0.5.

    Returns
    -------
    CountPlan
        The least n, and with it the least c. If the prior alone meets the consumer's risk, n = 0.

    Raises
    ------
    ValueError
        If the prior is all but sure that the lot is good, or that it is bad, or if no plan of up to
        100,000 items meets the risks.

    References
    ----------
    Hamada, Wilson, Reese and Martz, Bayesian Reliability, Springer, 2008.
    """
    prior, (good, bad) = _rate_prior(prior, "assurance_plan"), _rates(good_life, bad_life)
    limits = _limits(producer_risk, consumer_risk)
    t = positive("duration", duration)
    rates, weights = _lots(prior, np.array([good, bad]))
    for doubt, belief in (
        (weights @ (rates < bad), f"no better than bad_life ({bad_life:.12g})"),
        (weights @ (rates > good), f"better than good_life ({good_life:.12g})"),
    ):
        if doubt < 1e-6:
            raise ValueError(
                f"The prior, whose median life is {number_text(1 / prior.median(), 3)}, is all but "
                f"sure that the lot is {belief}. Check that they use one unit of time, and that "
                "the prior is for the failure rate, not the mean life. A prior that was meant to "
                "be vague can do this too: state a range with Gamma.from_mean_life(low, high)."
            )
    _warn_if_falsely_vague(prior, good, bad)
    return _smallest(lambda n, c: _posterior_risks(n, c, t, good, bad, prior), limits, t, bad)


@one_thread
def count_risk(problem: Problem, plan: CountPlan) -> Risk:
    """The Bayes risk of a count plan, which decides by its count and not by the Bayes rule.

    As in `bayes_risk`, time is charged until `duration`, or the last failure if every item fails.
    To charge all of it, add `problem.costs.time * (plan.duration - risk.expected_duration)`.
    Chapter 11 uses it to price the standard plans.

    Parameters
    ----------
    problem : Problem
        The prior of λ, the loss and the costs. Lives must be exponential.
    plan : CountPlan
        The test (n, c, duration), in the problem's unit of time.

    Returns
    -------
    Risk
        The expected total cost as `.total`, and its parts.
    """
    require_exponential(problem, "count_risk", "simulate_risk, which prices a Plan")
    instance("plan", plan, CountPlan)
    prior, n, c, t = problem.rate_prior, plan.n, plan.c, plan.duration
    if n == 0:
        return Risk.from_parts(problem.costs, 0, prior_loss(problem), 0, 0, 0)
    cuts = np.append(_turning_rates(n, c, t), _turning_rates(n, n - 1, t))
    rates, weights = _lots(prior, cuts, problem.loss)
    passes, fails = _chances(n, c, rates * t)
    decision = (weights * passes) @ problem.loss(rates) + problem.costs.reject * weights @ fails
    failures = n * weights @ -np.expm1(-rates * t)
    lengths = np.full(len(rates), t)
    early = (-np.expm1(-rates * t)) ** n > 1e-17  # at other rates, some item sees the test out
    lengths[early] = _lives_until_the_end(n, rates[early] * t) / rates[early]
    return Risk.from_parts(problem.costs, n, float(decision), failures, float(weights @ lengths), 0)


def _rates(good_life: float, bad_life: float) -> tuple[float, float]:
    if positive("good_life", good_life) < positive("bad_life", bad_life):
        raise ValueError(
            f"good_life ({good_life:.12g}) must not be below bad_life ({bad_life:.12g}). "
            "They are mean lives, not failure rates."
        )
    return 1 / float(good_life), 1 / float(bad_life)


def _limits(producer_risk: float, consumer_risk: float) -> TwoRisks:
    for name, risk in (("producer_risk", producer_risk), ("consumer_risk", consumer_risk)):
        if not 1e-12 <= positive(name, risk) <= 0.5:
            raise ValueError(
                f"{name} must lie between 1e-12 and 0.5, not {risk}. "
                "A risk of 10%, or a confidence of 90%, is 0.1."
            )
    return TwoRisks(float(producer_risk), float(consumer_risk))


def _rate_prior(prior: Any, caller: str) -> Density:
    if isinstance(prior, Problem):
        require_exponential(prior, caller, "optimal_plan, which chooses a test by its cost")
        return prior.rate_prior
    return as_rate_prior(prior)


def _warn_if_falsely_vague(prior: Density, good: float, bad: float) -> None:
    """Warn if far-fetched lots hold so much of the prior that they settle a posterior risk.

    Superb lots all pass, and dilute the bad ones that do. Dreadful lots all fail, and dilute the
    good ones that do.
    """
    low, high = good / _FAR, bad * _FAR
    rates, weights = _lots(prior, np.array([low, high]))
    superb, dreadful = weights @ (rates < low), weights @ (rates > high)
    if superb + dreadful > _FAR_SHARE:
        warnings.warn(
            f"This prior is not vague: it gives a chance of {superb:.0%} to a mean life above "
            f"{number_text(1 / low, 3)}, and {dreadful:.0%} to one below "
            f"{number_text(1 / high, 3)}. Such lots can make a posterior risk small with little "
            "or no testing. Unless you believe in them, state a range with "
            "Gamma.from_mean_life(low, high), or use count_plan, which needs no prior.",
            stacklevel=4,  # past the public function and its one_thread wrapper
        )


def _smallest(
    risks: Callable[[int, int], TwoRisks], limits: TwoRisks, duration: float, bad_rate: float
) -> CountPlan:
    """The least n, and with it the least c, whose `risks` are within `limits`.

    A plan allows c failures and demands n − c survivors. Of either kind, the producer's risk falls
    with the first and rises with the second, and the consumer's does the opposite. So raising each
    in turn, just enough for its own risk, never skips a plan.
    """
    stop = _MAX_ITEMS + 1

    def fair(n: int, c: int) -> bool:
        return risks(n, c).producer <= limits.producer

    def safe(n: int, c: int) -> bool:
        return risks(n, c).consumer <= limits.consumer

    def least_c(n: int) -> int:
        return _first(lambda c: fair(n, c), 0, n)

    def allow_more(n: int, c: int) -> tuple[int, int]:
        more = _first(lambda more: fair(n + more, c + more), 0, stop - n)
        return n + more, c + more

    def least_n(c: int, start: int) -> int:
        return _first(lambda n: safe(n, c), start, stop)

    def within_reach(n: int) -> bool:
        # If even one failure fewer is too lenient, no rule on n items or fewer will do.
        return (c := least_c(n)) == 0 or safe(n, c - 1)

    n = _first(within_reach, least_n(0, 0), stop)
    c = least_c(n)
    while (n := least_n(c, n)) < stop:
        if fair(n, c):
            return CountPlan(n, c, duration)
        n, c = allow_more(n, c)
    lives = duration * bad_rate
    raise ValueError(
        f"No plan of up to {_MAX_ITEMS:,} items meets these risks. The duration is {lives:.3g} "
        f"times bad_life: {'shorten' if lives > 2 else 'lengthen'} it, move good_life and bad_life "
        "further apart, or allow larger risks. Check that all three use one unit of time."
    )


def _first(holds: Callable[[int], bool], start: int, stop: int) -> int:
    """Where `holds` turns true, or `stop`. The steps double, since it is usually near `start`."""
    step = 1
    while (end := min(start + step - 1, stop)) < stop and not holds(end):
        start, step = end + 1, 2 * step
    return bisect_left(range(stop), True, start, end, key=holds)


def _chances(n: int, c: int, hazard: Floats) -> tuple[Floats, Floats]:
    """P(pass) and P(fail) at each λt. Neither is 1 less the other, so small ones keep digits."""
    if c >= n:
        return np.ones_like(hazard)[()], np.zeros_like(hazard)[()]
    return betainc(n - c, c + 1, np.exp(-hazard)), betainc(c + 1, n - c, -np.expm1(-hazard))


def _classical_risks(n: int, c: int, t: float, good: float, bad: float) -> TwoRisks:
    passes, fails = _chances(n, c, np.array([good * t, bad * t]))
    return TwoRisks(float(fails[0]), float(passes[1]))


def _posterior_risks(n: int, c: int, t: float, good: float, bad: float, prior: Density) -> TwoRisks:
    rates, weights = _lots(prior, np.append(_turning_rates(n, c, t), [good, bad]))
    passed, failed = (weights * chance for chance in _chances(n, c, rates * t))
    # A result too rare for a float points to the prior's far end.
    producer = failed @ (rates <= good) / failed.sum() if failed.any() else rates[-1] <= good
    consumer = passed @ (rates >= bad) / passed.sum() if passed.any() else rates[0] >= bad
    return TwoRisks(float(producer) if c < n else 0.0, float(consumer))


def _turning_rates(n: int, c: int, t: float) -> Floats:
    """Rates across the step in P(at most c fail), which is steep when c is large."""
    if c >= n:
        return np.empty(0)
    failed = betaincinv(c + 1, n - c, ndtr(np.arange(-7.5, 8, 1.5)))
    return -np.log1p(-failed[failed < 1]) / t


def _lots(prior: Density, cuts: Floats, loss: Loss | None = None) -> tuple[Floats, Floats]:
    """Rising rates, and weights, that stand in for the prior. No panel straddles a cut."""
    edges = _edges(prior, loss)
    edges = np.union1d(edges, np.clip(np.log(cuts), edges[0], edges[-1]))
    u, widths = map(np.ravel, gauss(edges[:-1], edges[1:], ORDER))
    weights = widths * np.exp(prior._log_density(u))
    return np.exp(u), weights / weights.sum()


@lru_cache(maxsize=32)
def _edges(prior: Density, loss: Loss | None) -> Floats:
    """Edges in log λ that resolve the prior and the loss."""
    edges = prior._weighted(loss or np.ones_like).edges
    # A panel that suits the prior can be too wide for the chance of passing.
    low, high = prior.log_range(_DEPTH)
    return np.union1d(edges, np.linspace(low, high, 20 + math.ceil(high - low)))


def _lives_until_the_end(n: int, hazard: Floats) -> Floats:
    """λ E[τ | λ]: the integral, from 0 to each λt, of the chance that some item is running."""
    surely_running = np.minimum(hazard, max(math.log(n) - 4, 0))
    x, widths = gauss(surely_running, np.minimum(hazard, math.log(n) + 30), 64)
    return surely_running + np.sum(widths * (1 - (-np.expm1(-x)) ** n), axis=1)
