"""The time on test in one stage, given its count of failures: where it lies, and its density."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import gammaln, xlogy

from .._numerics.quadrature import TINY, gauss, ragged, uniform_sum_density
from .._util.checks import Floats, Ints

Window = tuple[Floats, Floats]  # the least and the greatest x of each cell

_EXACT_SPLINE = 63  # failures; the table of a B-spline's pieces grows as their cube
_FEW_FOR_A_WINDOW = 10  # failures; with fewer, a window would leave out next to nothing
# Wider panels are quicker, and less accurate.
_PANEL_WIDTH = 2.5  # in standard deviations of a sum of uniforms
_PANEL_GROWTH = 1.6  # in widths of the likelihood's peak, on the scale of log(1 + rate · w)


def _cumulants(tilt: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The first four cumulants of the density on [0, 1] that is proportional to exp(−tilt · x)."""
    odds = 1 / np.expm1(tilt)
    spread = odds * (1 + odds)
    return (
        1 / tilt - odds,
        1 / tilt**2 - spread,
        2 / tilt**3 - spread * (1 + 2 * odds),
        6 / tilt**4 - spread * (1 + 6 * spread),
    )


@cache
def _saddlepoint_terms() -> CubicSpline:
    """The terms in d, 1 and 1/d of log B_d(d u), as functions of u with the pole at 0 taken out."""
    # The tilts take u from 0.015, where the terms level off, to past 1/2. None of them is 0.
    tilt = 2 * np.sinh(np.arange(420.5, -40, -1) / 100)
    u, variance, third, fourth = _cumulants(tilt)
    terms = [
        np.log(-np.expm1(-tilt) / tilt / u) + tilt * u,
        np.log(u / np.sqrt(2 * np.pi * variance)),
        fourth / variance**2 / 8 - 5 * third**2 / variance**3 / 24,
    ]
    return CubicSpline(u, np.column_stack(terms))


def _log_density(d: Ints, x: Floats) -> Floats:
    """log B_d(x), for a sum of d ≥ 1 uniforms. Many get Daniels's saddlepoint series."""
    if d.max(initial=0) <= _EXACT_SPLINE:
        # Below the first knot the spline is a power, which in a long test would underflow.
        power = xlogy(d - 1, np.maximum(x, TINY)) - gammaln(d)
        return np.where(x < 1, power, np.log(uniform_sum_density(d, x) + TINY))
    log, few = np.empty(x.shape), d <= _EXACT_SPLINE
    log[few] = _log_density(d[few], x[few])
    d, x, terms = d[~few], x[~few], _saddlepoint_terms()
    u = np.maximum(np.minimum(x, d - x) / d, TINY)
    leading, constant, correction = terms(np.maximum(u, terms.x[0])).T
    log[~few] = (d - 1) * np.log(u) + d * leading + constant + correction / d - np.log(d) / 2
    return log


def _likely_range(failures: Ints, survivors: Ints, depth: Floats) -> Window:
    """Whole numbers that x lies between, to `depth` standard deviations, whatever the hazard.

    The count confines the hazard, and at each hazard x is a sum of truncated exponentials.
    """
    if failures.max(initial=0) < _FEW_FOR_A_WINDOW:
        return np.zeros(len(failures)), failures.astype(float)

    # The hazard over the stage. The angle of a binomial share has a spread that is the same for
    # every share, 0.5 / √items; a little less will do, as x must be extreme at the same time.
    items = np.maximum(failures + survivors, 1)
    angle = np.arcsin(np.sqrt(failures / items))
    slack = 0.4 * depth / np.sqrt(items)
    least = -2 * np.log(np.cos(np.clip(angle - slack, 0, np.pi / 2)))
    most = -2 * np.log(np.cos(np.clip(angle + slack, 0, np.pi / 2)))
    # A single survivor caps the hazard too.
    most = np.minimum(most, np.log(items) + depth**2 / 2 / np.maximum(survivors, 1e-9))

    # The greatest hazard gives the earliest failures. The floors keep the cumulants' digits.
    mean, variance, _, _ = _cumulants(np.maximum(most, 1e-3))
    low = np.where(survivors > 0, failures * mean - depth * np.sqrt(failures * variance), 0)
    mean, variance, third, _ = _cumulants(np.maximum(least, 1e-2))
    skew = depth**2 * third / variance / 6
    high = failures * mean + depth * np.sqrt(failures * variance) + skew
    high += failures / 1000  # what the floor on the hazard took from the mean
    return np.maximum(np.floor(low), 0), np.minimum(np.ceil(high), failures)


@dataclass(frozen=True)
class Stage:
    """The time on test in one stage, w = length · (survivors + x) with 0 ≤ x ≤ failures.

    The arrays have one entry for each cell. `rate` is the fastest hazard to resolve, and `window`
    is the range of x to cover, if not all of it.
    """

    failures: Ints
    survivors: Ints
    length: Floats
    rate: float
    window: Window | None = None

    def exposure(self, cell: Ints, x: Floats) -> Floats:
        """The time on test w at each pair of a cell and an x."""
        return self.length[cell] * (self.survivors[cell] + x)

    def edges(
        self, fineness: float = 1.0, at_least: int = 1, cells: Ints | None = None
    ) -> tuple[Ints, Floats]:
        """Panel edges as sorted pairs (cell, x). A cell without failures has the one edge 0.

        With few failures every knot of the spline is an edge. With many the spline is smooth, and
        a span of several knots is enough. Within a span the panels grow geometrically, because
        in a long test the likelihood falls by many decades there. Each gets `at_least` panels.
        """
        cells = np.arange(len(self.failures)) if cells is None else cells
        window = self.window or (np.zeros_like(self.failures), self.failures)
        low, high = window[0][cells], window[1][cells]
        deviation = np.sqrt(self.failures[cells] / 12)
        span = np.maximum(np.floor(deviation * (_PANEL_WIDTH / fineness)), 1)
        i, j = ragged(np.ceil((high - low) / span).astype(np.int_) + 1)
        cell, knot = cells[i], np.minimum(low[i] + j * span[i], high[i])
        width = np.minimum(span[i], high[i] - knot)
        # Distance, in units of x, from the knot back to where 1 + rate · w would be zero.
        origin = self.survivors[cell] + knot + 1 / np.maximum(self.rate * self.length[cell], 1e-30)
        growth = np.log1p(width / origin)
        step = _PANEL_GROWTH / np.sqrt(self.failures[cell] + 9) / fineness
        pieces = np.maximum(np.ceil(growth / step), at_least).astype(np.int_)
        pieces[width == 0] = 1
        i, piece = ragged(pieces)
        return cell[i], knot[i] + origin[i] * np.expm1(growth[i] * piece / pieces[i])

    def _gauss(
        self, cell: Ints, low: Floats, high: Floats, order: int
    ) -> tuple[Ints, Floats, Floats, Ints]:
        """The panel, x, Gauss weight and count of failures (at least 1) at each node."""
        x, weight = gauss(low, high, order)
        failures = self.failures[cell]
        weight[failures == 0, 0] = 1
        live = weight > 0
        panel = np.nonzero(live)[0]
        return panel, x[live], weight[live], np.maximum(failures, 1)[panel]

    def nodes(
        self, cell: Ints, low: Floats, high: Floats, order: int
    ) -> tuple[Ints, Floats, Floats]:
        """The panel, x and B(x) dx at each node. With no failures, x = 0 has weight 1."""
        panel, x, weight, failures = self._gauss(cell, low, high, order)
        return panel, x, weight * uniform_sum_density(failures, x)

    def log_nodes(
        self, cell: Ints, low: Floats, high: Floats, order: int
    ) -> tuple[Ints, Floats, Floats]:
        """As `nodes`, with the log of each weight, which holds for any number of failures."""
        panel, x, weight, failures = self._gauss(cell, low, high, order)
        return panel, x, np.log(weight) + _log_density(failures, x)

    def panels(self, cell: Ints, x: Floats) -> tuple[Ints, Floats, Floats]:
        """Sorted edges as panels (cell, low, high). A lone edge is a panel of no width."""
        following = np.append(x[1:], 0)
        inner = np.append(cell[1:] == cell[:-1], False)
        keep = inner | (self.failures[cell] == 0)
        return cell[keep], x[keep], np.where(inner, following, x)[keep]
