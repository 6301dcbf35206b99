"""Numerical tools that work on many small problems at once."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache

import numpy as np

from .._util.checks import Floats, Ints

TINY = 1e-300  # stands in for 0 under a log or a division
_MOST_STEPS = 200  # of the root finder; halving alone would need about 50


@cache
def unit_gauss(order: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights on [0, 1], by Golub and Welsch's method.

    NumPy's `leggauss` gives the same, but takes a quarter of the time of a first risk.
    """
    k = np.arange(1.0, order)
    nodes, vectors = np.linalg.eigh(np.diag(k / np.sqrt(4 * k * k - 1), -1))
    return (nodes + 1) / 2, vectors[0] ** 2


def gauss_rules(
    points: Floats, weights: Floats, orders: Iterable[int]
) -> Iterator[tuple[Floats, Floats]]:
    """For each of the rising `orders`, the Gauss rule with the low moments of a longer rule."""
    orders = list(orders)
    basis = np.empty((max(orders, default=0) + 1, len(points)))
    basis[0] = np.sqrt(weights / weights.sum())
    jacobi = np.zeros((len(basis), len(basis)))
    for order in range(1, len(basis)):  # Lanczos, orthogonalising twice to hold the digits
        vector = points * basis[order - 1]
        jacobi[order - 1, order - 1] = vector @ basis[order - 1]
        if order in orders:
            nodes, vectors = np.linalg.eigh(jacobi[:order, :order])
            yield nodes, vectors[0] ** 2
        for _ in range(2):
            vector -= (basis[:order] @ vector) @ basis[:order]
        jacobi[order, order - 1] = length = np.linalg.norm(vector)
        if not length:
            return
        basis[order] = vector / length


def gauss(low: Floats, high: Floats, order: int) -> tuple[Floats, Floats]:
    """Nodes and weights for the panels [low, high], one row for each panel."""
    nodes, weights = unit_gauss(order)
    width = (high - low)[:, None]
    return low[:, None] + width * nodes, width * weights


def join(*arrays: np.ndarray) -> np.ndarray:
    return np.concatenate(arrays)


def ragged(counts: Ints) -> tuple[Ints, Ints]:
    """All pairs (i, j) with j < counts[i], in order: a double loop as two flat arrays."""
    outer = np.repeat(np.arange(len(counts)), counts)
    return outer, np.arange(len(outer)) - (np.cumsum(counts) - counts)[outer]


def find_roots(
    f: Callable[[Floats], Floats], a: Floats, b: Floats, fa: Floats, fb: Floats, tolerance: float
) -> Floats:
    """Roots of an elementwise function, bracketed by a and b, by Chandrupatla's method.

    SciPy's vectorised solver is the same method, but its overhead alone exceeds the time of a
    whole small risk.
    """
    if not a.size:
        return a
    with np.errstate(all="ignore"):
        # a is the newest point, b lies across the root from it, and c is the one last dropped.
        step = fa / (fa - fb)  # as a share of the way from a to b
        for _ in range(_MOST_STEPS):
            least = np.fmin(tolerance / np.abs(b - a), 0.5)
            x = a + np.fmin(np.fmax(step, least), 1 - least) * (b - a)
            fx = f(x)
            same = (fx > 0) == (fa > 0)
            c, fc = np.where(same, a, b), np.where(same, fa, fb)
            b, fb = np.where(same, b, a), np.where(same, fb, fa)
            a, fa = x, fx
            if np.abs(b - a).max() <= 2 * tolerance:
                break
            span, rise = (a - b) / (c - b), (fa - fb) / (fc - fb)
            parabola = fa / (fb - fc) * (fc / (fb - fa) - (c - a) / (b - a) * fb / (fc - fa))
            safe = (rise**2 < span) & ((1 - rise) ** 2 < 1 - span)  # the parabola does not turn
            step = np.where(safe, parabola, 0.5)
        # A last secant step inside the tiny bracket roughly squares the error.
        return a + np.fmin(np.fmax(fa / (fa - fb), 0), 1) * (b - a)


@cache
def _spline_pieces(top: int) -> Floats:
    """c[i, d, j]: the density of d uniforms at j + s is the sum of c s^i (1 − s)^(d − 1 − i).

    The recursion of Cox and de Boor keeps every c positive, so nothing cancels.
    """
    c = np.zeros((top, top + 1, top))
    c[0, 1, 0] = 1
    j = np.arange(top)
    for d in range(2, top + 1):
        here, before = c[:, d - 1], c[:, d - 1, j - 1]
        c[:, d] = j * here + (d - j) * before
        c[1:, d] += ((j + 1) * here + (d - j - 1) * before)[:-1]
        c[:, d] /= d - 1
    return c


def uniform_sum_density(d: Ints, x: Floats) -> Floats:
    """The density at 0 ≤ x ≤ d of a sum of d ≥ 1 standard uniforms: a cardinal B-spline."""
    top = int(d.max(initial=1))
    pieces = _spline_pieces(2 ** top.bit_length())  # a power of two, so that few tables are made
    x = np.maximum(np.minimum(x, d - x), 0)
    j = x.astype(np.int_)
    s = x - j
    flip = s > 0.5  # by symmetry; it keeps s / (1 − s) at or below 1
    s = np.where(flip, 1 - s, s)
    index = d * pieces.shape[2] + np.where(flip, d - 1 - j, j)
    ratio, total = s / (1 - s), np.zeros(x.shape)
    for coefficients in pieces[top - 1 :: -1]:  # Horner's rule
        total = total * ratio + coefficients.take(index)
    return total * (1 - s) ** (d - 1)
