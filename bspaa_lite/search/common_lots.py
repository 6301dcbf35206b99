"""Estimates of the risk that differ between plans with little noise.

Every plan is tried on the same lots, which are spread evenly by a Sobol sequence. A lot is charged
its posterior loss in place of its true loss: the mean is the same, and the scatter far less.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from .._util.checks import Floats
from ..lifetime import Weibull
from ..model import Plan, Problem
from ..simulation.weibull import Lots, Outcomes, _rough_rule, run_tests

MOST_LOTS = 2**18
_BATCH = 2**12  # the same for every plan, as each batch draws its own later failures
_EVEN_GAPS = 8  # the first failures of a lot are spread evenly too
_SEED = 1  # not simulate_risk's default, so that its lots are fresh
_ADAPTIVE = 0.05, 0.95  # an m that stresses a share of lots outside these hardly adapts
_CLOSE_CALLS = 0.3  # the share of lots, nearest the boundary, that gives the error's spread there
_FADE = 0.6  # a logistic curve this many standard deviations wide is close to the normal cdf
# Work is counted in failures drawn, about 1e7 to the second.
_LOT_WORK, _TERM_WORK = 4, 0.5  # the work of a lot, and of each (φ, shape) in its posterior


class Estimate(NamedTuple):
    """Means over the lots. `work` is what one more lot would take to price."""

    risk: float
    plan: Plan
    decision_loss: float
    failures: float
    work: float = 0.0


class CommonLots:
    """One fixed set of simulated lots, on which the plans of a search are compared.

    Parameters
    ----------
    problem : Problem
        The priors that λ and φ are drawn from, the loss and the costs.
    lifetime : Weibull
        The lives that the lots have, and that the Bayes rule assumes.
    """

    def __init__(self, problem: Problem, lifetime: Weibull) -> None:
        from scipy.stats import qmc  # slow to import, and needed nowhere else

        self.problem, self.lifetime = problem, lifetime
        self._controlled = False  # whether to use a control variate, which needs some failures
        rng = np.random.default_rng(_SEED)
        shares = qmc.Sobol(3 + _EVEN_GAPS, seed=rng).random(MOST_LOTS).T
        # A prior need not have quantiles, so read them from a long sorted sample.
        self._truth = [
            np.sort(prior.sample(2 * MOST_LOTS, rng))[(share * 2 * MOST_LOTS).astype(int)]
            for prior, share in zip(
                (problem.rate_prior, problem.acceleration_prior, lifetime.shapes),
                shares,
                strict=False,
            )
        ]
        self._gaps = -np.log1p(-np.ascontiguousarray(shares[3:]))

    def _batch(self, start: int, size: int) -> Lots:
        here, rng = slice(start, start + size), np.random.default_rng([_SEED, start])

        def gaps(j: int) -> Floats:
            return self._gaps[j, here] if j < _EVEN_GAPS else rng.standard_exponential(size)

        rates, accelerations, shapes = (values[here] for values in self._truth)
        return Lots(rates, accelerations, shapes, gaps)

    def _decision_costs(self, lots: Lots, tests: Outcomes) -> Floats:
        """The posterior loss, or the cost of rejecting.

        After many failures, most of its scatter is its error about the true loss of lots that were
        plainly good. Whatever the data, that error has mean 0. So it is taken off, with a weight
        that fades out across the boundary: a sharp edge would make noise of its own.
        """
        reject = self.problem.costs.reject
        decision = np.minimum(tests.loss, reject)
        if not self._controlled:
            return decision
        error, margin = tests.loss - self.problem.loss(lots.rates), reject - tests.loss
        close_calls = np.abs(margin) <= np.quantile(np.abs(margin), _CLOSE_CALLS)
        width = _FADE * error[close_calls].std()
        return decision - expit(margin / width) * error if width else decision

    def _work(self, tests: Outcomes) -> Floats:
        phi = _rough_rule(self.problem, self.lifetime, tests.d1, tests.failures - tests.d1)
        terms = np.where(tests.stressed, len(phi.points), 1) * len(self.lifetime.shapes.values)
        return _LOT_WORK + tests.failures + _TERM_WORK * terms

    def _totals(self, plan: Plan, lots: int) -> Floats:
        """By d1: its part of the mean bill, decision loss, failures and work, and of the lots."""
        costs, totals = self.problem.costs, np.zeros((5, plan.n + 1))
        size = min(lots, _BATCH)
        for start in range(0, lots, size):
            batch = self._batch(start, size)
            tests = run_tests(self.problem, self.lifetime, plan, batch)
            decision = self._decision_costs(batch, tests)
            bill = decision + plan.n * (costs.item - costs.salvage) + costs.time * tests.duration
            bill += costs.salvage * tests.failures + costs.stress * tests.stressed
            parts = bill, decision, tests.failures, self._work(tests), np.ones(size)
            for row, values in zip(totals, parts, strict=True):
                row += np.bincount(tests.d1, values, plan.n + 1) / lots
        return totals

    def estimate(self, plan: Plan, lots: int) -> Estimate:
        """The plan's risk on the first `lots` lots: a power of 2, up to `MOST_LOTS`."""
        risk, decision_loss, failures, work, _ = self._totals(plan, lots).sum(axis=1).tolist()
        return Estimate(risk, plan, decision_loss, failures, work)

    def best_adaptive(self, plan: Plan, lots: int) -> Estimate:
        """The plan with its best m, of those that raise the stress for some lots and not all.

        Each lot is tried with the stress raised and with it held, which prices every m at once.
        """
        raised, held = (self._totals(plan.replace(m=m), lots) for m in (plan.n, 0))
        by_m = held.sum(axis=1, keepdims=True) + np.cumsum(raised - held, axis=1)  # from m = 1
        least, most = np.searchsorted(np.cumsum(raised[-1])[: plan.n - 1], _ADAPTIVE)
        least = min(least, max(most - 1, 0))
        m = int(least + by_m[0, least : max(most, 1)].argmin()) + 1
        risk, decision_loss, failures, _, _ = by_m[:, m - 1].tolist()
        work = float(np.sum(raised[3] + held[3]))
        return Estimate(risk, plan.replace(m=m), decision_loss, failures, work)
