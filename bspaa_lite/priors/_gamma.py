"""The gamma distribution, which is the paper's prior for λ."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import gammainc, gammaincc, gammainccinv, gammaincinv, xlog1py, xlogy

from .._numerics.quadrature import TINY
from .._util.checks import Floats, chance, nonnegative_array, positive, store
from ._survey import Survey, Tails
from .density import TAIL, Density, Weight

NARROWEST_SHAPE = 1e16  # beyond this shape, quadrature cannot tell the spread from rounding
_NARROW_SHAPE = 1e5  # beyond it the usual formulas lose more digits than Stirling's series does
_LOG_SHAPES = (-3, 20)  # `from_mean_life` looks for a shape between 0.05 and 500 million
# The grid of `Gamma._outline`, in log x from the median: close at first, then out to ±200.
_OFFSETS = 0.002 * np.sinh(np.linspace(-12.2, 12.2, 489))


@dataclass(frozen=True)
class Gamma(Density):
    """The gamma distribution with shape α and rate β, so its mean is α / β.

    As a prior for λ it is worth α failures in β units of time on test. Chapter 2 updates it with
    data, and chapter 7 chooses one with `Gamma.from_mean_life`.

    Parameters
    ----------
    shape : float
        α, above 0.
    rate : float
        β, above 0. It is 1 / scale in SciPy's terms, and is not the failure rate.

    Examples
    --------
    >>> from bspaa_lite import Gamma
    >>> print(f"{Gamma(shape=3, rate=2).mean():.2f}")
    1.50
    >>> prior = Gamma.from_mean_life(40, 150)  # nine lots in ten have a mean life in this range
    >>> print(f"{prior.shape:.2f}, {prior.rate:.0f}")
    6.61, 453
    """

    shape: float
    rate: float

    def __post_init__(self) -> None:
        store(self, shape=positive("shape", self.shape), rate=positive("rate", self.rate))

    @classmethod
    def from_mean_life(cls, low: float, high: float, probability: float = 0.9) -> Gamma:
        """The prior for λ that puts mean life 1/λ between `low` and `high` with `probability`.

        The rest is split equally between the two tails. Chapter 7 uses it.

        Parameters
        ----------
        low, high : float
            The ends of the range of the mean life θ, with 0 < low < high.
        probability : float, default 0.9
            The share of lots whose mean life lies in that range.

        Returns
        -------
        Gamma
            The prior for λ.
        """
        low, high = positive("low", low), positive("high", high)
        if high <= low:
            raise ValueError(f"high ({high:.12g}) must be above low ({low:.12g}).")
        tail = (1 - chance("probability", probability)) / 2

        def mismatch(log_shape: float) -> float:
            shape = math.exp(log_shape)
            return gammaincinv(shape, tail) / gammainccinv(shape, tail) - low / high

        vaguest, sharpest = _LOG_SHAPES
        if not mismatch(vaguest) < 0 < mismatch(sharpest):
            raise ValueError("low and high are too close together, or too far apart, for a gamma.")
        shape = math.exp(brentq(mismatch, vaguest, sharpest, xtol=1e-14))
        return cls(shape, gammainccinv(shape, tail) * low)

    def mean(self) -> float:
        """The mean of the distribution.

        Returns
        -------
        float
            α / β.
        """
        return self.shape / self.rate

    def median(self) -> float:
        # With a tiny shape the median underflows, and its log is needed.
        return max(float(gammaincinv(self.shape, 0.5)), 1e-30) / self.rate

    def logpdf(self, x: ArrayLike) -> Floats:
        z = self.rate * nonnegative_array("x", x)
        if self._narrow:  # by Stirling's series, as the terms below would cancel
            step = z / self.shape - 1
            top = math.log(self.rate / math.sqrt(2 * math.pi * self.shape)) - 1 / (12 * self.shape)
            return top + xlog1py(self.shape - 1, step) - self.shape * step
        return xlogy(self.shape - 1, z) - z + math.log(self.rate) - math.lgamma(self.shape)

    def sample(self, size: int, seed: Any = None) -> Floats:
        return np.random.default_rng(seed).gamma(self.shape, 1 / self.rate, size)

    log_concave = True

    @property
    def _narrow(self) -> bool:
        """Whether the usual formulas lose their digits, and the outline misses the peak."""
        return self.shape > _NARROW_SHAPE

    @cached_property
    def _survey(self) -> Survey:
        if self.shape > NARROWEST_SHAPE:
            return Gamma(NARROWEST_SHAPE, NARROWEST_SHAPE / self.mean())._survey
        return super()._survey

    def _tails(self) -> Tails:
        return lambda x: np.stack([f(self.shape, self.rate * x) for f in (gammainc, gammaincc)])

    @cached_property
    def _outline(self) -> tuple[Floats, Floats]:
        """A fixed grid of u = log x, and the log density of u on it."""
        u = math.log(self.median()) + _OFFSETS
        return u, self.logpdf(np.exp(u)) + u

    def log_range(self, depth: float = TAIL, weight: Weight | None = None) -> tuple[float, float]:
        """Where the density of log x, times `weight`, is within exp(−depth) of its peak.

        With one smooth peak there is nothing to search for, so a fixed grid does.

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
        if self._narrow:
            return super().log_range(depth, weight)
        u, heights = self._outline
        if weight is not None:
            heights = heights + np.log(np.abs(weight(np.exp(u))) + TINY)
        inside = np.flatnonzero(heights >= heights.max() - depth)
        return u[max(inside[0] - 1, 0)], u[min(inside[-1] + 1, len(u) - 1)]
