"""A quadrature rule over the outcomes of a test that are accepted, or over those rejected.

Fix the counts (d1, d2), a *cell*. Then w1 = t1 (n − d1 + X) and w2 = Δ (n − d + Y), and the
outcome has density

    n! / (d1! d2! (n − d)!) · t1^d1 Δ^d2 · B_d1(X) B_d2(Y) · likelihood,

where B_d is the density of a sum of d standard uniforms. Most cells lie wholly on one side of
the Bayes rule. The others are cut into panels on which everything is smooth: at the edges that
each stage asks for, at the boundary w1 = c(w2), and where the boundary crosses an edge. Only the
fall of the posterior loss in w1 is relied on, and that holds for every prior.

In the code x and y are X and Y. A cell is *cut* if the boundary passes through it, its *windows*
are the likely ranges of x and of y, and a *line* is all of a cell's outcomes at one y.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaln, xlogy

from .._numerics.quadrature import TINY, find_roots, join, ragged
from .._util.checks import Floats, Ints
from ..model import Plan, Problem
from ..posterior import mix
from ..priors.density import Rule
from ._mixture import CellMixtures
from .stage import Stage, Window, _likely_range

SMALL_TEST = 50  # items; up to here the risk is held to 1e-7, and beyond it to 1e-6
_ORDER = 7  # Gauss nodes on a panel; the time grows as their square
_UNLIKELY = (1e-3, 1e-4)  # chances below which the cells of a large test each lose a node
_ROOT_TOLERANCE = 1e-5  # of a panel's width; the solver's last step squares it
_LEFT_OUT = 1e-11  # the chance that may lie outside the windows of one cell
_CLOSER_LOOK = 3  # times as many panels in y, where the boundary can turn back
_RUN = 16  # neighbouring cells that are first judged together; longer runs are settled less often
_MANY_CELLS = 16 * _RUN  # with fewer, judging runs first costs more than it saves
_BATCH = 2000  # values of w2 at a time, which bounds the memory
_WORTH_SHORTENING = 600  # cut cells times points for φ; below it, short rules do not repay making
_SHORT_ORDERS = (5, 8, 12)  # the points of the short rules that are tried, in turn
_SHORT_ERROR = 1e-7  # the relative error that they may bring, weighted by each cell's chance


class Nodes(NamedTuple):
    """Outcomes, each with the log of the weight that turns its likelihood into a probability."""

    w1: Floats
    w2: Floats
    d1: Ints
    d2: Ints
    log_weight: Floats


def _members(owner: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """All pairs (i, j) with owner[j] == wanted[i], for a sorted `owner`."""
    first = np.searchsorted(owner, wanted)
    i, offset = ragged(np.searchsorted(owner, wanted, side="right") - first)
    return i, first[i] + offset


def _gauss_order(n: int, likeliest: float) -> int:
    """The nodes on a panel, for cells whose greatest chance is `likeliest`."""
    if n <= SMALL_TEST:
        return _ORDER
    order = _ORDER - 1
    for chance in _UNLIKELY:
        if likeliest < chance:
            order -= 1
    return order


class Region:
    """The accepted outcomes (or the rejected ones) of the cells `d1`, `d2`.

    The cells must all be raised, with `phi` the rule for φ, or all not raised. `whole` marks
    those that lie entirely in the region, and `nodes()` covers the parts of the others.
    `accepted` may differ from cell to cell. An unlikely cell, by its `chance`, gets less work.
    """

    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        phi: Rule,
        d1: Ints,
        d2: Ints,
        accepted: bool | np.ndarray,
        rate: float,
        chance: Floats | float = 1.0,
    ) -> None:
        self.problem, self.phi, self.accepted = problem, phi, np.full(len(d1), accepted)
        survivors, chance = plan.n - d1 - d2, np.full(len(d1), chance)
        # In standard deviations of a normal tail; never fewer than three.
        depth = np.sqrt(2 * np.log(np.maximum(chance / _LEFT_OUT, 100)))
        x_range = _likely_range(d1, plan.n - d1, depth)
        y_range = _likely_range(d2, survivors, depth)
        self.first = Stage(d1, plan.n - d1, np.full(len(d1), plan.t1), rate, x_range)
        self.second = Stage(
            d2, survivors, np.full(len(d1), plan.delta), rate * phi.points[-1], y_range
        )
        self.log_scale = gammaln(plan.n + 1) - gammaln(d1 + 1) - gammaln(d2 + 1)
        self.log_scale += xlogy(d1, plan.t1) + xlogy(d2, plan.delta) - gammaln(survivors + 1)
        self._mixtures: CellMixtures | None = None
        self._work = 0  # outcomes judged so far, times the values of φ for each

        # Where the loss can rise with w2, look more closely for the boundary's turns.
        monotone = len(phi.points) == 1 or problem.acceleration_prior.log_concave
        fineness = 1 if monotone else _CLOSER_LOOK
        rejects, accepts = self._sides(x_range, y_range, fineness)
        self.whole = ~np.where(self.accepted, rejects, accepts)
        self._cut = np.flatnonzero(rejects & accepts)
        self._y_edges = self.second.edges(fineness, fineness, self._cut)
        likeliest = chance[self._cut].max(initial=0)
        self._order = _gauss_order(plan.n, likeliest)
        if len(self._cut) * len(phi.points) > _WORTH_SHORTENING:
            self._shorten_rule(x_range, y_range, chance[self._cut])

    def _outcomes(self, cell: Ints, x: Floats, y: Floats) -> tuple[Floats, Floats, Ints, Ints]:
        w1, w2 = self.first.exposure(cell, x), self.second.exposure(cell, y)
        return w1, w2, self.first.failures[cell], self.second.failures[cell]

    def _sides(self, x: Window, y: Window, fineness: int) -> tuple[np.ndarray, np.ndarray]:
        """Which cells hold an outcome that is rejected, and which hold one that is accepted."""
        size = len(self.accepted)
        if fineness == 1 and size > _MANY_CELLS:
            rejects, accepts = self._settled_runs(x, y)
        else:
            rejects, accepts = np.zeros((2, size), dtype=bool)
        cells = np.flatnonzero(~rejects & ~accepts)
        # A cell's worst outcome has the least time on test, and its best the most.
        y_worst, y_best = y[0][cells], y[1][cells]
        if fineness > 1:  # any y may be the worst, or the best
            cells, y_worst = self.second.edges(fineness, fineness)
            y_best = y_worst
        worst, best = self._excess(
            join(cells, cells), join(x[0][cells], x[1][cells]), join(y_worst, y_best)
        ).reshape(2, -1)
        rejects[cells[worst > 0]] = True
        accepts[cells[best <= 0]] = True
        return rejects, accepts

    def _settled_runs(self, x: Window, y: Window) -> tuple[np.ndarray, np.ndarray]:
        """Which cells are in a run that is all rejected, and which in one that is all accepted.

        The loss is monotone in all four statistics, so two corners can settle a whole run.
        """
        cells = np.arange(len(self.accepted))
        starts, run = cells[::_RUN], cells // _RUN
        least_w1, least_w2, fewest_d1, fewest_d2 = (
            np.minimum.reduceat(values, starts) for values in self._outcomes(cells, x[0], y[0])
        )
        most_w1, most_w2, most_d1, most_d2 = (
            np.maximum.reduceat(values, starts) for values in self._outcomes(cells, x[1], y[1])
        )
        worst = mix(self.problem, self.phi, least_w1, least_w2, most_d1, most_d2)[1]
        best = mix(self.problem, self.phi, most_w1, most_w2, fewest_d1, fewest_d2)[1]
        reject = self.problem.costs.reject
        return (best > reject)[run], (worst < reject)[run]

    def _shorten_rule(self, x: Window, y: Window, chance: Floats) -> None:
        """Give each cut cell a short rule for φ, if it agrees with the long one at the corners."""
        cut = self._cut
        left, right = x[0][cut], x[1][cut]
        low, high = y[0][cut], y[1][cut]
        middles = self._outcomes(cut, (left + right) / 2, (low + high) / 2)
        rule = np.tile(np.arange(len(cut)), 2)
        corners = self._outcomes(cut[rule], join(left, right), join(high, low))
        log_evidence, loss = mix(self.problem, self.phi, *corners)
        for order in _SHORT_ORDERS:
            if 2 * order > len(self.phi.points):
                return
            mixtures = CellMixtures(self.problem, self.phi, order, *middles)
            short_evidence, short_loss = mixtures.mix(rule, *corners)
            error = np.abs(short_loss - loss) / (np.abs(loss) + self.problem.costs.reject + TINY)
            if chance[rule] @ (error + np.abs(short_evidence - log_evidence)) < _SHORT_ERROR:
                self._mixtures = mixtures
                return

    def _mix(self, cell: Ints, *outcomes: Any) -> tuple[Floats, Floats]:
        if self._mixtures is None:
            self._work += len(cell) * len(self.phi.points)
            return mix(self.problem, self.phi, *outcomes)
        self._work += len(cell) * self._mixtures.order
        return self._mixtures.mix(np.searchsorted(self._cut, cell), *outcomes)

    def _excess(self, cell: Ints, x: Floats, y: Floats) -> Floats:
        """The posterior loss less the cost of rejecting, tamed by arcsinh for the root finder."""
        loss, reject = self._mix(cell, *self._outcomes(cell, x, y))[1], self.problem.costs.reject
        return np.arcsinh(loss / reject - 1 if reject else loss)

    def _y_panels(self, x_cell: Ints, x_edge: Floats) -> tuple[Ints, Floats, Floats]:
        """The panels in y, split wherever the boundary crosses an edge in x."""
        y_cell, y_edge = self._y_edges
        i, j = _members(y_cell, x_cell)
        excess = self._excess(x_cell[i], x_edge[i], y_edge[j])
        same_x_edge, rejected = i[1:] == i[:-1], excess > 0
        k = np.flatnonzero(same_x_edge & (rejected[1:] != rejected[:-1]))
        cell, x, low = x_cell[i[k]], x_edge[i[k]], y_edge[j[k]]
        width = y_edge[j[k + 1]] - low
        share = find_roots(
            lambda s: self._excess(cell, x, low + s * width),
            np.zeros(len(k)),
            np.ones(len(k)),
            excess[k],
            excess[k + 1],
            _ROOT_TOLERANCE,
        )
        y_cell, y_edge = join(y_cell, cell), join(y_edge, low + share * width)
        order = np.lexsort((y_edge, y_cell))
        return self.second.panels(y_cell[order], y_edge[order])

    def nodes(self) -> Iterator[Nodes]:
        """Batches of weighted outcomes that cover the region's part of each cut cell."""
        return (nodes for _, nodes in self._nodes())

    def gain(self) -> float:
        """The mean of abs(posterior loss − C_r) over the parts that `nodes()` covers."""
        total = 0.0
        for cell, nodes in self._nodes():
            log_evidence, loss = self._mix(cell, *nodes[:4])
            excess = np.abs(loss - self.problem.costs.reject)
            total += float(np.exp(nodes.log_weight + log_evidence) @ excess)
        return total

    def _nodes(self) -> Iterator[tuple[Ints, Nodes]]:
        """Batches of nodes with the cell of each: Gauss in y, then in x along each line."""
        if not self._cut.size:
            return
        x_edges = self.first.edges(cells=self._cut)
        x_cell, x_low, x_high = self.first.panels(*x_edges)
        y_cell, y_low, y_high = self._y_panels(*x_edges)
        panel, all_y, all_y_logs = self.second.log_nodes(y_cell, y_low, y_high, self._order)
        for start in range(0, len(panel), _BATCH):
            batch = slice(start, start + _BATCH)
            cell, y, y_log = y_cell[panel[batch]], all_y[batch], all_y_logs[batch]
            line, j = _members(x_cell, cell)
            low, high, inside = self._clip(cell[line], x_low[j], x_high[j], y[line], line)
            line = line[inside]
            k, x, x_log = self.first.log_nodes(cell[line], low[inside], high[inside], self._order)
            line = line[k]
            node_cell = cell[line]
            log_weight = self.log_scale[node_cell] + x_log + y_log[line]
            yield node_cell, Nodes(*self._outcomes(node_cell, x, y[line]), log_weight)

    def _clip(
        self, cell: Ints, low: Floats, high: Floats, y: Floats, line: Ints
    ) -> tuple[Floats, Floats, np.ndarray]:
        """Cut panels in x at the boundary; also say which have any part in the region."""
        # Along a line each panel ends where the next begins, so only the last needs both its ends.
        last = np.append(line[1:] != line[:-1], True)
        excess = self._excess(join(cell, cell[last]), join(low, high[last]), join(y, y[last]))
        at_low = excess[: len(low)]
        at_high = np.append(at_low[1:], 0)
        at_high[last] = excess[len(low) :]
        k = np.flatnonzero((at_low > 0) & (at_high <= 0))
        accepted = self.accepted[cell]
        cell, y, start, width = cell[k], y[k], low[k], (high - low)[k]
        share = find_roots(
            lambda s: self._excess(cell, start + s * width, y),
            np.zeros(len(k)),
            np.ones(len(k)),
            at_low[k],
            at_high[k],
            _ROOT_TOLERANCE,
        )
        root = start + share * width
        # Lots are accepted above the root.
        low[k] = np.where(accepted[k], root, start)
        high[k] = np.where(accepted[k], high[k], root)
        return low, high, np.where(accepted, at_high <= 0, at_low > 0)
