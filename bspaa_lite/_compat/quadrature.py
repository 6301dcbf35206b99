"""What `bspaa_lite.quadrature` was released with. The package itself has no use for this module."""

from collections.abc import Callable

import numpy as np

from .._numerics.panels import ORDER, TOLERANCE, Panels, log_size
from .._numerics.quadrature import (
    find_roots,
    gauss,
    gauss_rules,
    join,
    ragged,
    uniform_sum_density,
    unit_gauss,
)
from .._util.checks import Floats

__all__ = [
    "condense",
    "find_roots",
    "gauss",
    "gauss_rules",
    "join",
    "ragged",
    "refine_panels",
    "uniform_sum_density",
    "unit_gauss",
]


def condense(points: Floats, weights: Floats, order: int) -> tuple[Floats, Floats]:
    """The Gauss rule of `order` points that has the same low moments as a much longer rule."""
    return next(gauss_rules(points, weights, [order]))


def refine_panels(
    integrands: Callable[[Floats], Floats], edges: Floats, order: int, floor: float
) -> Floats:
    """The edges of panels that resolve the stacked `integrands`, which are not given in logs."""
    edges = Panels(lambda u: log_size(integrands(u)), edges, max(floor, TOLERANCE)).edges
    parts = max(1, (ORDER // order) ** 2)  # a rule of lower order needs more panels
    starts = np.linspace(edges[:-1], edges[1:], parts, endpoint=False, axis=1)
    return np.append(starts, edges[-1])
