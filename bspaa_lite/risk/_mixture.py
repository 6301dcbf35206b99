"""The posterior inside a few cells, with a short rule for φ made for each.

A prior's rule must serve every outcome, so after hundreds of failures it has hundreds of points.
Within one cell the posterior of φ barely moves, and a Gauss rule for it needs only a handful.
"""

import numpy as np

from .._numerics.quadrature import TINY
from .._util.checks import Floats, Ints
from ..model import Problem
from ..posterior.exposure import given_exposure
from ..priors.density import Rule

_EXHAUSTED = 1e-12  # a vector this short is rounding: the posterior has no more points to give


def _gauss_rules(points: Floats, weights: Floats, order: int) -> tuple[Floats, Floats]:
    """The Gauss rule of each column of `weights`, by Stieltjes's method, a column for each."""
    jacobi = np.zeros((weights.shape[1], order + 1, order))
    before, vector = np.zeros_like(weights), np.sqrt(weights)
    for k in range(order):
        jacobi[:, k, k] = points @ vector**2
        after = (points[:, None] - jacobi[:, k, k]) * vector
        if k > 0:
            after -= jacobi[:, k, k - 1] * before
        jacobi[:, k + 1, k] = np.linalg.norm(after, axis=0)
        before, vector = vector, after / np.maximum(jacobi[:, k + 1, k], _EXHAUSTED)
    nodes, vectors = np.linalg.eigh(jacobi[:, :order])
    return nodes.T, vectors[:, 0].T ** 2


class CellMixtures:
    """For each outcome given, a rule of `order` points that stands in for `phi` close to it."""

    def __init__(
        self, problem: Problem, phi: Rule, order: int, w1: Floats, w2: Floats, d1: Ints, d2: Ints
    ) -> None:
        self._problem, self.order, data = problem, order, (w1, w2, d1, d2)
        terms = phi.log_weights[:, None] + self._given(phi.points[:, None], *data)[0]
        log_evidence = np.logaddexp.reduce(terms)
        logs, shares = _gauss_rules(np.log(phi.points), np.exp(terms - log_evidence), order)
        self._points = np.clip(np.exp(logs), phi.points[0], phi.points[-1])
        # The shares are a posterior's. With its likelihood divided out, they are a prior's.
        self._log_weights = np.log(shares + TINY) + log_evidence
        self._log_weights -= self._given(self._points, *data)[0]

    def _given(
        self, phi: Floats, w1: Floats, w2: Floats, d1: Ints, d2: Ints
    ) -> tuple[Floats, Floats]:
        """The log evidence and the posterior loss, if φ were known."""
        log_evidence, loss = given_exposure(self._problem, d1 + d2, w1 + phi * w2)
        return log_evidence + d2 * np.log(phi), loss

    def mix(self, rule: Ints, w1: Floats, w2: Floats, d1: Ints, d2: Ints) -> tuple[Floats, Floats]:
        """As `posterior.mix`, with each outcome under the `rule` of that number."""
        terms, losses = self._given(self._points.take(rule, axis=1), w1, w2, d1, d2)
        terms += self._log_weights.take(rule, axis=1)
        peak = terms.max(axis=0)
        terms = np.exp(terms - peak)
        total = terms.sum(axis=0)
        return peak + np.log(total), (terms * losses).sum(axis=0) / total
