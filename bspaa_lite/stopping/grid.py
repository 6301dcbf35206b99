"""The states of a watched test, on a grid of time on test, and what is believed in each.

Everything is weighted by the evidence M, the prior mean of the likelihood. Given λ, the
likelihood is a factor in w1 times a factor in w2, so a whole table is one matrix product.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import gammainccinv

from .._util.checks import Floats, Ints
from ..decision import w1_threshold
from ..model import Problem
from ..posterior.exposure import fast_rate, rate_rule
from ..priors import cached_rule

OFF_GRID = 1e-7  # the chance, at most, that a test worth continuing runs off the grid
_LOG_LIMIT = 230.0  # three factors of this size can be multiplied without overflow


def _exp(log: Floats) -> Floats:
    """Only hopeless lots reach the upper limit. Tiny values go, as subnormals are very slow."""
    return np.exp(np.clip(log, -_LOG_LIMIT, _LOG_LIMIT)) * (log > -_LOG_LIMIT)


class ExposureAxis:
    """Time on test from 0 to `end`, in `cells` equal steps of log(1 + rate · w)."""

    def __init__(self, rate: float, end: float, cells: int) -> None:
        self.rate, self.size = rate, cells + 1
        self.step = math.log1p(rate * end) / cells
        self.exposures = np.expm1(self.step * np.arange(self.size)) / rate

    def position(self, w: Floats) -> Floats:
        """Where each time on test lies, in steps from 0. Beyond the end it is the last point."""
        return np.minimum(np.log1p(self.rate * w) / self.step, self.size - 1)

    def nearest(self, w: Floats) -> Ints:
        """The index of the grid point nearest to each time on test."""
        return np.floor(self.position(w) + 0.5).astype(np.int_)

    def cell_integrals(self, values: Floats) -> Floats:
        """The integral over each cell along the last axis, by the trapezoidal rule."""
        values = values * (self.step / 2 * (self.exposures + 1 / self.rate))
        return values[..., :-1] + values[..., 1:]


Axis = ExposureAxis  # the name in an earlier release, kept so that old code still runs


class Beliefs(NamedTuple):
    """At each state, M, and M times the posterior loss less C_r: accept if that is at most 0."""

    evidence: Floats
    excess: Floats


class Grid:
    """The axes and tables for a test of n items.

    To stay within floating point, λ and φ are measured against typical values. That multiplies
    each table by a constant, which is 1 where nothing has failed.
    """

    def __init__(self, problem: Problem, n: int, cells: int) -> None:
        self.n, rate = n, fast_rate(problem)
        # After this exposure the lot is accepted even if every item fails, so nothing is learnt.
        enough = float(w1_threshold(problem, 0, n, 0, stress_raised=False)) or 1 / rate
        slowest = max(math.exp(problem.rate_prior.log_range(20.0)[0]), 1e-20 * rate)
        end = min(enough, gammainccinv(max(n, 1), OFF_GRID / 10) / slowest)

        self._phi = cached_rule(problem.acceleration_prior, n)
        shares = [OFF_GRID / 2, 0.5, 0.999]
        slow, typical, fast = self._phi.points[np.cumsum(self._phi.weights).searchsorted(shares)]
        self.first, self.second = (
            ExposureAxis(rate, end, cells),
            ExposureAxis(rate * fast, end / slow, cells),
        )
        self._first_unit = (n + 1) / (end + 1 / rate)
        self._second_unit = self._first_unit * typical

        self._rule = rate_rule(problem, n, end * (1 + fast / slow))
        excess = np.minimum(problem.loss(self._rule.points) - problem.costs.reject, 1e90)
        self._summands = np.stack([np.ones_like(excess), excess])

    def _first_factor(self, d1: int) -> Floats:
        """The prior's weight times λ^d1 exp(−λ w1), by [w1, λ]."""
        rates, log_weights = self._rule
        log_power = log_weights + d1 * np.log(rates / self._first_unit)
        return _exp(log_power - np.outer(self.first.exposures, rates))

    @cached_property
    def _second_factors(self) -> Floats:
        """The mean over φ of (λφ)^d2 exp(−λφ w2), by [d2, λ, w2]."""
        phi, log_weights = self._phi
        d2 = np.arange(self.n + 1)[:, None]
        factors = np.empty((self.n + 1, len(self._rule.points), self.second.size))
        for i, rate in enumerate(self._rule.points):
            powers = _exp(log_weights + d2 * np.log(rate * phi / self._second_unit))
            factors[:, i] = powers @ _exp(-np.outer(rate * phi, self.second.exposures))
        factors[factors < math.exp(-_LOG_LIMIT)] = 0
        return factors

    def before_raising(self, d1: int) -> Beliefs:
        """The tables by [w1]."""
        return Beliefs(*self._summands @ self._first_factor(d1).T)

    def after_raising(self, d1: int) -> Iterator[Beliefs]:
        """The tables by [w1, w2], for d2 from n − d1 down to 0."""
        first = self._summands[:, None] * self._first_factor(d1)
        for second in self._second_factors[self.n - d1 :: -1]:
            yield Beliefs(*first @ second)
