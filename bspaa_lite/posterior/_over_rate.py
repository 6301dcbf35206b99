"""Integrate λ out of many likelihoods at once, each on adaptive panels of its own in log λ.

Expanding the product of the factors 1 − exp(−λ Δ) would give a closed form, but its terms
alternate in sign and cancel. Shared panels would be slow, since each φ puts the peak elsewhere.
"""

import math
from typing import NamedTuple

import numpy as np

from .._numerics.panels import ORDER, examine, log_size
from .._numerics.quadrature import gauss
from .._util.checks import Floats, Ints
from ..model import Problem
from ._rate_likelihoods import Likelihoods
from ._table import table

_TOLERANCE = 1e-9  # the error allowed on a panel, relative to its own integral
_NEGLIGIBLE = 26.0  # an error below exp(−26) of the whole integral is left alone
_MOST_PANELS = 4000  # for each likelihood, so that a prior's rounding is not chased for ever
# The first edges, in standard deviations from the likelihood's peak.
_STEPS = np.array([-60, -24, -12, -7.5, -4, 0, 4, 7.5, 12, 24, 60])


class _Pieces(NamedTuple):
    """Panels in log λ, each of them for the likelihood numbered `row`."""

    row: Ints
    low: Floats
    high: Floats

    def only(self, which: np.ndarray) -> "_Pieces":
        return _Pieces(self.row[which], self.low[which], self.high[which])

    def halves(self) -> "_Pieces":
        middle = (self.low + self.high) / 2
        return _joined([self._replace(high=middle), self._replace(low=middle)])


def _joined(parts: list[_Pieces]) -> _Pieces:
    return _Pieces._make(np.concatenate(values) for values in zip(*parts, strict=True))


def integrate_over_rate(problem: Problem, likelihoods: Likelihoods) -> tuple[Floats, Floats]:
    """The log evidence and the posterior loss, for each of the likelihoods."""
    size = len(likelihoods.exposure)
    row, low, high = _resolved(problem, likelihoods)
    u, widths = gauss(low, high, ORDER)
    with np.errstate(divide="ignore"):
        terms = problem.rate_prior._log_density(u) + np.log(widths)
    terms += likelihoods.log_at(row, np.exp(u))
    peak = np.full(size, -1e300)
    np.maximum.at(peak, row, terms.max(axis=1))
    weights = np.exp(terms - peak[row, None])
    total = np.maximum(np.bincount(row, weights.sum(axis=1), size), 1e-300)
    losses = np.clip(problem.loss(np.exp(u)), -1e250, 1e250)
    return peak + np.log(total), np.bincount(row, (weights * losses).sum(axis=1), size) / total


def _first_pieces(problem: Problem, likelihoods: Likelihoods) -> tuple[_Pieces, Floats]:
    """Panels that end at each break in the prior or the loss, and at the likelihood's peak.

    The likelihood and the loss are then greatest at an end of each. So the second result is a
    ceiling on the logs of its two integrals: of the posterior, and of the loss under it.
    """
    prior, known = problem.rate_prior, table(problem.rate_prior, problem.loss)
    rows = np.arange(len(likelihoods.exposure))
    first, last = known.edges[[0, -1]]
    around = likelihoods.peaks(first, last)[:, None] + _STEPS / math.sqrt(likelihoods.failures + 4)
    edges = np.sort(np.hstack([np.tile(known.edges, (len(rows), 1)), np.clip(around, first, last)]))
    heights = likelihoods.log_at(rows, np.exp(edges))
    sizes = log_size(problem.loss(np.exp(edges)), known.least_loss)

    low, high = edges[:, :-1], edges[:, 1:]
    prior_mass = prior._most_mass[prior._survey.edges[1:-1].searchsorted(low, side="right")]
    ceiling = prior_mass + np.maximum(heights[:, :-1], heights[:, 1:])
    ceilings = np.stack([ceiling, ceiling + np.maximum(sizes[:, :-1], sizes[:, 1:])])
    wide = high > low
    return _Pieces(np.nonzero(wide)[0], low[wide], high[wide]), ceilings[:, wide]


def _resolved(problem: Problem, likelihoods: Likelihoods) -> _Pieces:
    """The panels that matter, halved until both integrals are accurate on each."""
    prior, size = problem.rate_prior, len(likelihoods.exposure)
    least_loss = table(prior, problem.loss).least_loss
    log_tolerance = math.log(max(_TOLERANCE, prior._survey.tolerance))

    def look(pieces: _Pieces) -> tuple[Floats, Floats]:
        def log_integrands(u: Floats) -> Floats:
            terms = prior._log_density(u) + likelihoods.log_at(pieces.row, np.exp(u))
            return np.stack([terms, terms + log_size(problem.loss(np.exp(u)), least_loss)])

        return examine(log_integrands, pieces.low, pieces.high)

    def greatest(pieces: _Pieces, logs: Floats) -> Floats:
        by_row = np.full((2, size), -np.inf)
        for integral in range(2):
            np.maximum.at(by_row[integral], pieces.row, logs[integral])
        return by_row

    # Begin with each likelihood's most promising panel. Any other waits until it could matter
    # beside the largest that has been found.
    waiting, ceilings = _first_pieces(problem, likelihoods)
    due = np.any(ceilings >= greatest(waiting, ceilings)[:, waiting.row], axis=0)
    pieces, largest = waiting.only(due), np.full((2, size), -np.inf)
    done, looked_at = [], 0
    while len(pieces.row):
        waiting, ceilings = waiting.only(~due), ceilings[:, ~due]
        mass, error = look(pieces)
        largest = np.maximum(largest, greatest(pieces, mass))
        floor = largest - _NEGLIGIBLE
        rough = np.any(error > np.maximum(mass + log_tolerance, floor[:, pieces.row]), axis=0)
        looked_at += len(pieces.row)
        if looked_at > _MOST_PANELS * size:
            rough[:] = False
        matters = np.any(mass >= floor[:, pieces.row], axis=0)
        done.append(pieces.only(~rough & matters))
        due = np.any(ceilings > floor[:, waiting.row], axis=0)
        pieces = _joined([pieces.only(rough).halves(), waiting.only(due)])
    return _joined(done)
