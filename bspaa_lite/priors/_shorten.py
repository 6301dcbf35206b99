"""Replace a long quadrature rule by the shortest Gauss rules that do the same job."""

import math
from collections.abc import Callable

import numpy as np

from .._numerics.panels import ORDER
from .._numerics.quadrature import gauss_rules, join
from .._util.checks import Floats

# The lengths that are tried. Closer steps would find shorter rules, and take longer to.
_ORDERS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 17, 20, 24, 28, 33, 38, 44, 50, 57, 64, 72, 80)
_WIDEST = 40  # the most likelihood widths that one Gauss rule is tried on


def shorten(
    u: Floats,
    weights: Floats,
    failures: int,
    tolerance: float,
    floor: float,
    weight: Callable[[Floats], Floats] | None = None,
    flat_below: float = -math.inf,
) -> tuple[Floats, Floats]:
    """Fewer points u = log x, and their weights, that give every likelihood the same mean.

    The likelihood of up to `failures` failures is a positive mixture of the curves x^k exp(−w x),
    with k = failures + 4. So a rule is accepted if it gives each of those, scaled to a peak of 1,
    the right mean to a relative `tolerance`, or to within `floor`. With a `weight`, so must the
    curves times it, and `floor` is relative to the stretch at hand, as a faint one may matter.
    Below u = `flat_below` the likelihood hardly changes, and counts as that of no failures.
    """
    k = 4 if u[-1] < flat_below else failures + 4
    span = (u[-1] - u[0]) * math.sqrt(k)
    if span <= _WIDEST:
        # About one curve to each width, and a few beyond each end.
        peaks = np.linspace(u[0] - 4 / math.sqrt(k), u[-1] + 6 / math.sqrt(k), int(span) + 12)

        def means(at: Floats, shares: Floats, signed: bool = True) -> Floats:
            rows = np.array([shares, shares * weight(np.exp(at))] if weight else [shares])
            offset = at[:, None] - peaks
            curves = np.exp(np.maximum(k * (offset - np.expm1(offset)), -200))
            return (rows if signed else np.abs(rows)) @ curves

        target, size = means(u, weights), means(u, weights, signed=False)
        allowed = tolerance * size + floor * (size.max(axis=1, keepdims=True) if weight else 1)
        total = weights.sum()
        orders = [order for order in _ORDERS if order < len(u)]
        for nodes, shares in gauss_rules(u - u[0], weights / total, orders):
            if np.all(np.abs(means(u[0] + nodes, total * shares) - target) <= allowed):
                return u[0] + nodes[shares > 0], total * shares[shares > 0]
    if len(u) < 2 * ORDER:
        return u, weights
    # Cut between two panels, near the middle. A wide gap is then always found.
    panel = u[::ORDER].searchsorted((u[0] + u[-1]) / 2)
    cut = ORDER * np.clip(panel, 1, len(u) // ORDER - 1)
    parts = [
        shorten(u[i], weights[i], failures, tolerance, floor, weight, flat_below)
        for i in (slice(cut), slice(cut, None))
    ]
    return join(parts[0][0], parts[1][0]), join(parts[0][1], parts[1][1])
