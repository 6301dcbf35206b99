"""The checks for chapter 4."""

from typing import Any

import numpy as np
import sympy as sp
from scipy.stats import binom

from ..._util.checks import Floats
from ...examples import BASE, BASE_PLAN
from ...posterior.exposure import rate_rule
from ...priors import cached_rule
from ...risk import bayes_risk
from ...risk.counts import count_law, first_stage_law
from ..checking import Exercise, Expression, Function, Number

_ALPHA, _BETA, _T = sp.symbols("alpha beta t", positive=True)


def _repriced(*, stale: str = "") -> float:
    """The risk at the new prices, but with the part named `stale` left at its old price."""
    new, old = (bayes_risk(p, BASE_PLAN) for p in (BASE.replace(salvage=0.4, time=8), BASE))
    return new.total + (getattr(old, stale) - getattr(new, stale) if stale else 0)


def _one_item_duration(rate: Any = _BETA) -> Any:
    return rate / (_ALPHA - 1) * (1 - (rate / (rate + _T)) ** (_ALPHA - 1))


def _early_failures(n: int, t1: float) -> Floats:
    rule = rate_rule(BASE, n, n * t1)
    return rule.weights @ first_stage_law(n, rule.points * t1)


def _stressed(chances: Floats, m: int) -> float:
    """n_as, from the `chances` of 0, 1, ..., n failures before t1."""
    return float(chances[:m] @ np.arange(len(chances))[::-1][:m])


def _stressed_given_raised(n: int, t1: float, m: int) -> float:
    chances = _early_failures(n, t1)
    return _stressed(chances / chances[:m].sum(), m)


def _stressed_at_the_mean_rate(n: int, t1: float, m: int) -> float:
    rule = rate_rule(BASE, n, n * t1)
    return _stressed(first_stage_law(n, rule.weights @ rule.points * t1), m)


def _stressed_if_independent(n: int, t1: float, m: int) -> float:
    survives = _early_failures(1, t1)[0]
    return _stressed(binom.pmf(np.arange(n + 1), n, 1 - survives), m)


def _counting_rule_loss(most: int) -> float:
    """R1 at the base plan, when the lot is accepted with at most `most` failures."""
    plan, reject = BASE_PLAN, BASE.costs.reject
    phi = cached_rule(BASE.acceleration_prior, plan.n)
    lam = rate_rule(BASE, plan.n, plan.n * plan.t2 * phi.points[-1])
    counts = np.arange(plan.n + 1)
    accept = count_law(plan, lam.points, phi)[:, counts[:, None] + counts <= most].sum(axis=1)
    return float(reject + lam.weights @ (accept * (BASE.loss(lam.points) - reject)))


def _price_of_counting(most: int = 2) -> float:
    return _counting_rule_loss(most) - bayes_risk(BASE, BASE_PLAN).decision_loss


EXERCISES: dict[str, Exercise] = {
    "4.1": Number(
        _repriced,
        {
            "A failure costs only the salvage that it forfeits: multiply E[D] by v_s.": (
                lambda: _repriced() + (1 - 0.4) * bayes_risk(BASE, BASE_PLAN).expected_failures
            ),
            "v_s appears twice. Change it in n (C_s − v_s) as well.": (
                lambda: _repriced(stale="item_cost")
            ),
            "v_s appears twice. Change it in v_s E[D] as well.": (
                lambda: _repriced(stale="failure_cost")
            ),
            "That is the cost of testing. Add the cost of the decision, R1.": (
                lambda: _repriced() - bayes_risk(BASE, BASE_PLAN).decision_loss
            ),
        },
        tolerance=2e-4,
    ),
    "4.2": Expression(
        _one_item_duration,
        {
            "β is the prior's rate, not its scale.": lambda: _one_item_duration(1 / _BETA),
            "That fixes λ at its prior mean. Average over λ instead.": (
                lambda: _BETA / _ALPHA * (1 - sp.exp(-_ALPHA * _T / _BETA))
            ),
            "That is the chance that the item is alive at t. Integrate it over time.": (
                lambda: (_BETA / (_BETA + _T)) ** _ALPHA
            ),
            "That is the mean life. The test stops at t if the item lasts.": (
                lambda: _BETA / (_ALPHA - 1)
            ),
        },
    ),
    "4.3": Function(
        lambda n, t1, m: _stressed(_early_failures(n, t1), m),
        [(3, 0.169, 2), (5, 0.1, 1), (4, 0.3, 4), (8, 0.2, 3), (7, 0.25, 5)],
        {
            "That is the mean given that the stress is raised. Other tests count as 0.": (
                _stressed_given_raised
            ),
            "The stress is raised when d1 < m, not when d1 ≤ m.": lambda n, t1, m: _stressed(
                _early_failures(n, t1), m + 1
            ),
            "That fixes λ at its prior mean. Average over λ instead.": _stressed_at_the_mean_rate,
            "The items share one λ, so D1 is binomial only given λ. Average last.": (
                _stressed_if_independent
            ),
        },
        tolerance=1e-4,
    ),
    "4.4": Number(
        _price_of_counting,
        {
            "That is the rule's whole R1. Take off the Bayes rule's.": (
                lambda: _counting_rule_loss(2)
            ),
            "That is the rule's whole risk. Take off the Bayes risk.": (
                lambda: bayes_risk(BASE, BASE_PLAN).total + _price_of_counting()
            ),
            "That rule rejects two failures. This one accepts them.": lambda: _price_of_counting(1),
        },
        tolerance=4e-4,
    ),
}
