"""What a step-stress test of Weibull items says, given φ and the shape.

An item's age a grows φ times as fast once the stress is raised. The likelihood is then

    λ^d exp(−λ s) · Π over failures of (da/dt) · shape · (a / life)^(shape − 1),

with the exposure s = Σ over items of life · (a / life)^shape. In λ this is the exponential's
likelihood, so `exposure.given_exposure` does the rest. But s needs every item's time.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._util.checks import Floats, Ints
from ..lifetest._reconcile import Seen
from ..lifetime import Weibull
from ..model import Problem
from ._mixing import _worth_in_failures

_BLOCK = 2**16  # values at a time
_LOG_HUGE = 400.0  # an exposure beyond this has no weight, and must not overflow


class Exits(NamedTuple):
    """When the items of one or more lots left the test, as flat arrays. Failures come first.

    A row stands for so many `items` of the lot numbered `lot`.
    """

    time: Floats
    lot: Ints
    items: Floats
    failures: int
    lots: int

    def tally(self, values: Floats) -> Floats:
        """Sum values[i, row] for each lot. If `values` is short, it covers the first rows."""
        height, rows = values.shape
        bins = self.lot[:rows] + self.lots * np.arange(height)[:, None]
        sums = np.bincount(bins.ravel(), values.ravel(), height * self.lots)
        return np.asarray(sums, dtype=float).reshape(height, self.lots)


def _exits_of(seen: Seen) -> Exits:
    """One lot's exits. A failure between two times counts here as a survivor to the first."""
    lasted = np.concatenate([seen.survivors, seen.intervals[:, 0]])
    left, counts = np.unique(lasted, return_counts=True)
    time = np.concatenate([seen.failures, left, [seen.run.stopped]])
    items = np.concatenate([np.ones(len(seen.failures)), counts, [float(seen.unlisted)]])
    return Exits(time, np.zeros(len(time), int), items, len(seen.failures), lots=1)


class Terms(NamedTuple):
    """For one shape and some values of φ: arrays with a row for each φ and a column for each lot.

    `which` picks those values out of all the φ. `log_factor` is the log of the product over
    failures, times the prior chance of the shape, and `exposure` is s.
    """

    shape: float
    which: slice
    log_factor: Floats
    exposure: Floats


def likelihood_terms(lifetime: Weibull, exits: Exits, t1: float, phi: Floats) -> Iterator[Terms]:
    """The likelihood at every shape and every `phi`, a block at a time.

    Parameters
    ----------
    lifetime : Weibull
        The shapes, and their prior probabilities.
    exits : Exits
        When the items of each lot failed or left the test.
    t1 : float
        t₁, the clock time at which the stress rose.
    phi : ndarray
        Values of φ.

    Yields
    ------
    Terms
        For each block of `phi` in turn, one for each shape.
    """
    life, failed, shapes = lifetime.life, slice(exits.failures), lifetime.shapes
    before, after = np.minimum(exits.time, t1) / life, np.maximum(exits.time - t1, 0) / life
    d, d2 = exits.tally(np.stack([exits.items[failed], after[failed] > 0]))
    if t1 == 0:  # a test that begins hot has no first stage, even for a failure at time 0
        d2 = d

    def sums(phi: Floats) -> tuple[Floats, list[Floats]]:
        log_age = np.log(before + phi * after + 1e-300)
        exposures = []
        for shape in shapes.values:
            worn = np.exp(np.clip(shape * log_age, -700, _LOG_HUGE))
            worn[:, exits.failures :] *= exits.items[exits.failures :]
            exposures.append(life * exits.tally(worn))
        return exits.tally(log_age[:, failed]), exposures

    # After a rise at once, φ scales every age alike, so one pass over the items serves every φ.
    unscaled = sums(np.ones((1, 1))) if t1 == 0 else None
    step = max(1, _BLOCK // max(exits.lots if unscaled else len(exits.time), 1))
    for start in range(0, len(phi), step):
        which = slice(start, start + step)
        log_phi = np.log(phi[which, None])
        log_ages, exposures = unscaled or sums(phi[which, None])
        if unscaled:
            log_ages = log_ages + d2 * log_phi
            scales = (np.exp(np.minimum(shape * log_phi, _LOG_HUGE / 2)) for shape in shapes.values)
            exposures = [s * scale for s, scale in zip(exposures, scales, strict=True)]
        for shape, chance, s in zip(
            shapes.values, shapes.probabilities or (), exposures, strict=True
        ):
            log_factor = math.log(chance) + d * math.log(shape) + (shape - 1) * log_ages
            yield Terms(shape, which, log_factor + d2 * log_phi, s)


def _terms_by_shape(
    lifetime: Weibull, exits: Exits, t1: float, phi: Floats
) -> tuple[Floats, Floats]:
    """One lot's log factor and exposure, by [shape, φ]."""
    shapes = len(lifetime.shapes.values)
    log_factor, exposure = np.empty((2, shapes, len(phi)))
    for i, terms in enumerate(likelihood_terms(lifetime, exits, t1, phi)):
        log_factor[i % shapes, terms.which] = terms.log_factor[:, 0]
        exposure[i % shapes, terms.which] = terms.exposure[:, 0]
    return log_factor, exposure


def prior_failures(problem: Problem) -> float:
    """How many failures the prior of λ is worth: α, for a gamma."""
    return min(_worth_in_failures(problem.rate_prior), 1e6)
