"""Adaptive Gauss panels for positive functions that are given by their logs.

Working in logs lets one method serve a peak a millionth wide, and a posterior that lies a
thousand standard deviations into its prior's tail. A *panel* is an interval with its own Gauss
rule, and its *mass* is the integral over it. A function is *resolved* on a panel when two different
rules agree on that mass.
"""

from collections.abc import Callable
from functools import cache, cached_property

import numpy as np
from scipy.special import roots_jacobi

from .._util.checks import Floats
from .quadrature import TINY, find_roots, gauss, join, unit_gauss

ORDER = 10  # Gauss nodes on a panel; more suit a smooth function, and are wasted beside a kink
TOLERANCE = 1e-11  # relative, on each panel; a tighter one meets the rounding in SciPy's densities
HUGE = 1e250  # values are capped here, which leaves room to add and weight them
_LOG_ZERO = -1e300  # stands in for log 0, since −inf less −inf is NaN
_LEAST_EXPONENT = -700  # below it exp gives subnormal numbers, which are very slow
_EPSILON = float(np.finfo(float).eps)
_MOST_SPLITS = 4000  # rounding noise in a user's function must not be chased for ever
_NEGLIGIBLE_DEPTH = 30  # an error below exp(−30) of the whole integral is not worth a split
# Past either of these the two rules' gap says nothing of the error, as a peak may hide from both.
_WIDE_GAP = 1e-3  # relative, between the two rules
_STEEP_FALL = 20  # in logs, from the highest node to its neighbour
_KINK_WIDTH = 1e-4  # smooth functions seldom need so thin a panel

LogFunction = Callable[[Floats], Floats]  # it may stack several functions along a new first axis


def log_sum(terms: Floats) -> Floats:
    """`logsumexp` along the last axis, at a tenth of the overhead of SciPy's."""
    peak = np.maximum(terms.max(axis=-1), _LOG_ZERO)
    with np.errstate(divide="ignore"):
        return peak + np.log(np.exp(terms - peak[..., None]).sum(axis=-1))


def log_size(values: Floats, floor: float = TINY) -> Floats:
    """The log of a positive stand-in for `values`, which jumps wherever they do."""
    values = np.clip(values, -HUGE, HUGE)
    return np.log(np.abs(values) + values / 2 + floor)


def rounding(u: Floats) -> Floats:
    """How far rounding can move a point u = log x."""
    return 4 * _EPSILON * (1 + np.abs(u))


@cache
def _paired_rules(order: int) -> tuple[Floats, Floats]:
    """Lobatto's nodes with Gauss's between them, and a column of weights for each rule.

    The two err in opposite directions, and no jump in a panel can hide from both.
    """
    inner, inner_weights = roots_jacobi(order - 1, 1, 1)
    nodes, weights = np.empty(2 * order + 1), np.zeros((2 * order + 1, 2))
    nodes[1::2], weights[1::2, 0] = unit_gauss(order)
    nodes[::2] = np.r_[0, (inner + 1) / 2, 1]
    weights[::2, 1] = 1 / (order * (order + 1))
    weights[2:-1:2, 1] = inner_weights / (1 - inner**2) / 2
    return nodes, weights


def examine(log_f: LogFunction, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """The log of each panel's integral, and of the part of its error that halving could mend."""
    nodes, weights = _paired_rules(ORDER)
    width, blur = high - low, rounding(low)
    u = low[:, None] + width[:, None] * nodes
    inset = np.minimum(blur, width / 200)  # an edge may be a jump, so keep just inside it
    u[:, 0] += inset
    u[:, -1] -= inset
    heights = log_f(u)
    top = heights.argmax(axis=-1)[..., None]
    peak = np.maximum(np.take_along_axis(heights, top, -1), _LOG_ZERO)
    heights = heights - peak
    by_gauss, by_lobatto = np.moveaxis(
        np.exp(np.maximum(heights, _LEAST_EXPONENT)) @ weights, -1, 0
    )
    gap = np.abs(by_gauss - by_lobatto) / (by_gauss + by_lobatto)

    # Between the nodes, an unresolved function may rise about as far as it falls beside its top.
    beside = np.take_along_axis(heights, np.clip(top, 1, 2 * ORDER - 1) + [-1, 0, 1], -1)
    fall = -np.where(beside > -np.inf, beside, 0).min(axis=-1)
    noise = 8 * _EPSILON * np.abs(peak[..., 0])
    unresolved = (gap > _WIDE_GAP + noise) | (fall > _STEEP_FALL + noise)
    with np.errstate(divide="ignore"):
        scale = np.where(peak > _LOG_ZERO, peak, -np.inf)[..., 0] + np.log(width)
        mass = scale + np.log((by_gauss + by_lobatto) / 2)
        error = mass + np.log(np.maximum(gap - noise - 4 * blur / width, 0))
    error = np.where(unresolved, scale + fall + noise, error)
    can_be_halved = width > 16 * blur
    return mass, np.where(can_be_halved, error, -np.inf)


class Panels:
    """The panels between `edges`, halved until each of the functions in `log_f` is resolved.

    A panel passes if its error is within `tolerance` of its own integral, or is negligible beside
    the whole. Kinks and jumps are closed in on until their panel is too thin to matter.
    """

    def __init__(self, log_f: LogFunction, edges: Floats, tolerance: float = TOLERANCE) -> None:
        def look(low: Floats, high: Floats) -> Floats:
            """The log masses and the log errors, each by [function, panel]."""
            return np.reshape(examine(log_f, low, high), (2, -1, len(low)))

        low, high = edges[:-1], edges[1:]
        found = look(low, high)
        while True:
            mass, error = found
            total = log_sum(mass)[:, None]
            allowed = np.maximum(mass + np.log(tolerance), total - _NEGLIGIBLE_DEPTH)
            rough = np.any(error > allowed, axis=0)
            if not rough.any() or len(low) > len(edges) + _MOST_SPLITS:
                break
            middle = (low + high)[rough] / 2
            halves = join(low[rough], middle), join(middle, high[rough])
            low, high = join(low[~rough], halves[0]), join(high[~rough], halves[1])
            found = np.concatenate([found[..., ~rough], look(*halves)], axis=-1)
        by_place = np.argsort(low)
        self.log_f, self.edges = log_f, np.append(low[by_place], edges[-1])
        # The log of the greatest share that each panel has in any of the integrals.
        self.shares = (mass - np.maximum(total, _LOG_ZERO)).max(axis=0)[by_place]

    def nodes(self, depth: float = np.inf) -> tuple[Floats, Floats]:
        """The nodes, and the logs of their widths, on panels with a share above exp(−depth)."""
        live = self.shares > -depth
        u, widths = gauss(self.edges[:-1][live], self.edges[1:][live], ORDER)
        return u.ravel(), np.log(widths.ravel())

    def kinks(self) -> Floats:
        """The edges of the panels that have closed in on a kink or a jump."""
        width = np.pad(np.diff(self.edges), 1, constant_values=np.inf)
        thinner_neighbour = np.minimum(width[:-2], width[2:])
        # Halving leaves panels that are equal, or differ twofold, so 1.5 means "no wider".
        thin = width[1:-1] < np.minimum(_KINK_WIDTH, 1.5 * thinner_neighbour)
        return join(self.edges[:-1][thin], self.edges[1:][thin])

    # A single function can be read as a density.

    def _between(self, low: Floats, high: Floats) -> Floats:
        """The log of the integral over each [low, high], which must lie within one panel."""
        u, widths = gauss(low, high, ORDER)
        with np.errstate(divide="ignore"):
            return log_sum(self.log_f(u) + np.log(widths))

    @cached_property
    def _below(self) -> tuple[float, Floats]:
        """The log of the whole integral, and the share of it below each edge."""
        mass = self._between(self.edges[:-1], self.edges[1:])
        below = np.append(0, np.cumsum(np.exp(mass - mass.max())))
        return mass.max() + np.log(below[-1]), below / below[-1]

    def cdf(self, u: Floats) -> Floats:
        log_total, below = self._below
        u = np.clip(u, self.edges[0], self.edges[-1])
        panel = self.edges.searchsorted(u, side="right") - 1
        part = np.exp(np.minimum(self._between(self.edges[panel], u) - log_total, 0))
        return np.minimum(below[panel] + part, np.append(below[1:], 1)[panel])

    def quantile(self, shares: Floats) -> Floats:
        below = self._below[1]
        panel = np.maximum(below.searchsorted(shares) - 1, 0)
        low, width = self.edges[panel], np.diff(self.edges)[panel]
        return low + width * find_roots(
            lambda step: self.cdf(low + step * width) - shares,
            np.zeros(len(low)),
            np.ones(len(low)),
            below[panel] - shares,
            below[panel + 1] - shares,
            1e-8,
        )
