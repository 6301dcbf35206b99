"""The risk over a whole grid of (t1, Δ), for every m at once.

This is the quick, approximate look that tells the search where to use the exact risk. What an
outcome gains over not testing depends on (w1, w2, d1, d2) but not on the plan, so it is tabulated
once for each (d1, d2). Averaging a table over w1 and over w2 is then two matrix products.

`bspaa_lite.search` says what a surface and the stake are.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
from scipy.special import gammaln

from .._numerics.panels import log_sum
from .._numerics.threads import one_thread
from .._util.checks import Floats
from ..decision import w1_threshold
from ..model import Problem, require_exponential
from ..posterior.exposure import fast_rate, rate_rule
from ..priors import cached_rule
from ..priors.density import NOT_RAISED
from ..risk.counts import first_stage_law, stage_lengths
from ..risk.stage import Stage

# Finer grids cost time and memory, and bring the surface nearer to the exact risk.
TIME_STEP = 0.045  # of both grids of length, in log(1 + rate · time)
_EXPOSURE_STEP = 0.045  # of both grids of time on test, in log(1 + rate · w)
_HAZARD_POINTS = 3000
_RARE_PHI = 1e-4  # the grids need not reach a φ with less of the prior beyond it
_LONGEST = 1e6  # typical lives: a cap on the stage that tells all, which may be infinite
_LONG_WAIT = 100  # times a stage that tells all: so long may it pay to wait, to stress fewer items


def cubic_weights(position: Floats, size: int) -> tuple[np.ndarray, Floats]:
    """The four grid points around each position, and their weights in cubic interpolation.

    Parameters
    ----------
    position : ndarray
        Places on an even grid, in steps from its first point, in one dimension.
    size : int
        The number of grid points, at least 4.

    Returns
    -------
    points, weights : ndarray, shape (4, len(position))
        The indices of the grid points, and the weight of each.
    """
    left = np.clip(position.astype(np.int_) - 1, 0, size - 4)
    a = position - left
    b, c, d = a - 1, a - 2, a - 3
    ab, cd = a * b, c * d
    weights = np.stack([cd * b / -6, cd * a / 2, ab * d / -2, ab * c / 6])
    return left + np.arange(4)[:, None], weights


def _single(values: np.ndarray) -> np.ndarray:
    """Single precision halves time and memory. Tiny values go, as subnormals are very slow."""
    return np.where(np.abs(values) > 1e-18, values, 0).astype(np.float32)


def _bounded_exp(log: Floats) -> Floats:
    return np.exp(np.clip(log, -200, 100))


def _span(marked: np.ndarray) -> slice:
    where = np.flatnonzero(marked)
    return slice(where[0], where[-1] + 1) if where.size else slice(0, 0)


def _remembered(method: Callable[..., Any]) -> Callable[..., Any]:
    """Cache on the object itself, so that its large tables are freed as soon as it is."""

    @wraps(method)
    def lookup(self: Any, *arguments: Any) -> Any:
        key = (method, *arguments)
        if key not in self._memory:
            self._memory[key] = method(self, *arguments)
        return self._memory[key]

    return lookup


class StageGrids:
    """One stage of the test: a grid of its lengths, and a grid of its time on test."""

    def __init__(self, rate: float, longest: float, max_n: int) -> None:
        self.rate, self._time_rate = rate, rate * max(1, max_n / 4)
        steps = math.ceil(math.log1p(self._time_rate * longest) / TIME_STEP)
        self.lengths = self.length_at(np.arange(max(steps, 8) + 2.0))
        steps = math.ceil(math.log1p(rate * max_n * self.lengths[-1]) / _EXPOSURE_STEP)
        self.exposures = np.expm1(_EXPOSURE_STEP * np.arange(steps + 4)) / rate
        self._memory: dict[tuple[Any, ...], Any] = {}

    def length_at(self, position: Floats) -> Floats:
        """The stage's length at a position on its grid, which may lie between two points."""
        return np.expm1(TIME_STEP * position) / self._time_rate

    def log_envelope(self, rates: Floats, failures: int) -> Floats:
        """A factor (λ (w + 1/rate))^d / d! that makes the tables flat enough to interpolate."""
        scaled = np.outer(rates, self.exposures + 1 / self.rate)
        return failures * np.log(scaled) - math.lgamma(failures + 1)

    @_remembered
    def average(self, survivors: int, failures: int) -> np.ndarray:
        """The matrix, [length, exposure], that integrates a table against the law of w."""
        rows, size = len(self.lengths), len(self.exposures)
        # Narrow panels of three nodes each, and at least four panels in all.
        stage = Stage(np.full(rows, failures), np.full(rows, survivors), self.lengths, self.rate)
        row, low, high = stage.panels(*stage.edges(4, math.ceil(4 / (failures + 1))))
        panel, x, weight = stage.nodes(row, low, high, 3)
        row = row[panel]
        growth = 1 + self.rate * stage.exposure(row, x)
        weight *= (self.rate * self.lengths[row] / growth) ** failures
        weight *= np.exp(gammaln(survivors + failures + 1) - gammaln(survivors + 1))
        column, share = cubic_weights(np.log(growth) / _EXPOSURE_STEP, size)
        matrix = np.bincount((row * size + column).ravel(), (share * weight).ravel(), rows * size)
        return _single(matrix.reshape(rows, size))


Axis = StageGrids  # the name in an earlier release, kept so that old code still runs


class Surfaces:
    """Approximate risk surfaces for one problem, for any n up to `max_n`.

    A surface is the Bayes risk of one (n, m) over a grid of (t₁, Δ), where Δ = t₂ − t₁. It is far
    quicker than `bayes_risk` at every point. Chapter 5 draws one.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs. Lives must be exponential.
    max_n : int
        The most items that `risks` will be asked about.

    Attributes
    ----------
    first, second : StageGrids
        The grids of the two stages: `first.lengths` holds the values of t₁, and `second.lengths`
        those of Δ.
    """

    @one_thread
    def __init__(self, problem: Problem, max_n: int) -> None:
        require_exponential(problem, "Surfaces")
        self.problem = problem
        self._phi = {True: cached_rule(problem.acceleration_prior, max_n), False: NOT_RAISED}
        phi, share = self._phi[True].points, np.cumsum(self._phi[True].weights)
        slow, fast = phi[np.searchsorted(share, [_RARE_PHI, 1 - _RARE_PHI])]
        rate = fast_rate(problem)
        # One item that lasts this long gets the lot accepted, whatever the others do. A longer
        # stage learns nothing more, and can pay only by leaving fewer items to stress.
        enough = float(w1_threshold(problem, 0, max_n, 0, stress_raised=False))
        enough = min(max(enough, 1 / rate), _LONGEST / problem.rate_prior.median())
        waiting = _LONG_WAIT if problem.costs.stress > problem.costs.salvage else 1
        self.first = StageGrids(rate, enough * waiting, max_n)
        self.second = StageGrids(rate * max(fast, 1) / 2, enough / min(slow, 1), max_n)

        rule = rate_rule(problem, max_n // 2, max_n * enough * max(fast, waiting))
        excess = problem.loss(rule.points) - problem.costs.reject
        # Start from "always accept" and gain h − C_r by rejecting, or the other way round. The
        # first keeps the tables small, but the second is more accurate if E[h] is very large.
        above = rule.weights @ np.maximum(excess, 0)  # what accepting the bad lots would cost
        below = rule.weights @ np.maximum(-excess, 0)  # and rejecting the good
        if above <= 4 * below:
            sign, self._start = 1, problem.costs.reject + (above - below)
        else:
            sign, self._start = -1, problem.costs.reject
        self._money = min(above, below) or 1.0  # the stake, which is the unit of the tables
        gain = sign * rule.weights * excess / self._money
        keep = np.maximum(rule.weights, np.abs(gain)) > 1e-10
        self._rates, self._weights, self._gain = rule.points[keep], rule.weights[keep], gain[keep]
        self._lengths = {raised: self._second_lengths(raised, max_n) for raised in self._phi}
        self._memory: dict[tuple[Any, ...], Any] = {}

    def _hazard_grid(self, raised: bool) -> Floats:
        """Values of λ · time: an average over φ depends on the two only through their product."""
        phi = self._phi[raised].points
        return (
            np.expm1(np.linspace(0, math.log1p(1e3 * phi[-1] / phi[0]), _HAZARD_POINTS)) / phi[-1]
        )

    def _second_lengths(self, raised: bool, max_n: int) -> list[Floats]:
        lengths = stage_lengths(np.ones(1), self._hazard_grid(raised), self._phi[raised])
        return [next(lengths) for _ in range(max_n + 1)]

    @_remembered
    def _first_likelihood(self, d1: int) -> np.ndarray:
        log = self.first.log_envelope(self._rates, d1) - np.outer(self._rates, self.first.exposures)
        return _bounded_exp(log).T * self._gain

    @_remembered
    def _second_likelihood(self, d2: int, raised: bool) -> np.ndarray:
        phi, log_weights = self._phi[raised]
        grid = self._hazard_grid(raised)
        mean = log_sum(log_weights + d2 * np.log(phi) - np.outer(grid, phi))
        log = np.interp(np.outer(self._rates, self.second.exposures), grid, mean, right=-np.inf)
        return _bounded_exp(log + self.second.log_envelope(self._rates, d2))

    @_remembered
    def _gain_table(self, d1: int, d2: int, raised: bool) -> tuple[slice, slice, np.ndarray]:
        """The gain over (w1, w2), cut down to the rows and columns where it is not negligible."""
        table = self._first_likelihood(d1) @ self._second_likelihood(d2, raised)
        rows, columns = (_span(table.max(axis=axis) > 1e-8) for axis in (1, 0))
        return rows, columns, _single(np.clip(table[rows, columns], 0, 1e15))

    @_remembered
    def _second_stage_cost(self, items: int, raised: bool) -> np.ndarray:
        """What the second stage costs to run, indexed by [λ, Δ]."""
        costs, grid = self.problem.costs, self._hazard_grid(raised)
        phi, hazard = self._phi[raised], np.outer(self._rates, self.second.lengths)
        failed = np.interp(hazard, grid, -np.expm1(-np.outer(grid, phi.points)) @ phi.weights)
        length = np.interp(hazard, grid, self._lengths[raised][items]) / self._rates[:, None]
        stress = costs.stress if raised else 0
        cost = items * (costs.salvage * failed + stress) + costs.time * length
        return _single(cost / self._money)

    @one_thread
    def risks(self, n: int, tick: Callable[[], object] = lambda: None) -> Floats:
        """The approximate risk of each plan of n items on the grids.

        Parameters
        ----------
        n : int
            The number of items, up to `max_n`.
        tick : callable, optional
            Called n + 1 times with no arguments, to move a progress bar.

        Returns
        -------
        ndarray
            The risk by [m, t₁, Δ], with m from 0 to n, t₁ along `first.lengths` and Δ along
            `second.lengths`.
        """
        costs, t1 = self.problem.costs, self.first.lengths[:, None]
        law = first_stage_law(n, t1 * self._rates) * self._weights[:, None]
        lengths = stage_lengths(self._rates, t1, NOT_RAISED)
        length = [next(lengths) for _ in range(n + 1)][-1]
        counts = np.arange(n + 1)
        first_cost = costs.time * length @ self._weights + costs.salvage * law.sum(1) @ counts

        shape = n + 1, len(t1), len(self.second.lengths)
        terms = {False: np.empty(shape), True: np.empty(shape)}  # by whether the stress is raised
        for d1 in range(n + 1):
            alive, chance = n - d1, _single(law[:, :, d1])
            for raised in (False, True):
                gain = np.zeros((len(self.first.exposures), len(self.second.lengths)), np.float32)
                for d2 in range(alive + 1):
                    rows, columns, table = self._gain_table(d1, d2, raised)
                    gain[rows] += table @ self.second.average(alive - d2, d2)[:, columns].T
                cost = chance @ self._second_stage_cost(alive, raised)
                terms[raised][d1] = cost - self.first.average(alive, d1) @ gain
            tick()
        # The risk is a sum over d1 of a raised or an unraised term; m says where to switch.
        switch = terms[True] - terms[False]
        by_m = terms[False].sum(axis=0) + np.cumsum(switch, axis=0) - switch
        fixed = self._start + n * (costs.item - costs.salvage)
        return fixed + first_cost[:, None] + self._money * by_m
