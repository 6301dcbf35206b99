"""Descent of the exact risk in n, the times and m, with as few evaluations as will do.

`bspaa_lite.search` says what a candidate is, and when it is polished.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import expit

from .._util.checks import Floats
from ..model import Plan, Problem
from ..risk import bayes_risk

# All in the logs of n and the times. Longer steps reach the minimum sooner, and overshoot more.
_PROBE = 0.01  # the step of the finite differences
_FIRST_REACH, _MOST_REACH = 0.06, 0.5  # how far a quadratic is trusted, at first and at most
_SHRINKING = 1.2  # a stage that one step shortens by this factor may be on its way out
_MOST_STEPS = 25


@dataclass
class Candidate:
    """A plan and its risk, which is an estimate until it is `exact`."""

    plan: Plan
    risk: float
    exact: bool = False
    polished: bool = False

    @property
    def n(self) -> int:
        return self.plan.n

    @property
    def m(self) -> int:
        return self.plan.m

    def evaluate(self, problem: Problem) -> None:
        """Replace the estimate by the exact risk."""
        if not self.exact:
            self.risk, self.exact = bayes_risk(problem, self.plan).total, True


def _moved(plan: Plan, n: int, steps: Floats, longest: float = math.inf) -> Plan:
    """The plan with n items, after steps in log(n t2) and, if it has two stages, log(t1 / Δ)."""
    t2 = min(plan.t2 * plan.n / n * math.exp(steps[0]), longest)
    share = plan.t1 / plan.t2
    if len(steps) > 1:
        share = expit(math.log(plan.t1 / plan.delta) + steps[1])
    return Plan(n, t2 * share, t2, n if plan.m == plan.n else min(plan.m, n))


def _with_m(plan: Plan, m: int, longest: float) -> tuple[Plan, Plan]:
    """The plan with another m: at the same times, and with t1 moved to suit it."""
    t1 = plan.t1 * math.log1p(-m / (plan.n + 1)) / math.log1p(-plan.m / (plan.n + 1))
    return plan.replace(m=m), Plan(plan.n, min(t1, longest), min(t1 + plan.delta, longest), m)


def _quadratic(risk: Callable[[Plan], float], plan: Plan, max_n: int) -> tuple[Floats, Floats]:
    """The gradient and Hessian in log n and the steps of `_moved`, by finite differences.

    The risk's valleys run along a constant n t2, so that is held when n changes.
    """
    size = 3 if plan.t1 and plan.delta else 2
    jump = max(1, round(2 * _PROBE * plan.n))
    # One n to each side, or two to one side at a limit.
    sizes = [n for n in plan.n + jump * np.array([1, -1, 2, -2]) if 1 <= n <= max_n][:2]
    points = [np.eye(size)[0] * math.log(n / plan.n) for n in sizes]
    axes = np.eye(size) * _PROBE
    axes[0] = points[0] if points else 0
    points += [*axes[1:], *-axes[1:], *(a + b for a, b in combinations(axes, 2))]
    x, upper = np.array(points), np.triu_indices(size)
    changes = [risk(_moved(plan, round(plan.n * math.exp(p[0])), p[1:])) - risk(plan) for p in x]
    terms = np.hstack([x, x[:, upper[0]] * x[:, upper[1]]])  # linear, then quadratic
    fit = np.linalg.lstsq(terms, changes, rcond=1e-9)[0]
    hessian = np.zeros((size, size))
    hessian[upper] = fit[size:]
    return fit[:size], hessian + hessian.T


def _lowest(
    plan: Plan, gradient: Floats, hessian: Floats, reach: float, sizes: range, longest: float
) -> tuple[Plan, float, float]:
    """The quadratic's best plan within reach and the limits, its gain, and how far it is."""
    spread = np.linspace(-1, 1, 61)
    spread *= reach * np.abs(spread)  # finest near the plan itself
    near = np.append(np.rint(plan.n * np.exp(spread)), [plan.n - 1, plan.n + 1])
    log_n = np.log(np.unique(np.clip(near, sizes[0], sizes[-1])) / plan.n)
    x = np.stack(np.meshgrid(log_n, *[spread] * (len(gradient) - 1)), -1).reshape(-1, len(gradient))
    x[:, 1] = np.minimum(x[:, 1], x[:, 0] + math.log(longest / plan.t2))
    change = x @ gradient + np.sum(x @ hessian * x, axis=1) / 2
    step = x[change.argmin()]
    best = _moved(plan, round(plan.n * math.exp(step[0])), step[1:], longest)
    return best, -change.min(), np.abs(step).max()


def _best_m(risk: Callable[[Plan], float], plan: Plan, longest: float, tolerance: float) -> Plan:
    """Step an adaptive plan's m up, and then down, for as long as that pays."""
    for step in (1, -1):
        while 0 < plan.m < plan.n and plan.m + step > 0:
            neighbour = min(_with_m(plan, plan.m + step, longest), key=risk)
            if risk(neighbour) >= risk(plan) - tolerance:
                break
            plan = neighbour
    return plan


def _without_shorter_stage(plan: Plan) -> Plan:
    if plan.t1 < plan.delta:
        return Plan(plan.n, 0, plan.delta, plan.n)
    # With no second stage there is nothing to adapt. A plan that always raises keeps its family.
    return Plan(plan.n, plan.t2, plan.t2, plan.m if plan.m == plan.n else 0)


def descend(
    risk: Callable[[Plan], float], plan: Plan, max_n: int, longest: float, tolerance: float
) -> Plan:
    """Newton's method in a trust region, until a step gains less than `tolerance`.

    A stage that keeps shrinking is dropped, if that costs nothing.

    Parameters
    ----------
    risk : callable
        The risk of a plan. It should remember its values.
    plan : Plan
        Where to start.
    max_n : int
        The limit on n.
    longest : float
        The limit on t₂, which may be infinite.
    tolerance : float
        The least gain that is worth another step, in money.

    Returns
    -------
    Plan
        The plan at which the descent ended.
    """
    reach = _FIRST_REACH
    for _ in range(_MOST_STEPS):
        start = plan
        model, sizes = _quadratic(risk, plan, max_n), range(1, max_n + 1)
        while True:  # shorten the step until it gains
            trial, gain, distance = _lowest(start, *model, reach, sizes, longest)
            if risk(trial) < risk(start) or gain < tolerance or reach < _PROBE / 4:
                break
            if abs(trial.n - start.n) == 1:  # no shorter step in n is left to try
                sizes = range(start.n, start.n + 1)
            else:
                reach = min(reach, distance) / 3
        plan = min(plan, trial, key=risk)
        held_back = distance > 0.9 * reach and gain > tolerance / 10  # a longer step may gain more
        reach = min(max(2 * distance, _PROBE), _MOST_REACH)

        plan = _best_m(risk, plan, longest, tolerance / 10)
        if 0 < min(plan.t1, plan.delta) < min(start.t1, start.delta) / _SHRINKING:
            plan = min(_without_shorter_stage(plan), plan, key=risk)
        if risk(start) - risk(plan) <= (0 if held_back else tolerance):
            break
    return plan
