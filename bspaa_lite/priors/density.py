"""A continuous prior as a `Rule`: points and weights that stand in for it in an integral.

A rule is made just fine enough for the likelihood of a given number of failures. With d
of them, its peak is about 1 / √(d + 4) wide in u = log x, which is called a *likelihood width*. A
*depth* says how far into the tails to go: to where exp(−depth) of the mass is left. A *weight* is a
function to be averaged, such as the loss.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.panels import HUGE, ORDER, Panels, examine, log_size, log_sum
from .._numerics.quadrature import TINY, gauss, join
from .._util.checks import Floats
from .._util.display import Inline
from .._util.pickling import PickledWithoutCaches
from ..losses import HUGE_LOSS
from ._shorten import shorten
from ._survey import LIMIT, UNDERFLOW, Survey, Tails, survey

TAIL = 30.0  # a tail with less than exp(−TAIL) of the mass is left out of prior averages
# With more failures, a posterior can pile up at the end of a prior too sharply for one Gauss rule.
ONE_PANEL_FAILURES = 200
_PANEL_WIDTH = 3.5  # in likelihood widths; wider panels need fewer points, and lose digits
_LOST_DEPTH = 21  # a mean is summed as it is, if under exp(−21) of it lies beyond floating point
_SLOPE_NOISE = 1e-6  # the rounding to allow for in the slope of a tail, in logs
# The relative and the absolute error allowed to a short rule. Smaller ones make it longer.
_FOR_AVERAGES = (1e-7, 1e-10)
_FOR_RARE_OUTCOMES = (1e-9, 1e-15)

Weight = Callable[[Floats], Floats]


class Rule(NamedTuple):
    """Points and weights that replace an integral over a prior by a sum."""

    points: Floats
    log_weights: Floats

    @property
    def weights(self) -> Floats:
        """The weight of each point."""
        return np.exp(self.log_weights)


NOT_RAISED = Rule(np.ones(1), np.zeros(1))  # φ = 1 for certain


def gauss_order(span: float, failures: int) -> int:
    """How many Gauss points a range of log φ needs.

    Parameters
    ----------
    span : float
        The width of the range, in log φ.
    failures : int
        The most failures to allow for. The likelihood's peak is about 1 / √failures wide.

    Returns
    -------
    int
        Enough points for one Gauss rule over the whole range.
    """
    return math.ceil(5 + 1.3 * span * math.sqrt(failures + 4))


class Density(Inline, PickledWithoutCaches):
    """A continuous prior on the positive numbers: the base of `Gamma`, `Uniform`, `SciPyPrior`."""

    def support(self) -> tuple[float, float]:
        """The range of values that the prior allows.

        Returns
        -------
        low, high : float
            Its ends. `high` may be infinite.
        """
        return 0.0, math.inf

    def median(self) -> float:
        """The median of the distribution.

        Returns
        -------
        float
            The value with half of the probability below it.
        """
        raise NotImplementedError

    def logpdf(self, x: ArrayLike) -> Floats:
        """The log of the density.

        Parameters
        ----------
        x : array_like
            Values of λ or φ, each at least 0.

        Returns
        -------
        float or ndarray
            In the shape of `x`. It is −inf outside the support.
        """
        raise NotImplementedError

    def sample(self, size: int, seed: Any = None) -> Floats:
        """Draw values at random.

        Parameters
        ----------
        size : int
            How many to draw.
        seed : int or Generator, optional
            Makes the draws repeatable.

        Returns
        -------
        ndarray
            The `size` draws.
        """
        raise NotImplementedError

    def pdf(self, x: ArrayLike) -> Floats:
        """The probability density.

        Parameters
        ----------
        x : array_like
            Values of λ or φ, each at least 0.

        Returns
        -------
        float or ndarray
            In the shape of `x`. It is 0 outside the support.
        """
        return np.exp(self.logpdf(x))

    def _tails(self) -> Tails | None:
        """The prior's own cdf and its complement, if it has them."""
        return None

    def _breaks(self) -> Floats:
        """Values at which the density is known to change."""
        return np.array([self.median()])

    @cached_property
    def _survey(self) -> Survey:
        return survey(self.logpdf, self._tails(), self.support(), self._breaks())

    def _log_density(self, u: Floats) -> Floats:
        """The log density of u = log x."""
        return self._survey.log_density(u)

    def _resolve(
        self,
        log_factors: Weight,
        edges: Floats | None = None,
        depth: float = math.inf,
        tolerance: float = 0.0,
    ) -> Panels:
        """Panels for the density times each of the stacked functions of x in `log_factors`.

        Tails that hold less than exp(−depth) of the prior are left out. The panels are held to
        `tolerance`, or to what the prior's own rounding allows if that is looser.
        """
        edges = self._survey.edges if edges is None else edges
        if depth < math.inf:
            inside = np.flatnonzero(self._most_mass > -depth)
            low, high = self._survey.edges[[inside[0], inside[-1] + 1]]
            edges = edges[(low <= edges) & (edges <= high)]
        tolerance = max(tolerance, self._survey.tolerance)
        return Panels(lambda u: self._log_density(u) + log_factors(np.exp(u)), edges, tolerance)

    @cached_property
    def _most_mass(self) -> Floats:
        """The log of the most mass that each of the survey's panels could hold."""
        edges = self._survey.edges
        return np.maximum(*examine(self._log_density, edges[:-1], edges[1:]))

    @cached_property
    def _panels(self) -> Panels:
        """Panels for the density alone."""
        return self._resolve(np.zeros_like)

    def _weighted(self, weight: Weight, edges: Floats | None = None) -> Panels:
        """Panels for the density, and for it times `weight`."""
        return self._resolve(lambda x: np.stack([np.zeros_like(x), log_size(weight(x))]), edges)

    def _rule_on(self, panels: Panels, depth: float = math.inf) -> Rule:
        """The prior's weights at the nodes of `panels`."""
        u, log_widths = panels.nodes(depth)
        log_weights = self._log_density(u) + log_widths
        live = log_weights > -np.inf
        return Rule(np.exp(u[live]), log_weights[live])

    def _mean(self, weight: Weight) -> float:
        """The mean of `weight`: infinite if the tail diverges, and NaN if that cannot be told."""
        panels = self._weighted(weight)
        x, log_weights = self._rule_on(panels)
        values = np.clip(weight(x), -HUGE, HUGE)
        terms = log_weights + log_size(values)
        faded = self._log_density(np.log(x)) - np.log(x) < UNDERFLOW
        out_of_range = (values >= HUGE_LOSS) | faded | (x > math.exp(LIMIT - 10))
        beyond = out_of_range & (x > self.median())
        lost = beyond.any() and log_sum(terms[beyond]) > log_sum(terms) - _LOST_DEPTH
        if not lost or self.support()[1] < math.inf:
            return float(np.exp(log_weights) @ values)
        # Floating point cannot follow the tail any further, so go by its slope in logs.
        end = math.log(x[~beyond][-1])
        u = end - np.array([2, 1, 0])
        heights = self._log_density(u) + np.log(np.abs(weight(np.exp(u))) + TINY)
        before, slope = np.diff(heights)
        falls = slope < -_SLOPE_NOISE
        if not falls or log_sum(terms) > 200:  # a sum past e^200 is as good as infinite
            return math.inf
        if not abs(before / slope - 1) < _SLOPE_NOISE:  # not a power law
            return math.nan
        edges = np.append(panels.edges[panels.edges < end], end)
        x, log_weights = self._rule_on(self._weighted(weight, edges))
        return float(np.exp(log_weights) @ weight(x) - math.exp(heights[-1]) / slope)

    def log_range(self, depth: float = TAIL, weight: Weight | None = None) -> tuple[float, float]:
        """The range of log x that leaves out exp(−depth) of the mass, times `weight`, each side.

        Parameters
        ----------
        depth : float, default 30
            How far into the tails to go, in logs.
        weight : callable, optional
            A function of x that is to be averaged, such as the loss.

        Returns
        -------
        low, high : float
            The ends of the range, in log x.
        """
        panels = self._panels if weight is None else self._weighted(weight)
        # Cut each panel in eight, so that the range is not much wider than it need be.
        edges = np.linspace(panels.edges[:-1], panels.edges[1:], 9, axis=1)
        low, high = edges[:, :-1].ravel(), edges[:, 1:].ravel()
        u, widths = gauss(low, high, 3)
        with np.errstate(divide="ignore"):
            heights = panels.log_f(u) if weight is None else panels.log_f(u)[1]
            mass = log_sum(heights + np.log(widths))
        least = log_sum(mass) - max(depth, 1)
        below, above = np.logaddexp.accumulate(mass), np.logaddexp.accumulate(mass[::-1])[::-1]
        return float(low[below >= least][0]), float(high[above >= least][-1])

    @cached_property
    def log_concave(self) -> bool:
        """Whether log x has a log-concave density, judged at the nodes of every panel.

        For the prior of φ, this makes the posterior loss fall as w2 grows.
        """
        found = self._survey
        u = gauss(found.edges[:-1], found.edges[1:], 2 * ORDER)[0]
        u = np.unique(u[np.isnan(found.levels)])
        heights = self._log_density(u)
        live = np.flatnonzero(heights - np.maximum(u, 0) > UNDERFLOW)
        if not live.size:  # so narrow that the survey takes it as flat
            return True
        u, heights = u[live[0] : live[-1] + 1], heights[live[0] : live[-1] + 1]
        if not np.isfinite(heights).all():
            return False
        for step in (1, 8, 64):  # a gentle bend shows only between distant nodes
            left, middle, right = slice(-2 * step), slice(step, -step), slice(2 * step, None)
            slope = (heights[right] - heights[left]) / (u[right] - u[left])
            sag = heights[left] + slope * (u[middle] - u[left]) - heights[middle]
            noise = 100 * found.tolerance + 1e-14 * np.abs(slope) * (1 + np.abs(u[middle]))
            if np.any(sag > noise):
                return False
        return True

    def rule(self, failures: int, depth: float = TAIL) -> Rule:
        """A few points and weights that turn an average over the prior into a sum.

        Parameters
        ----------
        failures : int
            The rule is fine enough for the likelihood of up to this many failures.
        depth : float, default 30
            How far into the tails to go, in logs. The default serves averages over the outcomes
            of a test, and a greater depth serves less likely outcomes.

        Returns
        -------
        Rule
            The mean of f(x) is about `rule.weights @ f(rule.points)`.
        """
        tolerance, floor = _FOR_AVERAGES if depth <= TAIL else _FOR_RARE_OUTCOMES
        low, high = self.log_range(2 - math.log(floor))  # the tails hold well under `floor`
        return self._short_rule(low, high, failures, tolerance, floor)

    def _short_rule(
        self,
        low: float,
        high: float,
        failures: int,
        tolerance: float,
        floor: float,
        weight: Weight | None = None,
        flat_below: float = -math.inf,
    ) -> Rule:
        """A rule that is finer than need be, shortened. `shorten` explains the arguments."""
        long = self.rule_between(low, high, 2 * failures + 4, flat_below, weight)
        u, weights = np.log(long.points), np.maximum(long.weights, TINY)
        u, weights = shorten(u, weights, failures, tolerance, floor, weight, flat_below)
        return Rule(np.exp(u), np.log(weights))

    def rule_between(
        self,
        low: float,
        high: float,
        failures: int,
        flat_below: float = -math.inf,
        weight: Weight | None = None,
        refine: bool = True,
    ) -> Rule:
        """Points and weights for an average over the part of the prior with low < log x < high.

        Parameters
        ----------
        low, high : float
            The ends of the range, in log x.
        failures : int
            The rule is fine enough for the likelihood of up to this many failures.
        flat_below : float, optional
            Below this log x the likelihood hardly changes, so the points are further apart.
        weight : callable, optional
            A function of x that the rule must also follow, such as the loss.
        refine : bool, default True
            If False, the density and `weight` are trusted to be as smooth as the likelihood.

        Returns
        -------
        Rule
            Its `points`, and `weights` that are scaled to sum to 1.
        """
        start = min(max(low, flat_below), high)
        panels = math.ceil((high - start) * math.sqrt(failures + 4) / _PANEL_WIDTH)
        doubling = start - np.exp2(np.arange(1, 9)) + 1  # 1, 3, 7, ... 255 below the start
        edges: list[Any] = [
            [low, high],
            doubling[doubling > low],
            np.linspace(start, high, panels + 1),
        ]
        # Data that point beyond a bounded prior pile the posterior up against its end.
        halvings = np.arange(1, np.log2(failures + 1) / 2 + 2)
        halving = (high - low) / (panels + 1) * np.exp2(-halvings)
        if self.support()[0] > 0:
            edges.append(low + halving)
        if self.support()[1] < math.inf:
            edges.append(high - halving)
        ends = np.unique(np.concatenate(edges))
        if refine:
            known = self._survey.edges
            if weight is not None:
                known = join(known, self._weighted(weight).kinks())
            ends = np.union1d(ends, known[(low < known) & (known < high)])
            x, log_weights = self._rule_on(self._weighted(weight or np.ones_like, ends))
        else:
            u, widths = map(np.ravel, gauss(ends[:-1], ends[1:], ORDER))
            x = np.exp(u)
            log_weights = self.logpdf(x) + u + np.log(widths)
        return Rule(x, log_weights - log_sum(log_weights))
