"""The likelihood of λ given intervals, for many values of φ and the shape at once."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import zeta

from .._numerics.quadrature import find_roots
from .._util.checks import Floats, Ints

_BLOCK = 2**16  # values at a time, so that the work stays in the processor's cache
# log(1 − exp(−x)) = log x − x/2 + x²/24 − x⁴/2880 + ..., and these are the even terms. Twelve are
# right to 1e-13 as far as x = 2. A longer reach would need more terms at every x.
_SERIES = [(-1) ** (m + 1) * zeta(2 * m) / (m * (2 * math.pi) ** (2 * m)) for m in range(1, 13)]
_SERIES_REACH = 2.0


@dataclass(frozen=True, eq=False)
class Likelihoods:
    """One to a row: λ^exact · exp(−λ · exposure) · Π (1 − exp(−λ · gap))^count."""

    exact: int
    exposure: Floats
    gaps: Floats
    counts: Floats

    @property
    def failures(self) -> float:
        return self.exact + self.counts.sum()

    def log_at(self, rows: Ints, rates: Floats) -> Floats:
        """The log of likelihood number rows[i], at each of rates[i]."""
        with np.errstate(over="ignore"):
            widest = rates * self._widest[rows, None]
            logs = self._by_series(rows, np.clip(widest, 1e-300, _SERIES_REACH))
            i, j = np.nonzero(widest > _SERIES_REACH)
            logs[i, j] = self._one_by_one(rows[i], rates[i, j])
            logs += self.exact * np.log(rates) - rates * self.exposure[rows, None]
        return np.maximum(logs, -1e250)

    def _one_by_one(self, rows: Ints, rates: Floats) -> Floats:
        """The log of the product over the intervals, just as it is written."""
        logs, step = np.empty(len(rows)), max(1, _BLOCK // len(self.counts))
        for start in range(0, len(rows), step):
            i = slice(start, start + step)
            chances = -np.expm1(-rates[i, None] * self.gaps[rows[i]])
            logs[i] = np.log(np.maximum(chances, 1e-300)) @ self.counts
        return logs

    def _by_series(self, rows: Ints, x: Floats) -> Floats:
        """The log of the product over the intervals, at a cost that does not grow with them.

        `x` is λ times the widest gap.
        """
        constant, linear, *even = self._series[:, rows, None]
        total, square = np.zeros(x.shape), x * x
        for coefficient in reversed(even):
            total = (total + coefficient) * square
        return total + constant + linear * x + self.counts.sum() * np.log(x)

    @cached_property
    def _widest(self) -> Floats:
        return np.maximum(self.gaps.max(axis=1), 1e-300)

    @cached_property
    def _series(self) -> Floats:
        """Each term of the series, summed over the intervals once for all λ."""
        ratios = np.maximum(self.gaps / self._widest[:, None], 1e-300)
        terms = [np.log(ratios) @ self.counts, -ratios @ self.counts / 2]
        power = np.ones(ratios.shape)
        for coefficient in _SERIES:
            power = power * ratios**2
            terms.append(coefficient * power @ self.counts)
        return np.array(terms)

    def peaks(self, low: float, high: float) -> Floats:
        """The log λ, from `low` to `high`, at which each is greatest. Its log is concave there."""

        def slope(u: Floats) -> Floats:
            with np.errstate(over="ignore"):
                x = np.clip(np.exp(u)[:, None] * self.gaps, 1e-300, 700)
                rising = self.exact + (x / np.expm1(x)) @ self.counts
            return np.log(rising + 1e-300) - u - np.log(exposure)

        # The peak lies between those for exact failures at the intervals' ends and starts.
        exposure = np.maximum(self.exposure, 1e-300)
        least = np.clip(np.log(self.failures / (exposure + self.gaps @ self.counts)), low, high)
        most = np.clip(math.log(self.failures) - np.log(exposure), low, high)
        at_least, at_most = slope(least), slope(most)
        peaks = find_roots(slope, least, most, at_least, at_most, 1e-3)
        return np.select([at_least <= 0, at_most >= 0], [least, most], peaks)
