"""Estimates of the best plan of each kind, at one n: a rung of the search's ladder.

`bspaa_lite.search` says what the ladder, a rung, a kind, a basin, a dip and a ripple are.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.ndimage import minimum_filter

from .._util.checks import Floats
from ..model import Plan, Problem
from ..posterior.exposure import fast_rate, rate_rule
from ..priors import cached_rule
from ._kinds import AT_ONCE, NEVER, ONE_STAGE, TWO_STAGES, kind_of
from .descent import Candidate
from .estimate import CountEstimate

# A *line* is a grid over the length of one stage, a *plane* is one over two, and a *patch* is a
# small plane around a plan. All are even in log(1 + expected failures), with these steps and at
# most these points to a side. Finer grids cost time, and miss fewer dips.
_LINE_STEP, _LINE_POINTS = 0.01, 500
_LARGE_N, _LARGE_LINE_POINTS = 30, 120  # past this n a rung need only find the neighbourhood
_PLANE_STEP, _PLANE_POINTS, _SMOOTH_PLANE_POINTS = 0.15, 30, 12
_PATCH = 0.025 * np.arange(-10, 11)
_SMOOTH_PATCH, _WIDE_PATCH = _PATCH[2:-2:2], 0.14 * np.arange(-3, 4)
_CLOSE_LINE = np.exp(0.005 * np.arange(-120, 121))  # as multiples of a plan's length

_BESIDE_ANOTHER = 1.5, 2.5  # the longest first and second stage, beside the best single stage's
_FEW_FAILURES = 6  # a stage beside another may always be long enough for this many
_MANY_FAILURES = 60  # with more, whole counts leave no ripples in the risk
_MOST_HAZARD = 2.3  # of a break-even lot in a stage; past it only the exact descent is reliable


class Ladder:
    """Estimated candidates for one problem, among tests that last at most `longest`."""

    def __init__(self, problem: Problem, longest: float) -> None:
        self.problem, self.longest = problem, longest
        rule = rate_rule(problem, 0, 0)
        good = problem.loss(rule.points) <= problem.costs.reject
        self._break_even = float(rule.points[min(good.sum(), len(good) - 1)])
        self._good_share = float(rule.weights @ good)  # of lots: those that are worth accepting
        self._rate = max(fast_rate(problem), self._break_even)
        phi = cached_rule(problem.acceleration_prior, 30)
        # A low and a high φ: a fifth of the prior lies beyond each.
        self._slow, self._fast = phi.points[np.searchsorted(np.cumsum(phi.weights), [0.2, 0.8])]
        self.speeds = 0.6, math.sqrt(self._slow), self._slow, self._fast  # of a second stage
        self._estimate = CountEstimate(problem, self._break_even)

    def _slow_rate(self, raised: bool) -> float:
        """The failure rate of a break-even lot in one stage, if φ is low."""
        return self._break_even * (self._slow if raised else 1)

    def _top(self, raised: bool, budget: float = math.inf) -> float:
        """The longest stage to try. The good lots alone must not spend the `budget` on time."""
        price = self.problem.costs.time * self._good_share
        informative = _MOST_HAZARD / self._slow_rate(raised)
        return min(informative, budget / price if price else math.inf, self.longest)

    def _scale(self, n: int, raised: bool) -> float:
        """Failures per unit of time in a bad lot, which spaces the grids."""
        return n * self._rate * (self._fast if raised else 1)

    def _lengths(self, n: int, raised: bool, top: float, step: float, most: int) -> Floats:
        end = math.log1p(self._scale(n, raised) * top)
        logs = np.linspace(0, end, min(4 + int(end / step), most))
        return np.append(np.expm1(logs[:-1]) / self._scale(n, raised), top)

    def _lengths_near(self, n: int, raised: bool, length: float, steps: Floats) -> Floats:
        scale = self._scale(n, raised)
        lengths = np.expm1(math.log1p(scale * length) + steps) / scale
        return np.unique(np.clip(lengths, 0, self._top(raised)))

    def _is_smooth(self, n: int, t1: float, delta: float) -> bool:
        """Whether so many may fail that whole counts leave no ripples, and few points will do."""
        return -n * math.expm1(-self._break_even * (t1 + self._fast * delta)) > _MANY_FAILURES

    def _has_many_failures(self, plan: Plan) -> bool:
        return self._is_smooth(plan.n, plan.t1, plan.delta)

    def _is_slow(self, plan: Plan) -> bool:
        """Whether its exact risk may take seconds: two stages, and many failures."""
        return kind_of(plan) in TWO_STAGES and self._has_many_failures(plan)

    def _patch(self, n: int, t1: float, delta: float, steps: Floats) -> list[Candidate]:
        first = self._lengths_near(n, False, t1, steps)
        return list(self._two_stage(n, first, self._lengths_near(n, True, delta, steps)))

    def _one_stage(self, n: int, raised: bool, lengths: Floats) -> Candidate:
        risks = self._estimate.risks(n, np.zeros(1), lengths, raised)[1][-1, 0]
        best = np.argmin(np.where(lengths > 0, risks, math.inf))
        t2 = float(lengths[best])
        return Candidate(Plan(n, 0, t2, n) if raised else Plan(n, t2, t2, 0), float(risks[best]))

    def _two_stage(self, n: int, t1: Floats, delta: Floats) -> Iterator[Candidate]:
        """The lowest basin that always raises, and the lowest that adapts, if they have any."""
        at_limit = self.longest - delta  # the best plan often ends exactly at the limit
        t1 = np.union1d(t1, at_limit[(t1[0] < at_limit) & (at_limit < t1[-1])])
        m, risks = self._estimate.risks(n, t1, delta)
        risks[:, t1[:, None] + delta > self.longest * (1 + 1e-12)] = math.inf
        always, adaptive = slice(len(m) - 1, None), slice(1, -1)  # among the values of m
        for rows in (always, adaptive):
            surface = risks[rows].min(axis=0, initial=math.inf)
            basin = (surface == minimum_filter(surface, 3, mode="nearest")) & np.isfinite(surface)
            # On these edges a plan is of a simpler kind.
            basin &= t1[:, None] > 0
            if rows is adaptive:
                basin &= delta > 0
            if basin.any():
                i, j = np.argwhere(basin)[surface[basin].argmin()]
                t2 = min(t1[i] + delta[j], self.longest)
                best_m = m[rows][risks[rows, i, j].argmin()]
                yield Candidate(Plan(n, min(t1[i], t2), t2, best_m), float(surface[i, j]))

    def rung(self, n: int, kinds: Sequence[int], budget: float) -> list[Candidate]:
        """The best plan of each kind over all times, with at most `budget` to spend on time."""
        found, tops = [], []
        points = _LARGE_LINE_POINTS if n > _LARGE_N else _LINE_POINTS
        for raised in (False,) if set(kinds) == {NEVER} else (False, True):
            top = self._top(raised, budget)
            best = self._one_stage(n, raised, self._lengths(n, raised, top, _LINE_STEP, points))
            found.append(best)
            # Beside another, a stage is not worth making much longer than it would be alone.
            a_few = _FEW_FAILURES / n / self._slow_rate(raised)
            tops.append(min(top, max(_BESIDE_ANOTHER[raised] * best.plan.t2, a_few)))
        if any(kind in TWO_STAGES for kind in kinds):
            smooth = self._is_smooth(n, *tops)
            points = _SMOOTH_PLANE_POINTS if smooth else _PLANE_POINTS
            t1 = self._lengths(n, False, tops[0], _PLANE_STEP, points)
            delta = self._lengths(n, True, tops[1], _PLANE_STEP, points)
            plane = list(self._two_stage(n, t1, delta))
            if smooth and plane:  # that grid was coarse, so look again around its lowest point
                plan = min(plane, key=lambda candidate: candidate.risk).plan
                plane += self._patch(n, plan.t1, plan.delta, _WIDE_PATCH)
            found += plane
        return [candidate for candidate in found if kind_of(candidate.plan) in kinds]

    def near(self, n: int, plan: Plan) -> list[Candidate]:
        """A closer look at n items, around the times at which as many fail as under `plan`."""
        kind, scale = kind_of(plan), min(plan.n / n, self.longest / plan.t2)
        if kind in ONE_STAGE:
            raised = kind == AT_ONCE
            lengths = np.unique(np.minimum(plan.t2 * scale * _CLOSE_LINE, self._top(raised)))
            return [self._one_stage(n, raised, lengths)]
        t1, delta = plan.t1 * scale, plan.delta * scale
        return self._patch(n, t1, delta, _SMOOTH_PATCH if self._is_smooth(n, t1, delta) else _PATCH)

    def most_fail(self, plan: Plan) -> bool:
        """Whether the plan is so long that the estimate is poor near it."""
        return self._break_even * (plan.t1 + self._slow * plan.delta) > 1

    def adapted(self, plan: Plan, share: float) -> Plan:
        """The same plan, with m at this share of the failures that a break-even lot has by t1."""
        failures = -plan.n * math.expm1(-self._break_even * plan.t1)
        return plan.replace(m=max(min(round(share * failures), plan.n - 1), 1))
