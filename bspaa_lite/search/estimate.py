"""A quick estimate of the risk over a grid of (t1, Δ) and every m, whose work hardly grows with n.

It prices the best rule that sees only the counts (d1, d2), and takes off a normal approximation
of what the failure times add. That is close unless most of the items fail.

The law of a count depends on λ and a stage's length only through their product, the hazard. So
it is tabulated once over the hazard, and interpolated to each λ and length.
"""

import math
from functools import cache, lru_cache

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.sparse import csr_array, identity, kron
from scipy.special import ndtr

from .._util.checks import Floats, Ints
from ..model import Plan, Problem
from ..posterior.exposure import rate_rule
from ..priors import cached_rule
from ..risk._cells import most_failures
from ..risk.counts import _binomial
from .surface import cubic_weights

_LOG_HAZARDS = -18.0, 8.0  # below, nothing fails; above, everything fails at once
_LOG_RATES = -5.5, 4.5  # around the break-even rate; lots further out are counted at the ends
_BLOCK = 2**20  # values at a time, which bounds the memory

# Each of these trades time for accuracy:
_STEP = 0.6  # of both grids, in standard deviations of an estimate of log λ
_LEAST_RATES = 40  # points on the grid of λ, however narrow the prior
_RESOLVED_FAILURES = 64, 512  # the grids are made for a count of failures in this range
_SHARPEST_SHARE = 0.65  # of n: a greater count tells no more, so it needs no finer grids
_THINNED_VARIANCE = 20  # a count that varies more than this stands for its neighbours too
_WIDEST_GAP = 0.8  # between thinned counts, in standard deviations
_UNLIKELY = 1e-7  # a count with less chance is left out
_NO_GAIN = 1e-9  # a count that holds less than this share of what good lots gain is left out
_FAR = 4  # standard deviations; a cell this far from the boundary gains nothing from the times


def _interpolation(logs: Floats, grid: Floats) -> csr_array:
    """The matrix that takes a table on the even `grid` to its values at `logs`."""
    position = (np.clip(logs.ravel(), grid[0], grid[-1]) - grid[0]) / (grid[1] - grid[0])
    columns, weights = cubic_weights(position, len(grid))
    rows = 4 * np.arange(logs.size + 1)
    return csr_array((weights.T.ravel(), columns.T.ravel(), rows), (logs.size, len(grid)))


@lru_cache(maxsize=1024)
def _sampled_counts(n: int) -> tuple[Floats, Floats]:
    """Counts of failures among n items, and how many counts each stands for: its span.

    Those near 0 and n are all there. The rest are thinned, to under a standard deviation apart.
    """
    if n <= 4 * _THINNED_VARIANCE + 4:  # a count's variance is at most n / 4
        return np.arange(n + 1.0), np.ones(n + 1)
    half = [0.0]
    while half[-1] < n / 2:
        variance = half[-1] * (n - half[-1]) / n
        gap = min(variance / _THINNED_VARIANCE, _WIDEST_GAP * variance**0.5)
        half.append(half[-1] + max(1, gap))
    # Squeeze the thinned part to end at n / 2 exactly, and mirror it.
    whole = int(np.argmax(np.diff(half) > 1))
    lower = np.interp(half, [0, whole, half[-1]], [0, whole, n / 2])
    counts = np.append(lower, n - lower[-2::-1])
    return counts, np.gradient(counts)


def _hidden_variance(counts: Floats, n: float) -> Floats:
    """What the failure times tell beyond their count, as a variance in that count."""
    failed = (counts + 0.5) / (n + 1.5)
    efficiency = (1 - failed) * (np.log1p(-failed) / failed) ** 2  # of the count alone
    return counts * (1 - failed) * (1 - efficiency)


def _normal_gain(distance: Floats, variance: Floats) -> Floats:
    """E[max(X − distance, 0)] for a centred normal X."""
    deviation = np.sqrt(np.maximum(variance, 1e-300))
    z = np.minimum(distance / deviation, 9)
    return deviation * (np.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * ndtr(-z))


class _Grids:
    """The priors on even grids of log λ and log hazard, fine enough for this many failures.

    `weights` has two rows over λ: the prior, and the prior times the excess h(λ) − C_r.
    `over_phi` takes a table over the hazard to its mean over φ, once the stress is raised.
    `best_gain` is what accepting the best lot saves over rejecting it.
    """

    def __init__(self, problem: Problem, failures: int, break_even: float) -> None:
        step = _STEP / math.sqrt(failures)
        rule = rate_rule(problem, failures, 1e4 / break_even)
        excess = rule.weights * (problem.loss(rule.points) - problem.costs.reject)
        logs = np.log(rule.points)
        matters = logs[np.maximum(rule.weights, np.abs(excess / excess.min())) > 1e-8]
        low, high = np.clip(matters[[0, -1]], *(math.log(break_even) + np.array(_LOG_RATES)))
        self.log_rates = np.linspace(low, high, max(math.ceil((high - low) / step), _LEAST_RATES))
        self.best_gain = -float(np.min(excess / np.maximum(rule.weights, 1e-300)))
        spread = _interpolation(logs, self.log_rates).T
        self.weights = np.stack([spread @ rule.weights, spread @ excess])

        self.log_hazards = np.arange(*_LOG_HAZARDS, step)
        self.hazards, size = np.exp(self.log_hazards), len(self.log_hazards)
        phi = cached_rule(problem.acceleration_prior, failures)
        moved = _interpolation(self.log_hazards[:, None] + np.log(phi.points), self.log_hazards)
        self.over_phi = (kron(identity(size), phi.weights[None], "csr") @ moved).toarray()

    def at(self, lengths: Floats) -> csr_array:
        """From a table over the hazard to one over [λ, length]."""
        logs = self.log_rates[:, None] + np.log(np.maximum(lengths, 1e-300))
        return _interpolation(logs, self.log_hazards)

    def usage(self, items: Floats) -> Floats:
        """By [hazard, items]: the mean share of a stage that passes before the last item fails."""
        z = self.hazards[:, None]
        running = 1 - (-np.expm1(-z)) ** items
        passed, whole = (cumulative_trapezoid(z * f, axis=0, initial=0) for f in (running, 1))
        return (passed + z[0] * running[0]) / (whole + z[0])


class _SecondStage:
    """The second stage at each of the lengths `delta`, with the stress raised or held.

    It keeps only the hazards that these lengths reach, which are a small part of the grid.
    """

    def __init__(self, grids: _Grids, delta: Floats, raised: bool) -> None:
        self.grids, self.delta, self.raised = grids, delta, raised
        at_delta = grids.at(delta)
        self._reached = np.unique(at_delta.indices)
        self.at_delta = at_delta[:, self._reached]
        if raised:
            over_phi = grids.over_phi[self._reached]
            self._reached = np.flatnonzero(over_phi.any(axis=0))
            self._over_phi = over_phi[:, self._reached]

    def _averaged(self, table: Floats) -> Floats:
        return self._over_phi @ table if self.raised else table

    def law(self, alive: int, d2: Floats) -> Floats:
        """The chance of each count, as a table that `at_delta` takes to [λ, Δ]."""
        return self._averaged(_binomial(alive, d2, self.grids.hazards[self._reached]))

    def running_cost(self, problem: Problem, alive: Floats) -> Floats:
        """By [alive, λ, Δ]: the cost of its time, its failures and its stress."""
        costs, grids = problem.costs, self.grids
        failed = -np.expm1(-grids.hazards)[:, None] * alive
        tables = np.hstack([grids.usage(alive), failed])[self._reached]
        tables = (self.at_delta @ self._averaged(tables)).reshape(
            -1, len(self.delta), 2, len(alive)
        )
        share_used, lost = tables.transpose(2, 3, 0, 1)
        cost = costs.time * share_used * self.delta + costs.salvage * lost
        if self.raised:
            cost += costs.stress * alive[:, None, None]
        return cost


class CountEstimate:
    """Estimated risks for one problem, in which `break_even` is the λ with h(λ) = C_r."""

    def __init__(self, problem: Problem, break_even: float) -> None:
        self.problem = problem
        self._grids = cache(lambda failures: _Grids(problem, failures, break_even))

    def risks(self, n: int, t1: Floats, delta: Floats, raising: bool = True) -> tuple[Ints, Floats]:
        """Values of m from 0 to n, and the risk by [m, t1, Δ]. Both lengths must be sorted."""
        problem, costs = self.problem, self.problem.costs
        longest = Plan(n, t1[-1], t1[-1] + delta[-1], n if raising else 0)
        most = most_failures(problem, longest)
        failures = np.clip(min(most, _SHARPEST_SHARE * n), *_RESOLVED_FAILURES)
        grids = self._grids(2 ** round(math.log2(failures)))  # rounded, so that calls share grids
        prior, at_t1 = grids.weights[0], grids.at(t1)

        # The first stage: the law of d1 by [t1, λ, d1], and what the stage costs.
        d1, spans = _sampled_counts(n)
        if t1[-1] == 0:
            d1, spans = d1[:1], spans[:1]
        law = _binomial(n, d1, grids.hazards) * spans
        law /= np.maximum(law.sum(axis=1, keepdims=True), 0.5)
        first = (at_t1 @ law).reshape(len(prior), len(t1), -1).transpose(1, 0, 2)
        length = prior @ (at_t1 @ grids.usage(np.array([n]))).reshape(-1, len(t1)) * t1
        first_cost = costs.time * length + costs.salvage * (prior @ first) @ d1
        fixed = costs.reject + n * (costs.item - costs.salvage) + first_cost[:, None]

        # Past `most` failures every lot is rejected, so those counts share one last row. So do
        # the counts that no good lot reaches, since only a good lot can gain.
        good_lots = np.maximum(-grids.weights[1], 0)
        may_gain = (good_lots @ first).max(axis=0) > _NO_GAIN * good_lots.sum()
        counted = int(np.flatnonzero(may_gain & (d1 <= most)).max(initial=0)) + 1

        def second_stage(raised: bool) -> Floats:
            """By [d1, t1, Δ]: its cost, less what the decision saves over always rejecting."""
            stage = _SecondStage(grids, delta, raised)
            cost = (first * prior[:, None]).transpose(2, 0, 1) @ stage.running_cost(problem, n - d1)
            forgiven = most if raised else most_failures(problem, longest.replace(m=0))
            decision = _decision_terms(stage, n, forgiven, first[..., :counted], d1, spans)
            return np.array([*(cost[:counted] + decision), cost[counted:].sum(axis=0)])

        held = second_stage(raised=False)
        never = fixed + held.sum(axis=0)
        if not raising:
            return np.array([0]), never[None]

        # Each row of d1 in turn switches from held to raised. m is where the next row begins.
        switched = np.cumsum(second_stage(raised=True) - held, axis=0)
        risks = np.array([never, *(never + switched)])
        row_starts = np.rint(d1 - (spans - 1) / 2)[: counted + 1]
        m = np.append(row_starts, [n, n])[: len(risks)].astype(np.int_)
        last_of_its_m = np.append(m[:-1] != m[1:], True)
        return m[last_of_its_m], risks[last_of_its_m]


def _decision_terms(
    stage: _SecondStage, n: int, most: int, first: Floats, d1: Floats, spans: Floats
) -> Floats:
    """By [d1, t1, Δ], the mean of min(posterior loss − C_r, 0). `first` is the law of d1."""
    size, _, rows = first.shape
    grids, width = stage.grids, len(stage.delta)
    terms = np.zeros((rows, size, width))
    row_before = np.zeros(0)
    for row in range(rows):
        live = np.flatnonzero(np.abs(first[..., row]).max(axis=0) > _UNLIKELY)  # among the λ
        if not live.size or d1[row] > most:
            continue
        alive = round(n - d1[row])
        d2, steps = _sampled_counts(alive)
        d2, steps = d2[d2 <= most - d1[row]], steps[d2 <= most - d1[row]]
        law = stage.law(alive, d2) * steps

        # Sum over λ, for the chance of each cell [t1, Δ, d2] and its part of the mean excess.
        weights = (grids.weights[:, None] * first[..., row]).reshape(2 * size, -1)
        sums, block = np.zeros((2 * size, width * len(d2))), _BLOCK // (width * len(d2)) + 1
        for low in range(live[0], live[-1] + 1, block):
            high = min(low + block, live[-1] + 1)
            second = stage.at_delta[low * width : high * width] @ law
            sums += weights[:, low:high] @ second.reshape(high - low, -1)
        chance, excess = sums.reshape(2, size, width, -1)
        mean = excess / np.maximum(chance, 1e-12)
        # A normal curve around a huge loss would promise more than the best lot can gain.
        huge = mean > grids.best_gain
        mean[huge] = grids.best_gain * (1 + np.log(mean[huge] / grids.best_gain))

        # The posterior loss spreads about a cell's mean, by its squared slope in each count.
        along = np.diff(mean, prepend=mean[..., :1]) ** 2 / steps**2
        across = np.zeros(mean.shape)
        if row_before.size:
            shared = min(row_before.shape[-1], len(d2))
            rise = mean[..., :shared] - row_before[..., :shared]
            across[..., :shared] = (rise / spans[row]) ** 2
        row_before = mean
        hidden = along * _hidden_variance(d2, alive) + across * _hidden_variance(d1[row], n)
        # Thinned counts would ripple. Blurring twice, and extrapolating, stops that with no bias.
        blur = (along * (steps**2 - 1) + across * (spans[row] ** 2 - 1)) / 5
        near = (mean**2 < _FAR**2 * (hidden + 2 * blur)) & (chance > _UNLIKELY)
        once, twice = (
            _normal_gain(np.abs(mean[near]), hidden[near] + k * blur[near]) for k in (1, 2)
        )
        gain = np.maximum(-excess, 0)
        gain[near] += chance[near] * (2 * once - twice)
        terms[row] = -gain.sum(axis=-1)
    return terms
