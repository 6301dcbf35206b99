"""Backward induction: the best way to run a watched test of n items.

Let S_d(w) be the cost of deciding now, after d failures in time on test w, and U_d(w) the cost of
going on in the best way, both weighted by the evidence M_d(w). With k items running,

    U_d(w) = min over w' ≥ w of  S_d(w') + ∫ (C_t M_d / k + v_s M_{d+1} + U_{d+1}) dw,

from w to w'. The code works with the gain S − U, which is exactly 0 wherever the decision is
settled. Stage two is solved first, for each (d1, w1); in stage one, raising the stress is then one
more way to stop. Nothing is assumed about the shape of the region in which the test continues.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._util.checks import Floats, Ints
from ..model import Costs, Problem
from .grid import Beliefs, ExposureAxis, Grid

_NUDGE = 1e-5  # of a cell, so that rounding cannot leave a test just short of its stopping time


class Stretches:
    """Where a test continues: any number of intervals of w in each of many numbered rows.

    An interval ends at a grid point, and starts half a cell before its first one.
    """

    def __init__(self, axis: ExposureAxis, flips: Iterable[Ints]) -> None:
        ordered = np.sort(np.concatenate([*flips, np.full(2, 2**52)]))
        self.axis, self._starts, self._ends = axis, ordered[::2] - 0.5, ordered[1::2]

    @staticmethod
    def flips(stop: np.ndarray, first_row: int) -> Ints:
        """Where a table changes between stopping and going on, with its rows laid end to end."""
        return np.flatnonzero(np.diff(stop.ravel(), prepend=True)) + first_row * stop.shape[-1]

    def end(self, row: Ints, w: Floats) -> Floats:
        """The time on test at which to stop if nothing fails; w itself if that is now."""
        place = row * self.axis.size + self.axis.position(w)
        i = self._ends.searchsorted(place + _NUDGE)
        return np.where(
            self._starts[i] <= place, self.axis.exposures[self._ends[i] % self.axis.size], w
        )


@dataclass(frozen=True)
class Solution:
    """The best rule, and what it gains over deciding untested, before paying for the items.

    `usage` is E[D], E[τ] and n_as. `raises` says, by [d1, w1], whether to stop stage one by
    raising the stress rather than by deciding.
    """

    n: int
    gain: float
    usage: Floats
    raises: np.ndarray
    first: Stretches
    second: Stretches
    allow_raise: bool

    def first_end(self, w1: Floats, d1: Ints) -> tuple[Floats, np.ndarray]:
        """The w1 that ends stage one if nothing fails, and whether the stress is then raised."""
        end = self.first.end(d1, w1)
        return end, self.raises[d1, self.first.axis.nearest(end)]

    def second_end(self, w1: Floats, w2: Floats, d1: Ints, d2: Ints) -> Floats:
        """The w2 at which to decide if nothing fails."""
        axis = self.first.axis
        return self.second.end((d1 * (self.n + 1) + d2) * axis.size + axis.nearest(w1), w2)


class _Level(NamedTuple):
    """The solution for one count of failures. `usage` stacks the weighted E[D], E[τ] and n_as."""

    beliefs: Beliefs
    gain: Floats
    stop: np.ndarray
    usage: Floats


def _to_end(cells: Floats) -> Floats:
    """The sum from each grid point to the end. Small terms go first, to keep their digits."""
    sums = np.zeros((*cells.shape[:-1], cells.shape[-1] + 1))
    np.cumsum(cells[..., ::-1], axis=-1, out=sums[..., -2::-1])
    return sums


def _least_ahead(values: np.ndarray) -> np.ndarray:
    return np.minimum.accumulate(values[..., ::-1], axis=-1)[..., ::-1]


def _last_level(beliefs: Beliefs, parts: int) -> _Level:
    shape = beliefs.evidence.shape
    return _Level(beliefs, np.zeros(shape), np.ones(shape, bool), np.zeros((parts, *shape)))


def _step_back(
    costs: Costs,
    axis: ExposureAxis,
    alive: int,
    beliefs: Beliefs,
    after: _Level,
    raising: tuple[Floats, Floats] | None = None,
) -> _Level:
    """Solve one level from the level with one more failure, along the last axis.

    `raising` is the gain and the usage of stopping, if that can mean raising the stress.
    """
    failures = np.maximum(-np.diff(beliefs.evidence), 0)  # M_{d+1} is minus the slope of M_d
    time = axis.cell_integrals(beliefs.evidence) / alive
    # Rescaling makes the chance of a failure in each cell exact, so errors cannot compound.
    scale = failures / np.maximum(axis.cell_integrals(after.beliefs.evidence), 1e-200)
    decided = np.minimum(beliefs.excess, 0)
    learnt = -np.diff(decided) - scale * axis.cell_integrals(np.minimum(after.beliefs.excess, 0))
    settled = (beliefs.excess <= 0) & (after.beliefs.excess <= 0)
    learnt[settled[..., :-1] & settled[..., 1:]] = 0  # exactly; the quadrature would leave noise
    profit = learnt + scale * axis.cell_integrals(after.gain)
    ahead = _to_end(profit - costs.salvage * failures - costs.time * time)

    forgone = ahead if raising is None else ahead - raising[0]
    least = _least_ahead(forgone)
    stop, usage = forgone <= least, after.usage
    if len(usage):
        flow = scale * axis.cell_integrals(usage)
        flow[0] += failures
        flow[1] += time
        usage = _to_end(flow)
        next_stop = _least_ahead(np.where(stop, np.arange(axis.size), axis.size))
        unused = usage if raising is None else usage - raising[1]
        usage = usage - np.take_along_axis(unused, next_stop[None], axis=-1)
    return _Level(beliefs, ahead - least, stop, usage)


def _second_stage(costs: Costs, grid: Grid, d1: int, parts: int) -> Iterator[_Level]:
    """The levels by [w1, w2], for d2 from n − d1 − 1 down to 0."""
    tables = grid.after_raising(d1)
    level = _last_level(next(tables), parts)
    for alive, beliefs in enumerate(tables, start=1):
        level = _step_back(costs, grid.second, alive, beliefs, level)
        yield level


def solve(
    problem: Problem,
    n: int,
    cells: int,
    allow_raise: bool,
    with_usage: bool = False,
    tick: Callable[[], object] = lambda: None,
) -> Solution:
    """The best rule for n items, on one grid.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs.
    n : int
        The number of items.
    cells : int
        The grid's cells along each of w₁ and w₂.
    allow_raise : bool
        Whether the rule may raise the stress.
    with_usage : bool, default False
        Whether to find E[D], E[τ] and n_as too. If not, the solution's `usage` is empty.
    tick : callable, optional
        Called with no arguments for each (d₁, d₂) of the second stage, to move a progress bar.

    Returns
    -------
    Solution
        The rule, and what it gains over deciding untested.
    """
    grid, costs = Grid(problem, n, cells), problem.costs
    size, parts = grid.first.size, 3 * with_usage
    raises, first, second = np.zeros((n + 1, size), bool), [], []
    level = _last_level(grid.before_raising(n), parts)
    for d1 in reversed(range(n)):
        alive, beliefs, raising = n - d1, grid.before_raising(d1), None
        if allow_raise:
            levels = _second_stage(costs, grid, d1, min(parts, 2))
            for d2, raised in zip(reversed(range(alive)), levels, strict=True):
                second.append(Stretches.flips(raised.stop, (d1 * (n + 1) + d2) * size))
                tick()
            stressed = alive * beliefs.evidence
            gain = raised.gain[:, 0] - costs.stress * stressed
            raises[d1] = gain > 0
            usage = np.vstack([raised.usage[..., 0], stressed])
            raising = gain * raises[d1], usage * raises[d1]
        level = _step_back(costs, grid.first, alive, beliefs, level, raising)
        first.append(Stretches.flips(level.stop, d1))
    stages = Stretches(grid.first, first), Stretches(grid.second, second)
    return Solution(n, float(level.gain[0]), level.usage[:, 0], raises, *stages, allow_raise)
