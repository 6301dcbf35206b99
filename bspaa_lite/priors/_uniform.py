"""The uniform distribution, which is the paper's prior for φ."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.quadrature import gauss
from .._util.checks import Floats, nonnegative_array, real, store
from .density import ONE_PANEL_FAILURES, TAIL, Density, Rule, gauss_order

_LONGEST_PANEL = 500  # points; the time to make one Gauss rule grows as their cube


@dataclass(frozen=True)
class Uniform(Density):
    """Every value between `low` and `high` is equally likely. The paper takes Uniform(1, l).

    That is its prior for φ, which chapter 0 introduces.

    Parameters
    ----------
    low, high : float
        The ends of the range, with 0 ≤ low < high. The second is the end itself, and not the width
        that SciPy takes. For a known φ, give `Problem` that one number instead.

    Examples
    --------
    >>> from bspaa_lite import Uniform
    >>> prior = Uniform(1, 10)
    >>> print(f"{prior.mean():.1f}, {prior.pdf(4):.3f}")
    5.5, 0.111
    """

    low: float
    high: float

    def __post_init__(self) -> None:
        store(self, low=real("low", self.low), high=real("high", self.high))
        if self.high <= self.low:
            raise ValueError(
                f"high ({self.high:g}) must be above low ({self.low:g}). "
                "For a known acceleration, pass that one number as the prior."
            )

    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def mean(self) -> float:
        """The middle of the range, which is both the mean and the median.

        Returns
        -------
        float
            (low + high) / 2.
        """
        return (self.low + self.high) / 2

    median = mean
    log_concave = True

    def logpdf(self, x: ArrayLike) -> Floats:
        x = nonnegative_array("x", x)
        return np.where(
            (self.low <= x) & (x <= self.high), -math.log(self.high - self.low), -np.inf
        )

    def sample(self, size: int, seed: Any = None) -> Floats:
        return np.random.default_rng(seed).uniform(self.low, self.high, size)

    def rule(self, failures: int, depth: float = TAIL) -> Rule:
        if self.low == 0:
            return super().rule(failures, depth)
        span = math.log(self.high / self.low)
        order = gauss_order(span, failures)
        if failures > ONE_PANEL_FAILURES and (depth > TAIL or order > _LONGEST_PANEL):
            low, high = math.log(self.low), math.log(self.high)
            return self.rule_between(low, high, failures, refine=False)
        # The density is smooth, so one Gauss panel in log φ needs the fewest points.
        u, widths = gauss(np.zeros(1), np.full(1, span), order)
        weights = np.exp(u[0]) * widths[0]
        return Rule(self.low * np.exp(u[0]), np.log(weights / weights.sum()))
