"""The posterior when some failures are known only to lie between two times.

Given φ and the shape, such an item lasted to the first time, and then failed within a further
exposure Δ. So the likelihood of `ageing` gains a factor 1 − exp(−λ Δ) for each. λ is no longer
conjugate, and `_over_rate` integrates it out. Everything else is as for Weibull lives, of which
the exponential is the case of one shape, 1.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._numerics.panels import log_sum
from .._util.checks import Floats
from ..lifetime import Weibull
from ._joint import _BLOCK
from ._over_rate import integrate_over_rate
from ._rate_likelihoods import Likelihoods
from .weibull import WeibullPosterior


@dataclass(frozen=True)
class IntervalPosterior(WeibullPosterior):
    """The joint posterior of λ, φ and the shape. It has every method of `WeibullPosterior`."""

    _tolerance = 1e-8  # above the error of the integrals over λ, or the panels would chase that

    @cached_property
    def _lifetime(self) -> Weibull:
        return self.problem.lifetime or Weibull(1, life=self._seen.run.stopped)

    @cached_property
    def _distinct(self) -> tuple[Floats, Floats]:
        """The distinct intervals, and how many failed in each."""
        intervals, counts = np.unique(self._seen.intervals, axis=0, return_counts=True)
        return intervals, counts.astype(float)

    def _gaps(self, phi: Floats) -> Floats:
        """The exposure Δ that each interval spans, by [shape, φ, interval]."""
        life, split, speed = self._lifetime.life, self._seen.split, self._speed(phi)[:, None]
        shapes = np.array(self._lifetime.shapes.values)[:, None, None]
        before = np.minimum(self._distinct[0], split).T
        after = np.maximum(self._distinct[0] - split, 0).T
        age = before[1] + speed * after[1]
        aged = (before[1] - before[0]) + speed * (after[1] - after[0])
        # age^k − (age − aged)^k, in a form that keeps its digits in a short interval.
        with np.errstate(divide="ignore"):
            share = -np.expm1(shapes * np.log1p(-aged / age))
        return life * np.exp(np.clip(shapes * np.log(age / life), -600, 400)) * share

    def _in_rate(self, phi: Floats, rate_power: int = 0) -> tuple[Floats, Likelihoods]:
        """For each shape and each φ in turn: the log of the factor free of λ, and the rest."""
        log_factor, exposure = self._likelihood(phi)
        gaps, counts = self._gaps(phi), self._distinct[1]
        exact = len(self._seen.failures) + rate_power
        rest = Likelihoods(exact, exposure.ravel(), gaps.reshape(-1, len(counts)), counts)
        return log_factor.ravel(), rest

    def _given(self, phi: Floats, rate_power: int = 0) -> tuple[Floats, Floats]:
        log_factor, likelihoods = self._in_rate(phi, rate_power)
        log_evidence, loss = integrate_over_rate(self.problem, likelihoods)
        return (log_factor + log_evidence).reshape(-1, *phi.shape), loss.reshape(-1, *phi.shape)

    @cached_property
    def _in_rate_at_nodes(self) -> tuple[Floats, Likelihoods]:
        return self._in_rate(self._phi.points)

    def _log_likelihood(self, rate: Floats, shape: int | slice = slice(None)) -> Floats:
        log_factor, likelihoods = self._in_rate_at_nodes
        terms = log_factor.reshape(-1, len(self._phi.points)) + self._phi.log_weights
        rows = np.arange(terms.size).reshape(terms.shape)[shape].ravel()
        mixed = []
        for block in np.array_split(rate.ravel(), 1 + rate.size * len(rows) // _BLOCK):
            rates = np.broadcast_to(block, (len(rows), len(block)))
            mixed.append(log_sum(terms.ravel()[rows] + likelihoods.log_at(rows, rates).T))
        return np.concatenate(mixed).reshape(rate.shape)
