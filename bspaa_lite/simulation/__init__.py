"""The Bayes risk by brute force: draw a lot, test it item by item, decide, and add up the bill.

It shares only the posterior loss with the exact risk, so each checks the other. For
Weibull lives there is no exact risk, and this is the way to price a plan.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.threads import one_thread
from .._util.checks import Floats, instance, nonnegative_array, positive, whole
from .._util.display import Table, number_text
from ..lifetest import simulate_tests
from ..lifetime import Weibull
from ..model import Costs, Plan, Problem
from ..posterior import mix
from ..priors import cached_rule
from ..priors.density import NOT_RAISED
from ..risk import Risk
from ..risk._stakes import perfect_information_risk
from .weibull import Lots, batch_size, run_tests

_ITEMS_AT_A_TIME = 2**17
_LOTS_FOR_CONTROLS = 1000  # slopes fitted to fewer lots would flatter the standard error


@dataclass(frozen=True)
class SimulatedRisk(Risk):
    """A `Risk` averaged over simulated lots, with the standard error of its total.

    `simulate_risk` and `simulate_policy` return one. Chapter 4 sets it beside the exact risk.

    Attributes
    ----------
    total, decision_loss : float
        Estimates of the Bayes risk R, and of R₁, the decision's part of it.
    expected_failures, expected_duration, expected_stressed : float
        Estimates of E[D], E[τ] and n_as.
    item_cost, failure_cost, time_cost, stress_cost : float
        The costs of the test, as in `Risk`. With `decision_loss` they sum to `total`.
    standard_error : float
        The standard error of `total`. Four times as many lots halve it.
    lots : int
        The number of lots that were simulated.
    """

    standard_error: float
    lots: int

    def table(self) -> Table:
        """The risk as `print` and Jupyter show it.

        Returns
        -------
        Table
            The rows of `Risk.table`, and the standard error.
        """
        exact = super().table()
        rows = [*exact.rows, ("standard error", "", number_text(self.standard_error, 2))]
        return Table(rows, exact.header, f"Bayes risk over {self.lots:,} simulated lots")


def average_bills(
    costs: Costs, n: int, lots: int, batch: int, run: Callable[[int], Floats]
) -> SimulatedRisk:
    """Average the bills of many lots, a batch at a time, so that memory stays flat.

    Parameters
    ----------
    costs : Costs
        The prices of the test.
    n : int
        The number of items in each test.
    lots, batch : int
        How many lots to simulate in all, and at a time.
    run : callable
        `run(size)` gives four rows, with a column for each lot: the cost of the decision, the
        failures, the duration and the items stressed. Any further rows are control variates: their
        means are known to be 0, so their averages show how lucky the sample was.

    Returns
    -------
    SimulatedRisk
        The mean bill, its parts and its standard error.
    """
    lots = whole("lots", lots, at_least=2)
    for start in range(0, lots, batch):
        rows = run(min(batch, lots - start))
        if start == 0:
            centre = rows.mean(axis=1)  # products about a near-mean keep their digits
            sums, products = np.zeros(len(rows)), np.zeros((len(rows), len(rows)))
        deviations = rows - centre[:, None]
        sums += deviations.sum(axis=1)
        products += deviations @ deviations.T
    means = centre + sums / lots
    covariance = (products - np.outer(sums, sums) / lots) / (lots - 1)

    # Regress the decision's cost on the controls. It holds each at most once, so a slope outside
    # [0, 1] could only be noise.
    slopes = np.linalg.lstsq(covariance[4:, 4:], covariance[4:, 0], rcond=None)[0].clip(0, 1)
    means[0] -= slopes @ means[4:]
    prices = np.array([1, costs.salvage, costs.time, costs.stress, *-slopes])
    error = math.sqrt(max(prices @ covariance @ prices, 0) / lots)
    return SimulatedRisk.from_parts(costs, n, *means[:4], standard_error=error, lots=lots)


def _lifetimes(problem: Problem, actual: Weibull | None) -> tuple[Weibull, Weibull]:
    """The lives that the rule assumes, and those that the lots have."""
    if actual is None:
        belief = problem.lifetime or Weibull(1, 1 / problem.rate_prior.median())
        return belief, belief
    instance("actual", actual, Weibull)
    belief = problem.lifetime or Weibull(1, actual.life)
    if not math.isclose(belief.life, actual.life):
        raise ValueError(
            f"actual has life {actual.life:.10g}, but the problem's λ is the average failure rate "
            f"up to {belief.life:.10g}. Use Weibull(shape, life={belief.life:.10g})."
        )
    problem.replace(lifetime=actual)  # refuses a warranty of another life
    return belief, actual


@one_thread
def simulate_risk(
    problem: Problem,
    plan: Plan,
    lots: int = 10**5,
    seed: Any = 0,
    *,
    actual: Weibull | None = None,
) -> SimulatedRisk:
    """Estimate the Bayes risk of any plan.

    An accepted lot is charged its true h(λ). For a Weibull problem with no `actual`, it is charged
    its posterior loss, which has the same mean and scatters less, and from 1,000 lots up control
    variates take out most of the scatter between lots. Chapter 4 checks the exact risk with it, and
    chapter 12 uses it for Weibull lives.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs, for exponential or Weibull lives.
    plan : Plan
        The test (n, t₁, t₂, m), of any size.
    lots : int, default 100,000
        How many lots to simulate, at least 2. Memory does not grow with it.
    seed : int, Generator or None, default 0
        The source of random numbers. The same integer gives the same result.
    actual : Weibull, optional
        The lives that the lots really have, if they are not those that the problem assumes. The
        rule still assumes the problem's, so this prices a wrong model.

    Returns
    -------
    SimulatedRisk
        The estimate as `.total`, with its parts and its `.standard_error`.

    Examples
    --------
    The exact risk of this plan is 27.704.

    >>> from bspaa_lite import examples, simulate_risk
    >>> risk = simulate_risk(examples.BASE, examples.BASE_PLAN)
    >>> print(f"{risk.total:.0f}, with a standard error of {risk.standard_error:.2f}")
    28, with a standard error of 0.04
    """
    instance("problem", problem, Problem)
    instance("plan", plan, Plan)
    rng, costs = np.random.default_rng(seed), problem.costs
    if problem.lifetime is None and actual is None:
        batch = max(1, _ITEMS_AT_A_TIME // max(plan.n, 4))
        return average_bills(costs, plan.n, lots, batch, _exponential_run(problem, plan, rng))
    belief, lives = _lifetimes(problem, actual)
    floor = None
    if actual is None and whole("lots", lots, at_least=2) >= _LOTS_FOR_CONTROLS:
        with suppress(ValueError):  # a prior too vague for quadrature can still be simulated
            floor = perfect_information_risk(problem)

    def run(size: int) -> Floats:
        drawn = Lots.draw(problem, lives, size, rng)
        tests = run_tests(problem, belief, plan, drawn)
        accepted, true_loss = tests.loss <= costs.reject, problem.loss(drawn.rates)
        decision = np.where(accepted, tests.loss if actual is None else true_loss, costs.reject)
        rows = [decision, tests.failures, tests.duration, tests.stressed]
        if floor is not None:
            # With both taken off, only the regret of the wrong decisions is left to scatter.
            rows.append(np.minimum(true_loss, costs.reject) - floor)
            rows.append(decision - np.where(accepted, true_loss, costs.reject))
        return np.stack(rows)

    return average_bills(costs, plan.n, lots, batch_size(plan.n), run)


def _exponential_run(
    problem: Problem, plan: Plan, rng: np.random.Generator
) -> Callable[[int], Floats]:
    costs = problem.costs
    rules = {True: cached_rule(problem.acceleration_prior, plan.n), False: NOT_RAISED}

    def run(size: int) -> Floats:
        rates = problem.rate_prior.sample(size, rng)
        tests = simulate_tests(plan, rates, problem.acceleration_prior.sample(size, rng), rng)
        accept = np.empty(size, dtype=bool)
        for raised, phi in rules.items():
            i = tests.stress_raised == raised
            _, loss = mix(problem, phi, tests.w1[i], tests.w2[i], tests.d1[i], tests.d2[i])
            accept[i] = loss <= costs.reject
        decision = np.where(accept, problem.loss(rates), costs.reject)
        stressed = tests.stress_raised * (plan.n - tests.d1)
        return np.stack([decision, tests.d1 + tests.d2, tests.duration, stressed])

    return run


@one_thread
def simulate_acceptance(
    problem: Problem,
    plan: Plan,
    rate: ArrayLike,
    acceleration: float | None = None,
    lots: int = 4000,
    seed: Any = 0,
    *,
    actual: Weibull | None = None,
) -> Floats:
    """Estimate the operating characteristic P(accept | λ), for Weibull or exponential lives.

    Each rate is tried on the same lots, so the curve is smooth. Chapter 7 explains the curve with
    the exact `acceptance_probability`, and chapter 12 explains Weibull lives.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs, which fix the Bayes rule.
    plan : Plan
        The test (n, t₁, t₂, m), of any size.
    rate : float or array_like
        The lot's true failure rate λ, or an array of them.
    acceleration : float, optional
        The true φ. By default each lot draws its own from the prior of φ.
    lots : int, default 4000
        How many lots to simulate at each rate. The standard error of a probability p is
        √(p (1 − p) / lots): at most 0.008 by default.
    seed : int, Generator or None, default 0
        The source of random numbers. The same integer gives the same result.
    actual : Weibull, optional
        The lives that the lots really have, if they are not those that the problem assumes. The
        rule still assumes the problem's.

    Returns
    -------
    float or ndarray
        The share of the lots that were accepted, in the shape of `rate`.
    """
    instance("problem", problem, Problem)
    instance("plan", plan, Plan)
    belief, actual = _lifetimes(problem, actual)
    rates, lots = nonnegative_array("rate", rate), whole("lots", lots, at_least=1)
    truth = problem
    if acceleration is not None:
        truth = problem.replace(acceleration_prior=positive("acceleration", acceleration))
    common, batch = np.random.default_rng(seed).integers(2**63), batch_size(plan.n)
    accepted = np.zeros(rates.shape)
    for i, value in np.ndenumerate(rates):
        rng = np.random.default_rng(common)
        for start in range(0, lots, batch):
            size = min(batch, lots - start)
            drawn = Lots.draw(truth, actual, size, rng)._replace(rates=np.full(size, value))
            loss = run_tests(problem, belief, plan, drawn).loss
            accepted[i] += np.count_nonzero(loss <= problem.costs.reject)
    return (accepted / lots)[()]
