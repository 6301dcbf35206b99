"""Follow a plan, but stop as soon as nothing that could still happen would change its decision.

The posterior loss rises with each count of failures and falls with each time on test. So the
worst that can happen is that every running item fails at once, and the best is that none fails.
There is one exception. If φ can be below 1, time at the higher stress may be worth less than time
at normal stress, and the best case may be just enough failures at t1 to keep the stress normal.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.quadrature import find_roots
from .._numerics.threads import one_thread
from .._util.checks import Floats, Ints, instance, nonnegative_array, real, whole
from .._util.display import Table, Tabular
from ..lifetest import LifeTest, Statistics, simulate_tests, sufficient_statistics
from ..model import Plan, Problem, require_exponential
from ..posterior import posterior_loss
from ..posterior.exposure import fast_rate
from ..risk import Risk, bayes_risk
from .advice import Advice, failures_so_far

_ITEMS_AT_A_TIME = 2**17
_FEWEST_AT_A_TIME = 1024  # lots; with fewer, NumPy's overhead on each failure is most of the work
_TOLERANCE = 1e-8  # of a stopping time, in log(1 + rate · time)


class _Running(NamedTuple):
    """Tests of one plan in progress, one entry for each."""

    clock: Floats
    w1: Floats
    w2: Floats
    d1: Ints
    d2: Ints

    def only(self, which: np.ndarray) -> _Running:
        return _Running._make(values[which] for values in self)

    def after_quiet(self, plan: Plan, clock: Floats) -> _Running:
        """The same tests at a later clock time, if nothing has failed in between."""
        alive = plan.n - self.d1 - self.d2
        first = np.minimum(clock, plan.t1) - np.minimum(self.clock, plan.t1)
        second = np.maximum(clock, plan.t1) - np.maximum(self.clock, plan.t1)
        return _Running(clock, self.w1 + alive * first, self.w2 + alive * second, self.d1, self.d2)

    def after_failure(self, plan: Plan, clock: Floats) -> _Running:
        """The same tests just after their next failure, which comes at `clock`."""
        first_stage = (clock <= plan.t1) & (not plan._starts_hot)
        return self.after_quiet(plan, clock)._replace(
            d1=np.where(first_stage, self.d1 + 1, self.d1),
            d2=np.where(first_stage, self.d2, self.d2 + 1),
        )


def _check(problem: Problem, plan: Plan) -> None:
    require_exponential(problem, "Curtailment")
    instance("plan", plan, Plan)
    if plan.m and plan.delta and not problem.acceleration_prior.log_concave:
        raise ValueError(
            "Under this acceleration_prior longer lives can make a lot look worse, so the best and "
            "worst outcomes are not known and curtailment would be unsafe. Use a prior under "
            "which log φ has a log-concave density, a plan with m = 0, or optimal_policy."
        )


def _excess(problem: Problem, plan: Plan, tests: _Running) -> Floats:
    """The posterior loss less C_r, if the tests ended with these statistics."""
    return posterior_loss(problem, *tests[1:], tests.d1 < plan.m) - problem.costs.reject


def _worst(problem: Problem, plan: Plan, tests: _Running) -> Floats:
    # Before t1, w2 = 0, and then it does not matter which stage the failures are counted in.
    return _excess(problem, plan, tests._replace(d2=plan.n - tests.d1))


def _first_certainty(
    problem: Problem, plan: Plan, tests: _Running, limit: Floats
) -> tuple[Floats, np.ndarray]:
    """If nothing fails, when each decision becomes certain and whether it is to accept.

    A time of acceptance beyond `limit` is not searched for, and is given as t2.
    """
    end = tests.after_quiet(plan, np.full(len(limit), plan.t2))
    accept = _excess(problem, plan, end) <= 0
    when = np.where(accept, plan.t2, tests.clock)

    if problem.acceleration_prior.support()[0] < 1:
        i = np.flatnonzero(~accept & (tests.clock < plan.t1) & (tests.d1 < plan.m))
        kept_normal = end.only(i)._replace(
            d1=np.full(len(i), plan.m), w2=np.full(len(i), (plan.n - plan.m) * plan.delta)
        )
        when[i[_excess(problem, plan, kept_normal) <= 0]] = plan.t1

    i = np.flatnonzero(accept)
    late = _worst(problem, plan, tests.only(i).after_quiet(plan, limit[i]))
    i, late = i[late <= 0], late[late <= 0]
    now = _worst(problem, plan, tests.only(i))
    when[i[now <= 0]] = tests.clock[i[now <= 0]]
    i, late, now = i[now > 0], late[now > 0], now[now > 0]
    waiting, rate = tests.only(i), fast_rate(problem)

    def clock_at(u: Floats) -> Floats:
        return waiting.clock + np.expm1(u) / rate

    u = find_roots(
        lambda u: np.arcsinh(_worst(problem, plan, waiting.after_quiet(plan, clock_at(u)))),
        np.zeros(len(i)),
        np.log1p(rate * (limit[i] - waiting.clock)),
        np.arcsinh(now),
        np.arcsinh(late),
        _TOLERANCE,
    )
    when[i] = np.minimum(clock_at(u + _TOLERANCE), limit[i])  # on the safe side of the root
    return when, accept


def curtail(problem: Problem, plan: Plan, failures: LifeTest | ArrayLike, clock: float) -> Advice:
    """Whether the decision of a running plan is certain yet, and when it will be if nothing fails.

    The stress is taken to have been raised, or not, as the plan says. Chapter 8 derives the rule.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs. Lives must be exponential.
    plan : Plan
        The test (n, t₁, t₂, m) that is running.
    failures : LifeTest or array_like
        The clock times of the failures up to `clock`.
    clock : float
        The time now, measured from the start of the test.

    Returns
    -------
    Advice
        To "accept" or "reject" now, or to "continue". Ask again at each failure.

    Raises
    ------
    ValueError
        If the plan can raise the stress, and the prior of log φ is not log-concave. Longer lives
        can then make a lot look worse, so it would be unsafe to stop early.
    """
    _check(problem, plan)
    clock = real("clock", clock)
    times = failures_so_far(plan.n, failures, clock, plan.t1, plan.t2)
    clock = min(clock, plan.t2)
    if clock == 0 and not plan._starts_hot:  # cut short to t1 = 0, the plan would seem to start hot
        stats = Statistics(0.0, 0.0, len(times), 0, stress_raised=len(times) < plan.m)
    else:
        stats = sufficient_statistics(plan.replace(t1=min(plan.t1, clock), t2=clock), times)
    test = _Running._make(np.array([x]) for x in (clock, stats.w1, stats.w2, stats.d1, stats.d2))
    (when,), (accept,) = _first_certainty(problem, plan, test, np.array([plan.t2]))
    loss, verdict = float(posterior_loss(problem, **vars(stats))), "accept" if accept else "reject"
    if when > clock:
        order = "Continue"
        if stats.stress_raised and clock <= plan.t1 < when:
            order += f", and raise the stress at time {plan.t1:.4g} as planned"
        return Advice.to_go_on("continue", float(when), verdict, loss, order)
    why = "nothing that could still happen would change the decision"
    if clock == plan.t2 or len(times) == plan.n:
        why = "the test is over"
    return Advice.to_stop(verdict, loss, why)


class CurtailedTests(NamedTuple):
    """When each test stops, and whether it accepts its lot."""

    duration: Floats
    accept: np.ndarray


@one_thread
def curtail_tests(problem: Problem, plan: Plan, lives: ArrayLike) -> CurtailedTests:
    """Apply the rule of `curtail` to many tests, failure by failure.

    Chapter 8 uses it to show that stopping early changes no decision.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs, as for `curtail`.
    plan : Plan
        The test (n, t₁, t₂, m) that each lot is given.
    lives : array_like, shape (tests, n)
        A row of n clock lifetimes for each test, as `simulate_tests` gives in its `.lives`.

    Returns
    -------
    CurtailedTests
        Two arrays with an entry for each test: `.duration`, the clock time at which it stops, and
        `.accept`, whether it accepts its lot.
    """
    _check(problem, plan)
    lives = np.asarray(lives)
    if lives.ndim != 2 or lives.shape[1] != plan.n:
        raise ValueError(f"lives must have one row of n = {plan.n} lifetimes for each test.")
    nonnegative_array("lives", lives[lives != math.inf])
    lots = len(lives)
    duration, accept = np.empty(lots), np.empty(lots, dtype=bool)
    live = np.arange(lots)
    tests = _Running._make([*np.zeros((3, lots)), *np.zeros((2, lots), dtype=np.int_)])
    for failures in [*np.sort(lives, axis=1).T, np.full(lots, math.inf)]:
        if not live.size:
            break
        failure = failures[live]
        when, accept[live] = _first_certainty(problem, plan, tests, np.minimum(failure, plan.t2))
        duration[live] = when
        fails = failure <= when
        live, tests = live[fails], tests.only(fails).after_failure(plan, failure[fails])
    return CurtailedTests(duration, accept)


@dataclass(frozen=True)
class Curtailment(Tabular):
    """A plan's risk when it is run in full, and when it is curtailed.

    `curtailed_risk` returns one. Chapter 8 explains it.

    Attributes
    ----------
    full : Risk
        The exact risk of the plan, run to its end.
    risk : Risk
        The risk when curtailed: `full`, less the savings, which are simulated.
    standard_error : float
        The standard error of `risk_saved`, and of `risk.total`.
    time_standard_error : float
        The standard error of `time_saved`.
    lots : int
        The number of lots that were simulated.
    """

    full: Risk
    risk: Risk
    standard_error: float
    time_standard_error: float
    lots: int

    @property
    def risk_saved(self) -> float:
        """How much curtailment lowers the Bayes risk, in money."""
        return self.full.total - self.risk.total

    @property
    def time_saved(self) -> float:
        """How much curtailment shortens the mean duration, E[τ]."""
        return self.full.expected_duration - self.risk.expected_duration

    def table(self) -> Table:
        """The savings as `print` and Jupyter show them.

        Returns
        -------
        Table
            E[τ], E[D], n_as, R₁ and the risk: in full, curtailed, and the difference.
        """
        parts = {
            "duration, E[τ]": "expected_duration",
            "failures, E[D]": "expected_failures",
            "items stressed, n_as": "expected_stressed",
            "the decision, R1": "decision_loss",
            "Bayes risk": "total",
        }
        rows: list[tuple[object, ...]] = []
        for label, name in parts.items():
            full, cut = getattr(self.full, name), getattr(self.risk, name)
            rows.append((label, full, cut, f"{full - cut:.3g}"))
        rows.append(("standard error of the risk", "", "", f"{self.standard_error:.1g}"))
        return Table(rows, ("", "full test", "curtailed", "saved"), "Curtailment")


def curtailed_risk(problem: Problem, plan: Plan, lots: int = 10**5, seed: Any = 0) -> Curtailment:
    """The time and risk that curtailment saves.

    The decision is the same on every lot, so only the cost of running the test changes. That
    change is simulated on the same lots with and without curtailment, and taken off the exact risk.
    Chapter 8 explains it.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs, as for `curtail`.
    plan : Plan
        The test (n, t₁, t₂, m), of up to 2,000 items.
    lots : int, default 100,000
        How many lots to simulate, at least 2.
    seed : int, Generator or None, default 0
        The source of random numbers. The same integer gives the same result.

    Returns
    -------
    Curtailment
        The risk in full and curtailed, with `.risk_saved`, `.time_saved` and their standard errors.
    """
    _check(problem, plan)
    lots, rng = whole("lots", lots, at_least=2), np.random.default_rng(seed)
    full, costs = bayes_risk(problem, plan), problem.costs
    batch = max(_ITEMS_AT_A_TIME // max(plan.n, 4), _FEWEST_AT_A_TIME)
    sums, squares = np.zeros(4), np.zeros(4)
    for start in range(0, lots, batch):
        size = min(batch, lots - start)
        rates = problem.rate_prior.sample(size, rng)
        tests = simulate_tests(plan, rates, problem.acceleration_prior.sample(size, rng), rng)
        stop = curtail_tests(problem, plan, tests.lives).duration
        failures = tests.d1 + tests.d2 - np.sum(tests.lives <= stop[:, None], axis=1)
        stressed = (stop <= plan.t1) * tests.stress_raised * (plan.n - tests.d1)
        time = tests.duration - stop
        money = costs.salvage * failures + costs.time * time + costs.stress * stressed
        saved = np.stack([failures, time, stressed, money])
        sums += saved.sum(axis=1)
        squares += np.sum(saved**2, axis=1)
    means = sums / lots
    errors = np.sqrt(np.maximum(squares / lots - means**2, 0) / (lots - 1))
    before = np.array([full.expected_failures, full.expected_duration, full.expected_stressed])
    risk = Risk.from_parts(costs, plan.n, full.decision_loss, *np.maximum(before - means[:3], 0))
    return Curtailment(full, risk, float(errors[3]), float(errors[1]), lots)
