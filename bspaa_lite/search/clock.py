"""The exact risk of a one-stress test of Weibull items whose shape is known.

On the clock u = life · (t / life)^shape the items are exponential, and the higher stress
multiplies their rate by φ^shape. Only the cost of time needs the real clock.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.quadrature import unit_gauss
from .._util.checks import Floats
from ..model import Plan, Problem
from ..posterior.exposure import rate_rule
from ..priors import Discrete, Prior, cached_rule
from ..priors._survey import LIMIT, Tails
from ..priors.density import NOT_RAISED, Density
from ..risk._bayes import risk_and_work


@dataclass(frozen=True)
class _Power(Density):
    """The law of x^power."""

    base: Density
    power: float

    def support(self) -> tuple[float, float]:
        low, high = self.base.support()
        return low**self.power, high**self.power

    def median(self) -> float:
        return float(self.base.median() ** self.power)

    def logpdf(self, x: ArrayLike) -> Floats:
        root = np.asarray(x, dtype=float) ** (1 / self.power)
        return self.base.logpdf(root) + (1 - self.power) * np.log(root) - math.log(self.power)

    def _tails(self) -> Tails | None:
        tails = self.base._tails()
        return tails and (lambda x: tails(x ** (1 / self.power)))

    def _breaks(self) -> Floats:
        return np.exp(np.clip(self.power * self.base._survey.edges, -LIMIT, LIMIT))


def _power(prior: Prior, power: float) -> Prior:
    if isinstance(prior, Discrete):
        return Discrete([value**power for value in prior.values], prior.probabilities)
    return prior if power == 1 else _Power(prior, power)


class ChangedClock:
    """`problem`, as it is when its lives have this one `shape`."""

    def __init__(self, problem: Problem, shape: float, life: float) -> None:
        self.problem, self.shape, self.life = problem, shape, life
        powered = _power(problem.acceleration_prior, shape)
        self.exponential = problem.replace(lifetime=None, acceleration_prior=powered, time=0)
        self._work = 0.0  # of all its risks so far, as `risk_and_work` counts it

    def risk(self, plan: Plan) -> float:
        """The Bayes risk of a plan that never raises the stress, or raises it at once."""
        end = self.life * (plan.t2 / self.life) ** self.shape
        changed = Plan(plan.n, 0 if plan.m else end, end, plan.m)
        time_cost = self.problem.costs.time * self._mean_duration(changed) * plan.t2
        risk, work = risk_and_work(self.exponential, changed)
        self._work += work
        return risk.total + time_cost

    def _mean_duration(self, changed: Plan) -> float:
        """E[τ] as a share of t2: the mean over time of the chance that an item is still running."""
        phi = cached_rule(self.exponential.acceleration_prior, 4) if changed.m else NOT_RAISED
        rates = rate_rule(self.exponential, 4, changed.t2 * phi.points[-1])
        root, widths = unit_gauss(24)  # of the share of time, to put more nodes near the start
        hazards = np.multiply.outer(root ** (2 * self.shape), changed.t2 * rates.points)
        all_failed = (-np.expm1(-hazards[..., None] * phi.points)) ** changed.n
        return float(1 - (2 * root * widths) @ (all_failed @ phi.weights @ rates.weights))
