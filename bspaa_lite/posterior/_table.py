"""The evidence and the posterior loss for a general prior or loss, tabulated as they are needed.

A *tile* is a block of failure counts d and a range of log s. Within it, each count has one
polynomial in log s for each function. A tile whose polynomials do not converge is halved.

Where the posterior leaps across a gap in the prior, both functions turn too sharply for that. Such
a tile has two *parts*, one for the rates on each side, which are smooth, and are summed on use.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import expit, softmax

from .._numerics.panels import log_size
from .._util.checks import Floats, Ints
from ..losses import Loss
from ..priors.density import Density, Rule

_TERMS = 14  # in each polynomial. More would allow wider tiles, and slow every look-up
_NODES = chebyshev.chebpts1(_TERMS)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _TERMS - 1))
_TO_POWERS = np.array(
    [np.pad(chebyshev.cheb2poly([0] * k + [1]), (0, _TERMS - 1 - k)) for k in range(_TERMS)]
)
_WIDEST, _NARROWEST = 1.0, 2.0**-20  # a tile's range of log s
_LOG_LIMIT = 340.0  # beside any rate, an exposure of exp(−340) is as good as 0
_MOST_ROWS = 2**18  # about 60 MB; a table that outgrows this starts again
_STRIDE = 1024  # wider than the range of log s, so that one sorted key holds the block and log s
_DEPTH = 50  # terms below exp(−50) of the largest are left out of a sum


class _Tiles(NamedTuple):
    """Sorted by `start`, which is _STRIDE · block + log s. A count's row is `offset` + d."""

    start: Floats
    low: Floats
    width: Floats
    offset: Ints
    second: Ints  # the rows from a tile's first part to its second, or 0 if it has one part
    powers: Floats  # by [power, row, function]
    units: Floats  # by row. The loss is stored as arcsinh(loss / unit), as it spans many decades

    def at(self, row: Ints, x: Floats) -> tuple[Floats, Floats]:
        x, values = x[..., None], self.powers[-1].take(row, axis=0)
        for power in self.powers[-2::-1]:
            values *= x
            values += power.take(row, axis=0)
        return values[..., 0], np.sinh(values[..., 1]) * self.units[row]


_EMPTY = _Tiles(
    np.full(1, -np.inf),
    np.zeros(1),
    np.zeros(1),
    np.zeros(1, int),
    np.zeros(1, int),
    np.empty((_TERMS, 0, 2)),
    np.empty(0),
)


def _counts_in(block: int) -> Ints:
    """The failure counts of a block. They differ by at most four standard deviations."""
    return np.arange(4 * block**2, 4 * (block + 1) ** 2)


class _ExposureTable:
    def __init__(self, prior: Density, loss: Loss) -> None:
        self.prior, self.loss, self.tiles = prior, loss, _EMPTY
        self.too_wide: set[tuple[int, float, float]] = set()
        panels = prior._weighted(loss)
        self.edges = np.union1d(prior._survey.edges, panels.kinks())
        # A posterior loss far below any that the prior expects needs no relative accuracy.
        rule = prior._rule_on(panels, 40)
        sizes = np.abs(loss(rule.points))
        sizes, weights = sizes[sizes > 0], rule.weights[sizes > 0]
        shares = np.cumsum(weights[sizes.argsort()])
        typical = np.sort(sizes)[shares.searchsorted(shares[-1] / 100)] if sizes.size else 1
        self.least_loss = max(1e-6 * typical, 1e-50)

    def __call__(self, d: Ints, s: Floats) -> tuple[Floats, Floats]:
        v = np.log(np.clip(s, math.exp(-_LOG_LIMIT), math.exp(_LOG_LIMIT)))
        block = np.floor(np.sqrt(d) / 2)  # the inverse of _counts_in
        place = _STRIDE * block + v
        tiles = self.tiles if len(self.tiles.units) < _MOST_ROWS else _EMPTY
        while True:
            i = tiles.start.searchsorted(place, side="right") - 1
            width = tiles.width[i]
            missing = place >= tiles.start[i] + width
            if not missing.any():
                break
            self.tiles = tiles = self._extended(tiles, place[missing])
        x, row = (v - tiles.low[i]) / width * 2 - 1, tiles.offset[i] + d
        evidence, loss = tiles.at(row, x)
        if (two := tiles.second[i] > 0).any():
            more, other_loss = tiles.at(row[two] + tiles.second[i[two]], x[two])
            odds = more - evidence[two]
            loss[two] = expit(-odds) * loss[two] + expit(odds) * other_loss
            evidence[two] = np.logaddexp(evidence[two], more)
        return evidence, loss

    def _extended(self, tiles: _Tiles, places: Floats) -> _Tiles:
        """Add the tiles that hold `places`."""
        if not np.isfinite(places).all():
            raise ValueError("The time on test must be a finite number.")
        width, rows, parts = _WIDEST, len(tiles.units), [tiles]
        while places.size:
            starts = np.floor(places / width) * width
            halve = []
            for start in np.unique(starts).tolist():
                block = round(start / _STRIDE)
                low = start - _STRIDE * block
                key = block, low, width
                if key in self.too_wide or (fit := self._fit(*key)) is None:
                    self.too_wide.add(key)
                    halve.append(start)
                else:
                    counts = _counts_in(block)
                    offset, second = rows - counts[0], len(fit[1]) - len(counts)
                    about = start, low, width, offset, second
                    parts.append(_Tiles._make([*np.atleast_1d(*about), *fit]))
                    rows += len(fit[1])
            places, width = places[np.isin(starts, halve)], width / 2
        *columns, powers, units = zip(*parts, strict=True)
        order = np.concatenate(columns[0]).argsort()
        by_tile = [np.concatenate(values)[order] for values in columns]
        return _Tiles._make([*by_tile, np.concatenate(powers, 1), np.concatenate(units)])

    def _fit(self, block: int, low: float, width: float) -> tuple[Floats, Floats] | None:
        """A tile's polynomials and units, or None if it is too wide for them."""
        d = _counts_in(block)
        s = np.exp(low + width * (_NODES + 1) / 2)
        rate, log_weights = rule = self._rule(d, s)
        if whole := self._polynomials(rule, d, s, insist=width <= _NARROWEST):
            return whole
        # Try two parts, cut midway between the posteriors at the tile's far corners.
        u = np.log(rate)
        corners = log_weights + d[[0, -1], None] * u - s[[-1, 0], None] * rate
        below = u < np.mean(softmax(corners, axis=1) @ u)
        if below.all() or not below.any():
            return None
        lower = self._polynomials(Rule(rate[below], log_weights[below]), d, s)
        upper = lower and self._polynomials(Rule(rate[~below], log_weights[~below]), d, s)
        if not (lower and upper):
            return None
        return np.concatenate([lower[0], upper[0]], axis=1), np.append(lower[1], upper[1])

    def _rule(self, d: Ints, s: Floats) -> Rule:
        """A rule that follows the posterior, and the loss under it, all over a tile."""
        grids = np.meshgrid(d[[0, len(d) // 2, -1]], s)
        counts, exposures = (grid.reshape(-1, 1, 1) for grid in grids)

        def log_likelihoods(rate: Floats) -> Floats:
            terms = counts * np.log(rate) - exposures * rate
            return np.concatenate([terms, terms + log_size(self.loss(rate), self.least_loss)])

        return self.prior._rule_on(self.prior._resolve(log_likelihoods, self.edges), _DEPTH)

    def _polynomials(
        self, rule: Rule, d: Ints, s: Floats, insist: bool = False
    ) -> tuple[Floats, Floats] | None:
        """The polynomials and units for the sums over `rule`, if they converge."""
        rate, log_weights = rule
        losses, log_rate = np.clip(self.loss(rate), -1e250, 1e250), np.log(rate)
        summands = np.column_stack([np.ones_like(losses), losses, np.abs(losses)])
        # At each s, most of the rule is negligible for every count.
        terms = log_weights - np.outer(s, rate) + d[[0, len(d) // 2, -1], None, None] * log_rate
        terms = np.concatenate([terms, terms + log_size(losses, self.least_loss)])
        live = (terms - terms.max(axis=-1, keepdims=True) >= -_DEPTH).any(axis=0)
        evidence, mean, size = result = np.empty((3, len(d), len(s)))
        for j, i in enumerate(live):
            terms = log_weights[i] - s[j] * rate[i] + d[:, None] * log_rate[i]
            peak = terms.max(axis=1)
            sums = (np.exp(np.maximum(terms - peak[:, None], -700)) @ summands[i]).T
            result[..., j] = peak + np.log(sums[0]), *(sums[1:] / sums[0])

        units = size.min(axis=1) + self.least_loss
        series = np.stack([evidence, np.arcsinh(mean / units[:, None])], axis=1) @ _TO_SERIES.T
        if not np.isfinite(series).all():
            raise ValueError(
                f"The posterior cannot be computed for {d[0]} or more failures in an exposure of "
                f"{s[0]:.4g}. Check that rate_prior and the data use one unit of time."
            )
        noise = 20 * self.prior._survey.tolerance + 1e-14 * np.abs(evidence).max(axis=1)
        if not insist and np.any(np.abs(series[..., -2:]).max(axis=(1, 2)) > noise):
            return None
        return (series @ _TO_POWERS).transpose(2, 0, 1), units


table = lru_cache(maxsize=8)(_ExposureTable)
